// What the window fetches of a slide. Pictures come as RGBA, followed by the words of a fault if there was one.
import * as v from 'valibot';
import type { Affine, Matrix } from '../dicom/image/tile-matrix';
import type { Rgb } from '../document/segment-description';
import type { SegType } from '../formats/seg/model';
import type { Message } from '../messages/message';
import type { Belonging } from '../slide/focus';
import { VIEW_TILE } from '../slide/picture';

const name = v.pipe(v.string(), v.maxLength(256));
const count = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(2 ** 24));
/** A square of a pyramid in which each level is half the one before, whatever levels the files have. */
const square = { stackId: name, shrink: v.pipe(count, v.minValue(1)), x: count, y: count };
const focus = v.object({ channels: v.array(name), depthUm: v.number() });

export const SLIDE_FETCH = v.variant('kind', [
  v.object({ kind: v.literal('tile'), ...square, plane: v.object({ channel: name, depthUm: v.number() }) }),
  v.object({ kind: v.literal('overlay'), ...square, resultId: name, hidden: v.array(count), focus }),
  v.object({ kind: v.literal('photograph'), stackId: name, index: count }),
  v.object({ kind: v.literal('colors'), stackId: name, channel: name }),
  v.object({ kind: v.literal('shapes'), key: v.pipe(v.string(), v.regex(/^[0-9a-f]{40}$/)) }),
]);
export type SlideFetch = v.InferOutput<typeof SLIDE_FETCH>;

/** The pyramid's pixels are square, and as wide as those of the finest level. */
export function viewTileToBase(base: Matrix, { shrink, x, y }: { shrink: number; x: number; y: number }): Affine {
  const down = (shrink * base.columnSpacingMm) / base.rowSpacingMm;
  return [shrink, 0, 0, down, x * VIEW_TILE * shrink, y * VIEW_TILE * down];
}

export interface OverlayView {
  readonly type: SegType;
  readonly segments: readonly { number: number; label: string; color: Rgb; isEmpty: boolean }[];
  /** Each focal plane and optical path in which it has pixels. */
  readonly belongings: readonly Belonging[];
  readonly warnings: readonly Message[];
}
