// Gathers the planes of a SEG into segments.
import { getOrCreate } from '../../collections';
import type { SegmentDescription } from '../../document/segment-description';
import { type Fraction, levelAt, type LevelPlane, type Levels, levelsUnder, maskAt } from '../../mask/levels';
import { type Mask, type MaskPlane, unitePlanes } from '../../mask/plane';
import type { Message } from '../../messages/message';
import type { Seg } from './model';

/** By segment number. The masks hold every voxel that is not zero. */
export interface Collected {
  readonly masks: ReadonlyMap<number, Mask>;
  readonly levels: ReadonlyMap<number, Levels>;
}

export interface PlacedSegment {
  readonly number: number;
  readonly description: SegmentDescription;
  readonly mask: Mask;
  readonly fraction?: Fraction;
  readonly levels?: Levels;
  /** Those of the SEG's warnings that bear on this segment's numbers. */
  readonly warnings: readonly Message[];
}

/** Planes that meet on a frame are united; of two levels, the higher holds. */
export class MaskCollector implements Collected {
  readonly masks = new Map<number, Map<number, MaskPlane>>();
  readonly levels = new Map<number, Map<number, LevelPlane>>();

  add(segmentNumber: number, frameIndex: number, plane: MaskPlane | undefined, bytes?: LevelPlane): void {
    if (!plane) return;
    const mask = getOrCreate(this.masks, segmentNumber, () => new Map<number, MaskPlane>());
    const united = unitePlanes(mask.get(frameIndex), plane)!;
    mask.set(frameIndex, united);
    if (!bytes) return;
    const levels = getOrCreate(this.levels, segmentNumber, () => new Map<number, LevelPlane>());
    const earlier = levels.get(frameIndex);
    const higher = (row: number, column: number) =>
      Math.max(levelAt(earlier!, row, column), levelAt(bytes, row, column));
    levels.set(frameIndex, earlier ? levelsUnder(united, higher) : bytes);
  }
}

export function segmentsOf(
  seg: Seg,
  collected: Collected,
  warningsOf: (number: number) => readonly Message[],
): PlacedSegment[] {
  const { fraction } = seg;
  return seg.segments.map(({ number, description }) => {
    const common = { number, description, warnings: warningsOf(number) };
    if (!fraction) return { ...common, mask: collected.masks.get(number) ?? new Map() };
    const levels = collected.levels.get(number) ?? new Map();
    return { ...common, fraction, levels, mask: maskAt(levels, fraction) };
  });
}
