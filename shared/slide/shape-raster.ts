// Draws small annotations straight into pixels. A canvas needs a second for the paths of 100,000 cells.
import { type Affine, inverse, mappedBounds, scaleOf } from '../dicom/image/tile-matrix';
import { isClosed } from './annotation-model';
import { type BoxedShapes, outlineAt } from './shape-search';

/** Below this many pixels a shape is a dot, and from the second on it is left to the canvas. */
const DOT_BELOW = 5;
const LARGE_FROM = 22;
const MAX_LARGE = 4000;
/** Points are drawn as markers while no more than this are in view. */
const MAX_MARKERS = 2000;

export interface Surface {
  readonly width: number;
  readonly height: number;
  /** RGBA in one word each. */
  readonly pixels: Uint32Array;
}

export interface Inks {
  readonly words: Uint32Array;
  /** Which word each annotation has; by default the first. */
  readonly bins?: Uint8Array;
}

function drawDot({ width, height, pixels }: Surface, x: number, y: number, side: number, ink: number): void {
  const left = Math.round(x - side / 2);
  const top = Math.round(y - side / 2);
  for (let row = Math.max(0, top); row < Math.min(height, top + side); row++)
    for (let column = Math.max(0, left); column < Math.min(width, left + side); column++)
      pixels[row * width + column] = ink;
}

function drawOutline(surface: Surface, all: BoxedShapes, index: number, toScreen: Affine, ink: number): void {
  const { width, height, pixels } = surface;
  const [a, b, c, d, e, f] = toScreen;
  const line = outlineAt(all, index, 16);
  for (let at = 0, end = line.length - (isClosed(all.graphicType) ? 0 : 2); at < end; at += 2) {
    const next = (at + 2) % line.length;
    let x = a * line[at]! + c * line[at + 1]! + e;
    let y = b * line[at]! + d * line[at + 1]! + f;
    const across = a * line[next]! + c * line[next + 1]! + e - x;
    const down = b * line[next]! + d * line[next + 1]! + f - y;
    const steps = Math.ceil(Math.max(Math.abs(across), Math.abs(down)));
    for (let step = 0; step < steps; step++, x += across / steps, y += down / steps)
      if (x >= 0 && y >= 0 && x < width && y < height) pixels[(y | 0) * width + (x | 0)] = ink;
  }
}

/** Returns the indices of those in view that are large enough to be drawn as smooth paths, and were left out. */
export function drawSmallShapes(surface: Surface, all: BoxedShapes, toScreen: Affine, { words, bins }: Inks): number[] {
  const [{ width, height, pixels }, { boxes }] = [surface, all];
  const [left, top, right, bottom] = mappedBounds(inverse(toScreen), [-4, -4, width + 4, height + 4]);
  const [[a, b, c, d, e, f], scale, isPoint] = [toScreen, scaleOf(toScreen), all.graphicType === 'POINT'];
  const large: number[] = [];
  for (let at = 0; at < boxes.length; at += 4) {
    const x0 = boxes[at]!;
    const y0 = boxes[at + 1]!;
    const x1 = boxes[at + 2]!;
    const y1 = boxes[at + 3]!;
    // One branch, since on scattered boxes each of four would be a coin toss.
    if (!(+(x0 <= right) & +(x1 >= left) & +(y0 <= bottom) & +(y1 >= top))) continue;
    const index = at >> 2;
    const size = scale * Math.max(x1 - x0, y1 - y0);
    if (isPoint ? large.length <= MAX_MARKERS : size >= LARGE_FROM && large.length < MAX_LARGE) {
      large.push(index);
      if (!isPoint) continue;
    }
    const ink = words[bins ? bins[index]! : 0]!;
    const x = (a * (x0 + x1) + c * (y0 + y1)) / 2 + e;
    const y = (b * (x0 + x1) + d * (y0 + y1)) / 2 + f;
    if (size >= DOT_BELOW && size < LARGE_FROM) drawOutline(surface, all, index, toScreen, ink);
    else if (size >= 1.5 || isPoint)
      drawDot(surface, x, y, isPoint ? 2 : Math.min(DOT_BELOW - 1, Math.round(size)), ink);
    else if (x >= 0 && y >= 0 && x < width && y < height) pixels[(y | 0) * width + (x | 0)] = ink;
  }
  return isPoint && large.length > MAX_MARKERS ? [] : large;
}
