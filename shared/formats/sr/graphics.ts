// Between figures in the patient and the coordinates of a report (PS3.3 C.18.6 and C.18.9).
import { referenceItem } from '../../dicom/references';
import type { Attributes } from '../../dicom/values';
import { type Figure, MAX_MARKUP_POINTS } from '../../document/markup';
import { axisEndsOf, ellipseThrough, withTrueAxes } from '../../geometry/ellipse';
import { normalOf, warpOf } from '../../geometry/flat-polygon';
import { gridOf } from '../../geometry/stack';
import { add, distance, length, subtract, type Vec3 } from '../../geometry/vector';
import { frameHolding } from '../../measure/length';
import { isRegion, isRound, linesOf } from '../../measure/markup';
import { canReferTo } from '../../series/frame-references';
import { kindOf } from '../../series/image-kind';
import { hasPatientSpace, type ImageStack } from '../../series/image-stack';
import { type Children, contentItem, imageReference } from './content';
import type { Graphic } from './model';

/** Coordinates are stored in single precision. */
const SAME_MM = 2e-3;
/** A cell is hardly larger than that. */
const slackFor = (sizeMm: number) => SAME_MM * Math.min(1, sizeMm);
const MAX_WARP_MM = 0.02;
/** In pixels: the rounding error of a point on an image's edge. */
const EDGE = 1e-6;

export interface GraphicItem {
  readonly value: Attributes;
  readonly children?: Children;
}

/** A bidirectional has two parts, the long axis first; every other shape has one. */
function partsOf(
  figure: Figure,
  isFlat: boolean,
  regionType = 'POLYLINE',
): { type: string; points: readonly Vec3[] }[] {
  const { shape, points } = figure;
  if (shape === 'point') return [{ type: 'POINT', points }];
  if (!isRound(shape)) {
    const type = isRegion(shape) ? regionType : 'POLYLINE';
    return linesOf(figure).map((line) => ({ type, points: line }));
  }
  const ellipse = withTrueAxes(ellipseThrough(points));
  const isCircle = isFlat && shape === 'circle' && length(ellipse.u) - length(ellipse.v) < 1e-6 * length(ellipse.u);
  const { centre, u } = ellipse;
  return [
    isCircle ? { type: 'CIRCLE', points: [centre, add(centre, u)] } : { type: 'ELLIPSE', points: axisEndsOf(ellipse) },
  ];
}

function onFrame(figure: Figure, image: ImageStack): GraphicItem[] | undefined {
  const { stack } = image;
  const frameIndex = frameHolding(figure.points, stack);
  const { prefers, pixelOrigin } = kindOf(image).report;
  if (prefers === 'positions' && hasPatientSpace(image)) return undefined;
  if (frameIndex === undefined || !canReferTo(image, frameIndex) || (image.mosaic && hasPatientSpace(image)))
    return undefined;
  // Column before row, with the first pixel's centre at 0.5, 0.5; coordinates stay within the image (C.18.6.1.1).
  const inPixels = (point: Vec3): Vec3 => {
    const [row, column] = gridOf(stack).pixelAt(frameIndex, point);
    return [column + 0.5, row + 0.5, 0];
  };
  const parts =
    figure.shape === 'bidirectional'
      ? partsOf(figure, true).map(({ type, points }) => ({ type, points: points.map(inPixels) }))
      : partsOf({ shape: figure.shape, points: figure.points.map(inPixels) }, true);
  const isInside = ([x, y]: Vec3) => Math.min(x, y) >= -EDGE && x <= stack.columns + EDGE && y <= stack.rows + EDGE;
  if (hasPatientSpace(image) && !parts.every(({ points }) => points.every(isInside))) return undefined;
  const children = [contentItem('SELECTED FROM', undefined, imageReference(referenceItem(image.frames[frameIndex]!)))];
  return parts.map(({ type, points }) => ({
    value: {
      ValueType: 'SCOORD',
      GraphicType: type,
      GraphicData: points.flatMap((point) => point.slice(0, 2).map((at) => (Math.abs(at) < EDGE ? 0 : at))),
      PixelOriginInterpretation: pixelOrigin,
    },
    children,
  }));
}

