// The slice of a finding with its calipers or outline, turned as the window shows it.
import { encode as encodePng } from 'fast-png';
import { clamp } from '../../../shared/collections';
import { brightness, linearVoi, statedWindow } from '../../../shared/dicom/image/voi';
import type { Figure } from '../../../shared/document/markup';
import { messageOf } from '../../../shared/errors';
import { directionLetters } from '../../../shared/geometry/directions';
import { type ViewPlane, viewPlanesOf } from '../../../shared/geometry/planes';
import { framesAround, type FrameValues, reslice } from '../../../shared/geometry/reslice';
import { addScaled, dot, scale, type Vec2 } from '../../../shared/geometry/vector';
import { pointInside } from '../../../shared/mask/inside';
import type { Mask } from '../../../shared/mask/plane';
import { sectionOf } from '../../../shared/mask/section';
import { linesOf, middleOf } from '../../../shared/measure/markup';
import { frameValues } from '../../../shared/rescale';
import { colorChannels } from '../../../shared/series/color';
import { initialWindow, isHounsfield, WINDOW_PRESETS } from '../../../shared/series/display-window';
import { hasAnatomicalAxes, type ImageStack } from '../../../shared/series/image-stack';
import type { SlideImage } from '../../../shared/slide/slide';
import { rounded } from '../../../shared/words';
import { type ListedFrame, readListedFrame } from '../images/listed-frames';
import { drawSlideKeyImage } from '../slides/key-image';
import type { PictureRequest } from '../slides/pictures';

export interface Picture {
  readonly png: Uint8Array;
  /** From 0 to 1, across and down. A line of one point is a dot. */
  readonly lines: readonly (readonly Vec2[])[];
  readonly leftLetters: string;
  readonly topLetters: string;
}

export interface KeyImage {
  readonly title: string;
  readonly caption: string;
  readonly startsRow: boolean;
  readonly picture?: Picture;
}

export type KeyImageSource =
  | { readonly image: ImageStack; readonly files: readonly ListedFrame[] }
  | { readonly image: SlideImage; readonly levels: PictureRequest['levels'] };

export interface KeyImageRequest extends Omit<KeyImage, 'picture'> {
  /** Undefined if the images are not open. */
  readonly source?: KeyImageSource;
  /** The first decides the slice. Without any, the first mask does. */
  readonly figures: readonly Figure[];
  readonly masks: readonly Mask[];
  readonly isInLung: boolean;
}

const PIXELS = 448;
/** Enough anatomy to find the place, and the same on each date, so that sizes can be compared by eye. */
const FIELD_MM = 180;
const IN_PLANE_MM = 0.05;
const ROUND_CORNERS = 72;

function depthOf({ points }: Figure, { normal }: ViewPlane): number {
  return Math.max(...points.map((point) => Math.abs(dot(point, normal) - dot(points[0]!, normal))));
}

function outlineOf(mask: Mask, plane: ViewPlane, slice: number): Vec2[][] {
  const { origin, alongStep, stripStep, edges } = sectionOf(mask, plane, slice);
  const pointAt = (at: number): Vec2 => [
    origin[0] + edges[at]! * alongStep[0] + edges[at + 1]! * stripStep[0],
    origin[1] + edges[at]! * alongStep[1] + edges[at + 1]! * stripStep[1],
  ];
  return Array.from({ length: edges.length / 4 }, (_, edge) => [pointAt(4 * edge), pointAt(4 * edge + 2)]);
}

