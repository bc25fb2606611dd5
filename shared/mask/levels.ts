// The bytes of a fractional segment. Its mask is those of them that reach a threshold.
import type { PixelBox } from '../geometry/stack';
import { message, type Message } from '../messages/message';
import { forEachRun, type Mask, type MaskPlane, PlaneBuilder, subtractPlane, unitePlanes } from './plane';

/** One frame, cropped and immutable. */
export interface LevelPlane extends PixelBox {
  /** Row after row. */
  readonly values: Uint8Array;
}

/** By frame index. Empty frames have no entry. */
export type Levels = ReadonlyMap<number, LevelPlane>;

export interface Fraction {
  readonly kind: 'PROBABILITY' | 'OCCUPANCY';
  /** From 0 to 1. A voxel is inside if it reaches this, and is not zero. */
  readonly threshold: number;
  /** The byte that stands for 1. */
  readonly fullLevel: number;
}

export const DEFAULT_THRESHOLD = 0.5;
export const FULL_LEVEL = 255;

export function levelAt({ top, left, rows, columns, values }: LevelPlane, row: number, column: number): number {
  const [y, x] = [row - top, column - left];
  return y < 0 || y >= rows || x < 0 || x >= columns ? 0 : values[y * columns + x]!;
}

/** Takes a level for each pixel of `support`. */
export function levelsUnder(support: MaskPlane, levelOf: (row: number, column: number) => number): LevelPlane {
  const { top, left, rows, columns } = support;
  const values = new Uint8Array(rows * columns);
  forEachRun(support, (row, start, end) => {
    for (let column = start; column < end; column++)
      values[(row - top) * columns + column - left] = levelOf(row, column);
  });
  return { top, left, rows, columns, values };
}

export function planeFrom({ top, left, rows, columns, values }: LevelPlane, least: number): MaskPlane | undefined {
  const builder = new PlaneBuilder();
  for (let row = 0; row < rows; row++) {
    const start = row * columns - left;
    builder.addWhere(top + row, left, left + columns, (column) => values[start + column]! >= least);
  }
  return builder.build();
}

/** In binary, 0.07 × 100 is a little over 7. */
const leastLevel = ({ threshold, fullLevel }: Fraction) => Math.max(1, Math.ceil(threshold * fullLevel - 1e-9));

export function maskAt(levels: Levels, fraction: Fraction): Mask {
  const mask = new Map<number, MaskPlane>();
  for (const [frameIndex, bytes] of levels) {
    const plane = planeFrom(bytes, leastLevel(fraction));
    if (plane) mask.set(frameIndex, plane);
  }
  return mask;
}

const without = (plane?: MaskPlane, other?: MaskPlane) => (other ? subtractPlane(plane, other) : plane);

/** The levels that give `mask`: voxels that edits added become full, and those that they removed empty. */
export function levelsWithEdits(mask: Mask, fraction: Fraction, levels: Levels = new Map()): Levels {
  const edited = new Map(levels);
  for (const frameIndex of new Set([...levels.keys(), ...mask.keys()])) {
    const [before, now] = [levels.get(frameIndex), mask.get(frameIndex)];
    const reached = before && planeFrom(before, leastLevel(fraction));
    const [added, removed] = [without(now, reached), without(reached, now)];
    if (!added && !removed) continue;
    const kept = without(before && planeFrom(before, 1), removed);
    const support = added ? unitePlanes(kept, added) : kept;
    if (!support) {
      edited.delete(frameIndex);
      continue;
    }
    const plane = levelsUnder(support, (row, column) => (before ? levelAt(before, row, column) : 0));
    const at = (row: number, column: number) => (row - plane.top) * plane.columns + column - plane.left;
    if (added)
      forEachRun(added, (row, start, end) => plane.values.fill(fraction.fullLevel, at(row, start), at(row, end)));
    edited.set(frameIndex, plane);
  }
  return edited;
}

/** What goes beside every number of a fractional segment. */
export function explainFraction(fraction: Fraction | undefined): Message[] {
  if (!fraction) return [];
  return [message('segment.fractional', { kind: fraction.kind, threshold: fraction.threshold })];
}
