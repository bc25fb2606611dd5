import * as v from 'valibot';
import { applyChanges, type Change } from '../document/changes';
import { InputError } from '../errors';
import { gridOf } from '../geometry/stack';
import { message } from '../messages/message';
import { growSeeds } from '../segmenting/seeds';
import { limitsSchema } from './limits';
import { changesFor, masksReadWith } from './mask-operation';
import { defineOperation, findOn, idSchema, unlocked } from './operation';

const MAX_SEEDED_SEGMENTS = 1000;

export const growFromSeeds = defineOperation({
  label: 'growing from seeds',
  parameters: v.object({ ids: v.pipe(v.array(idSchema), v.maxLength(MAX_SEEDED_SEGMENTS)), limits: limitsSchema }),
  isHeavy: () => true,
  masksRead: ({ ids, limits }) => masksReadWith(ids, limits),
  async run({ ids, limits }, context) {
    const { document, image, readFrame } = context;
    const seeded = [...new Set(ids)]
      .map((id) => findOn(document.segments, id, image))
      .filter(({ mask }) => mask.size > 0);
    if (seeded.length < 2) throw new InputError(message('tooFewSeeds'));
    // A locked segment competes for voxels, but gains none.
    if (seeded.every(({ locked }) => locked)) unlocked(seeded[0]!);
    const grown = await growSeeds(
      seeded.map(({ mask }) => mask),
      gridOf(image.stack),
      readFrame,
    );
    const changes: Change[] = [];
    for (const [index, { id, locked }] of seeded.entries()) {
      if (locked) continue;
      const proposal = { add: grown[index], algorithm: 'growing from seeds' };
      changes.push(
        ...(await changesFor(id, proposal, limits, { ...context, document: applyChanges(document, changes) })),
      );
    }
    return changes;
  },
});
