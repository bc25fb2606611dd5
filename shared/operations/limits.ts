// The one way in which a shape becomes changes to a segment: through locks, limits and the record of who drew it.
import * as v from 'valibot';
import { type Change, headOf } from '../document/changes';
import type { Document, Segment } from '../document/document';
import { algorithmNameOf, followsValues } from '../document/segment-description';
import { InputError } from '../errors';
import type { FrameLookup } from '../geometry/reslice';
import type { Grid } from '../geometry/stack';
import { editsFor, type Mask, type PlaneEdits, withPlanes } from '../mask/plane';
import { intersectMasks, maskFrom, planeInRange, runsOf, subtractMask } from '../mask/runs';
import { message } from '../messages/message';
import { idSchema, unlocked } from './operation';

export const limitsSchema = v.optional(
  v.object({
    /** Of rescaled values, ends included. */
    range: v.optional(
      v.pipe(
        v.strictTuple([v.number(), v.number()]),
        v.check(([low, high]) => low <= high, 'the lower limit is above the upper one'),
        v.readonly(),
      ),
    ),
    withinId: v.optional(idSchema),
    overlap: v.optional(v.picklist(['allow', 'avoid', 'replace'])),
  }),
);
export type Limits = NonNullable<v.InferOutput<typeof limitsSchema>>;

/** What a tool wants done to a segment, before limits. The two masks share no voxel. */
export interface Proposal {
  readonly add?: Mask;
  readonly erase?: Mask;
  /** Names the algorithm, if the shape was computed and not drawn. */
  readonly algorithm?: string;
}

const NOTHING: Mask = new Map();

function editChanges(segment: Segment, edits: PlaneEdits, algorithm?: string): Change[] {
  if (edits.length === 0) return [];
  const planes = { kind: 'planes', id: segment.id, edits } as const;
  const before = segment.description;
  const named = { ...before, algorithmType: 'SEMIAUTOMATIC', algorithmName: algorithmNameOf(algorithm ?? '') } as const;
  // The first algorithm is the one that is named, unless a later one is the first to go by the voxels' values.
  const isRenamed =
    algorithm && (before.algorithmType === 'MANUAL' || (!followsValues(before) && followsValues(named)));
  if (!isRenamed && before.algorithmType !== 'AUTOMATIC') return [planes];
  const description = isRenamed ? named : { ...named, algorithmName: before.algorithmName };
  return [planes, { kind: 'segment', head: { ...headOf(segment), description } }];
}

export function limitingSegment(document: Document, stackId: string, withinId: string): Segment {
  const segment = document.segments.find((one) => one.id === withinId && one.stackId === stackId);
  if (!segment) throw new InputError(message('limitingSegmentGone'));
  return segment;
}

/** With a range, a frame that is not at hand stays as it is. */
export function proposedChanges(
  document: Document,
  id: string,
  proposal: Proposal,
  { range, withinId, overlap = 'allow' }: Limits = {},
  grid: Grid,
  frames: FrameLookup,
): Change[] {
  const segment = document.segments.find((one) => one.id === id);
  if (!segment) throw new InputError(message('findingGone'));
  const { mask, stackId } = unlocked(segment);
  const within = withinId === undefined ? undefined : limitingSegment(document, stackId, withinId).mask;
  const limited = (shape = NOTHING) => {
    const inside = within ? intersectMasks(shape, within) : shape;
    if (!range) return inside;
    return maskFrom(inside.keys(), (frameIndex) => {
      const frame = frames(frameIndex);
      return frame && planeInRange(runsOf(inside.get(frameIndex)), frame, grid.stack.columns, range);
    });
  };

  const others = overlap === 'allow' ? [] : document.segments.filter((one) => one.stackId === stackId && one.id !== id);
  const keeps = (other: Segment) => overlap === 'avoid' || other.locked;
  const added = others.filter(keeps).reduce((rest, other) => subtractMask(rest, other.mask), limited(proposal.add));
  const erasures = editsFor(mask, limited(proposal.erase), 'erase');
  const edits = new Map([...erasures, ...editsFor(withPlanes(mask, erasures), added, 'add')]);
  return [
    ...editChanges(segment, [...edits], proposal.algorithm),
    ...others.flatMap((other) => (keeps(other) ? [] : editChanges(other, editsFor(other.mask, added, 'erase')))),
  ];
}

/** For a drawn shape. The window previews a stroke with this, so that it shows what will be committed. */
export function limitedChanges(
  document: Document,
  id: string,
  shape: Mask,
  mode: 'add' | 'erase',
  limits: Limits | undefined,
  grid: Grid,
  frames: FrameLookup,
): Change[] {
  return proposedChanges(document, id, { [mode]: shape }, limits, grid, frames);
}
