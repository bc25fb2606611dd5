import * as v from 'valibot';
import { editsBetween, headOf } from '../document/changes';
import { InputError } from '../errors';
import { levelsWithEdits, maskAt } from '../mask/levels';
import { message } from '../messages/message';
import { defineOperation, findOn, idSchema, unlocked } from './operation';

export const setThreshold = defineOperation({
  label: 'threshold of a fraction',
  parameters: v.object({ id: idSchema, threshold: v.pipe(v.number(), v.minValue(0), v.maxValue(1)) }),
  run({ id, threshold }, { document, image }) {
    const segment = unlocked(findOn(document.segments, id, image));
    if (!segment.fraction) throw new InputError(message('notFractional'));
    if (threshold === segment.fraction.threshold) return [];
    // What was painted or erased stays so at every threshold.
    const levels = levelsWithEdits(segment.mask, segment.fraction, segment.levels);
    const fraction = { ...segment.fraction, threshold };
    return [
      { kind: 'segment', head: { ...headOf(segment), fraction } },
      { kind: 'levels', id, edits: editsBetween(segment.levels, levels) },
      { kind: 'planes', id, edits: editsBetween(segment.mask, maskAt(levels, fraction)) },
    ];
  },
});