async function draw(request: KeyImageRequest, source: KeyImageSource) {
  const { figures, masks } = request;
  if ('levels' in source) return drawSlideKeyImage(source.image, source.levels, figures, PIXELS);
  const { image, files } = source;
  const planes = viewPlanesOf(image.stack);
  const [first] = figures;
  const plane = (first && planes.find((one) => depthOf(first, one) < IN_PLANE_MM)) ?? planes[0]!;
  const { grid } = plane;
  const middle = first ? middleOf(first) : pointInside(masks[0]!, grid)!;
  const slice = plane.sliceAt(middle);
  const shown = figures.filter((one) => one === first || one.points.every((point) => plane.sliceAt(point) === slice));
  const lines = [
    ...masks.flatMap((mask) => outlineOf(mask, plane, slice)),
    ...shown.flatMap((figure) => linesOf(figure, ROUND_CORNERS).map((line) => line.map((at) => plane.project(at)))),
  ];

  const { left, top, right, bottom } = plane.bounds;
  const [x, y] = plane.project(middle);
  const reach = lines.flat().reduce((most, [px, py]) => Math.max(most, Math.abs(px - x), Math.abs(py - y)), 0);
  const whole = Math.max(right - left, bottom - top);
  const side = image.placed ? Math.min(whole, Math.max(FIELD_MM, 2.4 * reach)) : whole;
  const startOf = (at: number, low: number, high: number) =>
    high - low <= side ? (low + high - side) / 2 : clamp(at - side / 2, low, high - side);
  const [x0, y0, step] = [startOf(x, left, right), startOf(y, top, bottom), side / PIXELS];
  const origin = plane.pointAt([x0 + step / 2, y0 + step / 2], slice);
  const raster = {
    width: PIXELS,
    height: PIXELS,
    origin,
    stepX: scale(plane.right, step),
    stepY: scale(plane.down, step),
  };

  const frameIndex = grid.nearestFrame(dot(middle, grid.normal));
  const wanted = new Set([frameIndex]);
  for (const direction of plane.axis === 'frame' ? [] : [raster.stepX, raster.stepY]) {
    for (let at = 0; at < PIXELS; at++) {
      const around = framesAround(grid, dot(addScaled(origin, direction, at), grid.normal));
      if (around) wanted.add(around[0]).add(around[1]);
    }
  }
  const frames = new Map<number, readonly FrameValues[]>();
  for (const index of wanted) {
    const { stored, rgb } = await readListedFrame(files[index]!);
    frames.set(index, rgb ? colorChannels(rgb) : [frameValues(stored, image.frames[index]!)]);
  }
  const own = frames.get(frameIndex)!;
  const voi =
    request.isInLung && isHounsfield(image) ? linearVoi(WINDOW_PRESETS[1]) : initialWindow(image, own[0]!, frameIndex);
  const channels = own.map((_, channel) => reslice(grid, (index) => frames.get(index)?.[channel], raster, NaN));
  const data = new Uint8Array(PIXELS * PIXELS * channels.length).map((_, at) => {
    const value = channels[at % channels.length]![Math.floor(at / channels.length)]!;
    const level = brightness(voi, (value - voi.center) / voi.width + 0.5);
    return 255 * (image.inverted ? 1 - level : level);
  });

  const lettersOf = (direction: ViewPlane['right']) =>
    hasAnatomicalAxes(image) ? directionLetters(scale(direction, -1)) : '';
  const picture: Picture = {
    png: encodePng({ width: PIXELS, height: PIXELS, channels: channels.length, data }),
    lines: lines.map((line) => line.map(([px, py]): Vec2 => [(px - x0) / side, (py - y0) / side])),
    leftLetters: lettersOf(plane.right),
    topLetters: lettersOf(plane.down),
  };
  const { width, center } = statedWindow(voi);
  const place = `${hasAnatomicalAxes(image) ? plane.name : 'image'} ${slice + 1} of ${plane.sliceCount}`;
  const facts = `${place}, W ${rounded(width, 0)} L ${rounded(center, 0)}${image.lossy ? ', lossy' : ''}`;
  return { picture, note: `${facts}\n${image.seriesDescription}` };
}

/** An image that cannot be read leaves an empty frame that says why. */
export async function keyImageOf(request: KeyImageRequest): Promise<KeyImage> {
  const { title, caption, startsRow, source } = request;
  const { picture, note } = source
    ? await draw(request, source).catch((error: unknown) => ({ picture: undefined, note: messageOf(error) }))
    : { picture: undefined, note: 'The images are not open.' };
  return { title, startsRow, picture, caption: `${caption}\n${note}` };
}