/** On its source image if it lies within one, else in the patient. Undefined if neither can be done. */
export function graphicItemsOf(figure: Figure, image: ImageStack): GraphicItem[] | undefined {
  const flat = onFrame(figure, image);
  if (flat || !hasPatientSpace(image)) return flat;
  return partsOf(figure, false, kindOf(image).report.regionType).map(({ type, points }) => ({
    value: {
      ValueType: 'SCOORD3D',
      GraphicType: type,
      GraphicData: points.flat(),
      ReferencedFrameOfReferenceUID: image.frameOfReferenceUid,
    },
  }));
}

/** The points in the patient. Image coordinates are taken to be those of the given frame. */
export function pointsOf(
  { type, coordinates: at, frameOfReferenceUid }: Graphic,
  image?: ImageStack,
  frameIndex = 0,
): Vec3[] {
  const width = frameOfReferenceUid === undefined ? 2 : 3;
  const count = at.length / width;
  if (!Number.isInteger(count) || count > MAX_MARKUP_POINTS + 1 || !at.every((value) => Math.abs(value) < 1e7))
    return [];
  const stored = Array.from({ length: count }, (_, index): Vec3 => {
    return [at[width * index]!, at[width * index + 1]!, width === 3 ? at[3 * index + 2]! : 0];
  });
  if (width === 3) return stored;
  // A circle of pixels is an ellipse in the patient if they are not square.
  const [x, y] = type === 'CIRCLE' && count === 2 ? subtract(stored[1]!, stored[0]!) : [];
  const pixels = x === undefined ? stored : axisEndsOf({ centre: stored[0]!, u: [x, y!, 0], v: [-y!, x, 0] });
  return pixels.map(([column, row]) => gridOf(image!.stack).pointAt(frameIndex, row - 0.5, column - 0.5));
}

function roundFigure(points: readonly Vec3[]): Figure[] {
  const ellipse = withTrueAxes(ellipseThrough(points));
  const [a, b] = [length(ellipse.u), length(ellipse.v)];
  return b > 0 ? [{ shape: a - b < slackFor(a) ? 'circle' : 'ellipse', points: axisEndsOf(ellipse) }] : [];
}

function isRectangle(corners: readonly Vec3[]): boolean {
  if (corners.length !== 4) return false;
  const [a, b, c, d] = corners as [Vec3, Vec3, Vec3, Vec3];
  const slack = slackFor(distance(a, c));
  return distance(add(a, c), add(b, d)) < slack && Math.abs(distance(a, c) - distance(b, d)) < slack;
}

/** What the graphic's values say that it is. A line of three points may be an angle, an area or neither. */
export type Meaning = 'angle' | 'area' | 'pointer' | undefined;

function lineFigure(type: string, given: readonly Vec3[], meaning: Meaning): Figure[] {
  const points = given.filter((point, at) => at === 0 || distance(point, given[at - 1]!) > 0);
  if (points.length < 3)
    return points.length === 2 ? [{ shape: meaning === 'pointer' ? 'arrow' : 'length', points }] : [];
  if (meaning === 'angle' && points.length === 3) return [{ shape: 'angle', points }];
  const returns = distance(points[0]!, points.at(-1)!) < 1e-6;
  const corners = returns ? points.slice(0, -1) : points;
  const isClosed = returns || type === 'POLYGON' || meaning === 'area';
  if (!isClosed || !normalOf(corners) || warpOf(corners) > MAX_WARP_MM) return [{ shape: 'path', points }];
  return [{ shape: isRectangle(corners) ? 'rectangle' : 'polygon', points: corners }];
}

/** None if the graphic is malformed. An ellipsoid is given as its three principal sections. */
export function figuresOf(type: string, points: readonly Vec3[], meaning: Meaning): Figure[] {
  switch (type) {
    case 'POINT':
    case 'MULTIPOINT':
      return points.map((point) => ({ shape: 'point', points: [point] }));
    case 'POLYLINE':
    case 'POLYGON':
      return lineFigure(type, points, meaning);
    case 'CIRCLE':
    case 'ELLIPSE':
      return points.length === 4 ? roundFigure(points) : [];
    case 'ELLIPSOID': {
      const without = (axis: number) => points.filter((_, at) => at >> 1 !== axis);
      return points.length === 6 ? [2, 1, 0].flatMap((axis) => roundFigure(without(axis))) : [];
    }
    default:
      return [];
  }
}
