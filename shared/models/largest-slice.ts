// Finds the slice on which the body is largest, for the step `around-largest-slice`.
import { otsuBin } from '../segmenting/threshold';
import type { HeldVolume } from './volume';

/** Left, right, top and bottom, the ends included. */
export type Box = [number, number, number, number];

const BINS = 1024;
/** Noise reaches from edge to edge of the field of view, and is as wide on one slice as on the next. */
const EDGE_TO_EDGE = 0.9;
const SAME_AREA = 0.95;

export function boxWhere(values: Float32Array, columns: number, passes: (value: number) => boolean): Box | undefined {
  let box: Box | undefined;
  for (let row = 0, start = 0; start < values.length; row++, start += columns) {
    let [left, right] = [0, columns - 1];
    while (left <= right && !passes(values[start + left]!)) left++;
    if (left > right) continue;
    while (!passes(values[start + right]!)) right--;
    box = box ? [Math.min(box[0], left), Math.max(box[1], right), box[2], row] : [left, right, row, row];
  }
  return box;
}

const widthOf = ([left, right]: Box) => right - left + 1;
const heightOf = ([, , top, bottom]: Box) => bottom - top + 1;
const areaOf = (box?: Box) => (box ? widthOf(box) * heightOf(box) : 0);
const indexOfLargest = (sizes: readonly number[]) => sizes.indexOf(Math.max(...sizes));

function otsuThreshold(slices: readonly Float32Array[]): number {
  let least = Infinity;
  let most = -Infinity;
  for (const values of slices) {
    for (const value of values) {
      if (value < least) least = value;
      if (value > most) most = value;
    }
  }
  const counts = new Float64Array(BINS);
  const perBin = BINS / (most - least);
  for (const values of slices)
    for (const value of values) counts[Math.min(BINS - 1, ((value - least) * perBin) | 0)]!++;
  return least + (otsuBin(counts) + 1) / perBin;
}

/** By the pixels above Otsu's threshold. Undefined if those are no rarer at the edge of the images than elsewhere. */
function largestAboveNoise({ slices, size: [columns] }: HeldVolume, field: Box): number | undefined {
  const threshold = otsuThreshold(slices);
  const [left, right, top, bottom] = field;
  let onEdge = 0;
  const counts = slices.map((values) => {
    let count = 0;
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        if (!(values[row * columns + column]! > threshold)) continue;
        count++;
        if (row === top || row === bottom || column === left || column === right) onEdge++;
      }
    }
    return count;
  });
  const edgeShare = onEdge / (2 * (widthOf(field) + heightOf(field)));
  const share = counts.reduce((sum, count) => sum + count) / areaOf(field);
  return edgeShare < share / 2 ? indexOfLargest(counts) : undefined;
}

/** The first slice whose non-zero box is largest, unless the background is noise, which makes all boxes alike. */
export function largestSlice(volume: HeldVolume): { index?: number; hasNoise: boolean } {
  const [columns, rows] = volume.size;
  const boxes = volume.slices.map((values) => boxWhere(values, columns, (value) => value !== 0));
  const index = indexOfLargest(boxes.map(areaOf));
  const field = boxes[index];
  if (!field) return { index, hasNoise: false };
  const filled = boxes.filter((box) => box !== undefined);
  const alike = filled.filter((box) => areaOf(box) >= SAME_AREA * areaOf(field));
  const spansField = widthOf(field) >= EDGE_TO_EDGE * columns || heightOf(field) >= EDGE_TO_EDGE * rows;
  const hasNoise = spansField && 2 * alike.length > filled.length;
  return { index: hasNoise ? largestAboveNoise(volume, field) : index, hasNoise };
}
