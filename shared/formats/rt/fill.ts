// Fills contours on the frames of a stack.
import { clamp, groupBy, rangeOf } from '../../collections';
import type { Grid } from '../../geometry/stack';
import { dot } from '../../geometry/vector';
import { type MaskPlane, PlaneBuilder } from '../../mask/plane';
import type { Contour } from './read';

/** Writers round coordinates, often to a hundredth of a millimetre. */
const ROUNDING_MM = 0.011;
const ON_EDGE_PIXELS = 1e-6;

/** Takes a point that only rounding keeps from a row or a column of centres to be on it. */
function snapped(pixels: number, spacingMm: number): number {
  const whole = Math.round(pixels);
  return Math.abs(pixels - whole) < clamp(ROUNDING_MM / spacingMm, 0.01, 0.1) ? whole : pixels;
}

/**
 * A pixel is inside if its centre is within an odd number of contours, which makes the inner ones holes, or on one
 * (PS3.3 C.8.8.6.3). Many programs outline a mask by joining the centres of its outer pixels.
 */
function fillFrame(contours: readonly Contour[], grid: Grid, frameIndex: number): MaskPlane | undefined {
  const { rows, columns, rowSpacingMm, columnSpacingMm } = grid.stack;
  const crossings = Array.from({ length: rows }, (): number[] => []);
  const spans = Array.from({ length: rows }, (): [left: number, right: number][] => []);
  for (const contour of contours) {
    const pixels = contour.map((point) => {
      const [row, column] = grid.pixelAt(frameIndex, point);
      return [snapped(row, rowSpacingMm), snapped(column, columnSpacingMm)] as const;
    });
    pixels.forEach((from, index) => {
      const to = pixels[(index + 1) % pixels.length]!;
      // Crossings miss a level edge, and the lowest point of a contour.
      spans[from[0]]?.push(rangeOf([from[1], to[0] === from[0] ? to[1] : from[1]]));
      // From the top in both directions, so that the two sides of a keyhole's channel cross at the same place.
      const [[top, left], [bottom, right]] = from[0] < to[0] ? [from, to] : [to, from];
      for (let row = Math.max(0, Math.ceil(top)); row < Math.min(rows, bottom); row++) {
        crossings[row]!.push(left + ((row - top) / (bottom - top)) * (right - left));
      }
    });
  }
  const builder = new PlaneBuilder();
  spans.forEach((inRow, row) => {
    const edges = crossings[row]!.sort((a, b) => a - b);
    for (let at = 0; at + 1 < edges.length; at += 2) inRow.push([edges[at]!, edges[at + 1]!]);
    let filled = 0;
    for (const [left, right] of inRow.sort((a, b) => a[0] - b[0])) {
      const start = Math.max(filled, Math.ceil(left - ON_EDGE_PIXELS));
      const end = Math.min(columns, Math.floor(right + ON_EDGE_PIXELS) + 1);
      if (end > start) builder.add(row, start, (filled = end));
    }
  });
  return builder.build();
}

/** The lowest and highest offset of a contour's points along a grid's normal. */
export function offsetRange(contour: Contour, grid: Grid): [number, number] {
  return rangeOf(contour.map((point) => dot(point, grid.normal)));
}

/** Each contour goes to the frame that holds it; those beyond the ends are left out. */
export function fillContours(contours: readonly Contour[], grid: Grid): Map<number, MaskPlane> {
  const mask = new Map<number, MaskPlane>();
  for (const [frameIndex, inFrame] of groupBy(contours, (contour) => grid.frameAt(dot(contour[0]!, grid.normal)))) {
    const plane = frameIndex < 0 ? undefined : fillFrame(inFrame, grid, frameIndex);
    if (plane) mask.set(frameIndex, plane);
  }
  return mask;
}
