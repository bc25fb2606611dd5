// A Grayscale Softcopy Presentation State (PS3.3 A.33.1), as it holds for the frames of one stack.
// Places are [column, row] before any turn or mirror, with 0, 0 at the outer corner of the first pixel.
import * as v from 'valibot';
import type { Voi } from '../../dicom/image/voi';
import type { Box, Orientation } from '../../geometry/planes';
import type { Message } from '../../messages/message';

export const GRAPHIC_TYPES = ['POINT', 'POLYLINE', 'INTERPOLATED', 'CIRCLE', 'ELLIPSE'] as const;
/** A state that holds more points and texts than this is refused. */
export const MAX_STATE_POINTS = 200_000;
export const MAX_BITMAP_RUNS = 200_000;

const number = v.pipe(v.number(), v.finite());
const place = v.pipe(v.tuple([number, number]), v.readonly());
const listOf = <Item extends v.GenericSchema>(item: Item) =>
  v.pipe(v.array(item), v.maxLength(MAX_STATE_POINTS), v.readonly());
const box = v.object({ left: number, top: number, right: number, bottom: number });
const color = v.optional(v.pipe(v.tuple([number, number, number]), v.readonly()));
/** The set pixels of a bitmap, in threes: a row, a first column, and the column after the last. */
const runs = v.pipe(
  v.array(v.pipe(v.number(), v.integer(), v.minValue(0))),
  v.maxLength(3 * MAX_BITMAP_RUNS),
  v.readonly(),
);
const overlay = v.object({ runs, color });

const graphic = v.object({ type: v.picklist(GRAPHIC_TYPES), points: listOf(place), filled: v.boolean() });
const label = v.object({
  text: v.pipe(v.string(), v.maxLength(4096)),
  /** Two opposite corners. Without them the text stands beside its anchor. */
  box: v.optional(v.pipe(v.tuple([place, place]), v.readonly())),
  alignment: v.optional(v.picklist(['LEFT', 'CENTER', 'RIGHT'])),
  anchor: v.optional(place),
  showsAnchor: v.optional(v.boolean()),
});
const annotation = v.object({
  graphics: listOf(graphic),
  labels: listOf(label),
  color,
});

/** What stays visible lies within all of its shapes. */
const shutter = v.object({
  rectangle: v.optional(box),
  /** The radius counts columns. */
  circle: v.optional(v.object({ centre: place, radius: number })),
  polygon: v.optional(listOf(place)),
  /** The pixels that are hidden. It does not go with the shapes. */
  bitmap: v.optional(runs),
  /** From 0 to 1. */
  grey: number,
});

/** One frame as a viewport shows it. */
export const SHOWN_FRAME = v.object({
  frameIndex: v.pipe(v.number(), v.integer()),
  window: v.object({
    center: number,
    width: v.pipe(number, v.gtValue(0)),
    curve: v.union([v.picklist(['linear', 'sigmoid']), v.pipe(listOf(number), v.minLength(2))]),
  }),
  inverted: v.boolean(),
  orientation: v.object({ quarterTurns: v.picklist([0, 1, 2, 3]), flipped: v.boolean() }),
  area: box,
  shutter: v.optional(shutter),
  annotations: listOf(annotation),
  overlays: v.optional(listOf(overlay)),
  showsImageOverlays: v.optional(v.boolean()),
});

export type Graphic = v.InferOutput<typeof graphic>;
export type Label = v.InferOutput<typeof label>;
export type Annotation = v.InferOutput<typeof annotation>;
export type Runs = v.InferOutput<typeof runs>;
export type Overlay = v.InferOutput<typeof overlay>;
export type Shutter = v.InferOutput<typeof shutter>;
export type ShownFrame = v.InferOutput<typeof SHOWN_FRAME>;

export interface StateFrame {
  readonly frameIndex: number;
  /** In the stack's own values. */
  readonly window?: Voi;
  readonly area: Box;
  readonly annotations: readonly Annotation[];
}

export interface PresentationState {
  readonly name: string;
  readonly stackId: string;
  /** Of the values that its windows are in. */
  readonly valuesKey?: string;
  /** Low values are bright, whatever the images themselves ask for. */
  readonly inverted: boolean;
  /** Of the pixels as they are stored. */
  readonly orientation: Orientation;
  readonly shutter?: Shutter;
  /** Its own planes, which lie on all of its frames. */
  readonly overlays: readonly Overlay[];
  readonly showsImageOverlays: boolean;
  /** Those that it refers to, and at least one. */
  readonly frames: readonly StateFrame[];
  /** What of it is not shown as it asks. */
  readonly notes: readonly Message[];
}
