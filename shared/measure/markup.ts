// The sizes of a markup and the voxels under it, as docs/reference/measurements.md defines them.
import { getOrCreate } from '../collections';
import type { Calibration } from '../dicom/image/calibration';
import type { Figure, Shape } from '../document/markup';
import { ellipseThrough, pointsAround, withTrueAxes } from '../geometry/ellipse';
import { enclosedArea, normalOf } from '../geometry/flat-polygon';
import { gridOf, type Stack } from '../geometry/stack';
import { add, addScaled, cross, distance, dot, length, scale, subtract, type Vec3 } from '../geometry/vector';
import { flattener } from '../mask/brush';
import { type Mask, PlaneBuilder } from '../mask/plane';
import { polygonMask } from '../mask/polygon';
import { maskFrom } from '../mask/runs';
import { pixelsAt, type Scaled, scaleWithin } from './regions';

export type SizeName =
  | 'length'
  | 'longAxis'
  | 'shortAxis'
  | 'pathLength'
  | 'angle'
  | 'area'
  | 'diameter'
  | 'majorAxis'
  | 'minorAxis'
  | 'perimeter';

/** In millimetres, square millimetres or degrees; in pixels where the images have no pixel size. */
export type Size = readonly [name: SizeName, value: number];

/** The chords then fall short of the curve by 1 part in 100,000 of the radius. */
const ELLIPSE_CORNERS = 720;

export const isRound = (shape: Shape) => shape === 'circle' || shape === 'ellipse';
export const isRegion = (shape: Shape) => isRound(shape) || shape === 'rectangle' || shape === 'polygon';

/** A region's outline, or the points of any other shape. */
export function outlineOf({ shape, points }: Figure, corners = ELLIPSE_CORNERS): readonly Vec3[] {
  return isRound(shape) ? pointsAround(ellipseThrough(points), corners) : points;
}

/** The lines that are drawn. A region's ends where it starts. */
export function linesOf(figure: Figure, corners?: number): (readonly Vec3[])[] {
  if (figure.shape === 'bidirectional') return axesOfCalipers(figure.points);
  const outline = outlineOf(figure, corners);
  return [isRegion(figure.shape) ? [...outline, outline[0]!] : outline];
}

export function middleOf({ points }: Pick<Figure, 'points'>): Vec3 {
  return scale(points.reduce(add), 1 / points.length);
}

const lengthOf = (line: readonly Vec3[]) => line.slice(1).reduce((sum, to, at) => sum + distance(line[at]!, to), 0);

/** The longer first, whichever was drawn first. */
export function axesOfCalipers(points: readonly Vec3[]): Vec3[][] {
  return [points.slice(0, 2), points.slice(2)].sort((a, b) => lengthOf(b) - lengthOf(a));
}

function roundSizes({ shape, points }: Figure): Size[] {
  const { u, v } = withTrueAxes(ellipseThrough(points));
  const [a, b] = [length(u), length(v)];
  // Ramanujan's second approximation: exact for a circle, and within 0.05% for any ellipse.
  const h = 3 * ((a - b) / (a + b || 1)) ** 2;
  const perimeter = Math.PI * (a + b) * (1 + h / (10 + Math.sqrt(4 - h)));
  const axes: Size[] =
    shape === 'circle'
      ? [['diameter', a + b]]
      : [
          ['majorAxis', 2 * a],
          ['minorAxis', 2 * b],
        ];
  return [['area', Math.PI * a * b], ...axes, ['perimeter', perimeter]];
}

function measure(figure: Figure): Size[] {
  const { shape, points } = figure;
  switch (shape) {
    case 'point':
    case 'arrow':
      return [];
    case 'length':
    case 'path':
      return [[shape === 'path' ? 'pathLength' : 'length', lengthOf(points)]];
    case 'bidirectional':
      return axesOfCalipers(points).map((axis, at) => [at === 0 ? 'longAxis' : 'shortAxis', lengthOf(axis)]);
    case 'angle': {
      const [a, b] = [subtract(points[0]!, points[1]!), subtract(points[2]!, points[1]!)];
      return [['angle', (Math.atan2(length(cross(a, b)), dot(a, b)) * 180) / Math.PI]];
    }
    case 'circle':
    case 'ellipse':
      return roundSizes(figure);
    case 'rectangle':
    case 'polygon': {
      const normal = normalOf(points);
      const flat = normal && flattener(normal);
      const area = flat ? enclosedArea(points.map((point) => flat(subtract(point, points[0]!)))) : 0;
      return [
        ['area', area],
        ['perimeter', lengthOf(linesOf(figure)[0]!)],
      ];
    }
  }
}

const sizes = new WeakMap<Figure, Size[]>();

/** The principal one first. */
export function sizesOf(figure: Figure): readonly Size[] {
  return getOrCreate(sizes, figure, () => measure(figure));
}

/** The sizes of a figure on an image, and what they are in. An ultrasound region gives them its own scale. */
export function sizesOn(figure: Figure, image: Scaled): { sizes: readonly Size[]; calibration: Calibration } {
  if (!image.severalScales) return { sizes: sizesOf(figure), calibration: image.calibration };
  const { stack } = image;
  const { calibration, ...spacing } = scaleWithin(image, pixelsAt(outlineOf(figure, 16), stack));
  const scaled = gridOf({ ...stack, ...spacing });
  const points = figure.points.map((point) => {
    const frameIndex = scaled.nearestFrame(dot(point, scaled.normal));
    const lift = dot(point, scaled.normal) - scaled.offsetsMm[frameIndex]!;
    return addScaled(scaled.pointAt(frameIndex, ...gridOf(stack).pixelAt(frameIndex, point)), scaled.normal, lift);
  });
  return { sizes: measure({ shape: figure.shape, points }), calibration };
}

function voxelsUnder(figure: Figure, stack: Stack): Mask {
  const grid = gridOf(stack);
  const normal = normalOf(figure.points);
  if (normal) return polygonMask(grid, outlineOf(figure), normal);
  const voxel = figure.shape === 'point' ? grid.locate(figure.points[0]!) : undefined;
  return maskFrom(voxel ? [voxel.frameIndex] : [], () => {
    const builder = new PlaneBuilder();
    builder.add(voxel!.row, voxel!.column, voxel!.column + 1);
    return builder.build();
  });
}

/** By the points, so that describing a markup does not measure it again. */
const masks = new WeakMap<Stack, WeakMap<readonly Vec3[], Mask>>();

/** The voxels of any stack in the markup's frame of reference; undefined for a shape that has no values. */
export function maskUnder(figure: Figure, stack: Stack): Mask | undefined {
  if (!isRegion(figure.shape) && figure.shape !== 'point') return undefined;
  const known = getOrCreate(masks, stack, () => new WeakMap<readonly Vec3[], Mask>());
  return getOrCreate(known, figure.points, () => voxelsUnder(figure, stack));
}
