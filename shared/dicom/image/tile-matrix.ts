// A total pixel matrix, and where it lies on the slide (PS3.3 C.8.12.4.1.4).
import { InputError } from '../../errors';
import type { Stack } from '../../geometry/stack';
import type { Vec2, Vec3 } from '../../geometry/vector';
import type { DataSet } from '../data-set';
import { functionalGroup } from '../functional-groups';
import { finiteNumbers } from './numbers';

const MAX_MATRIX_SIDE = 2 ** 24;
const USUAL_ORIENTATION = [0, -1, 0, -1, 0, 0];

export interface Matrix extends Omit<Stack, 'positions'> {
  /** The centre of the first pixel, in millimetres on the slide. */
  readonly origin: Vec3;
  /** False if the file states no pixel size. Each pixel then counts as 1. */
  readonly calibrated: boolean;
}

/** x′ = a x + c y + e and y′ = b x + d y + f, as a canvas has it. */
export type Affine = readonly [a: number, b: number, c: number, d: number, e: number, f: number];
export const IDENTITY: Affine = [1, 0, 0, 1, 0, 0];

export const mapped = ([a, b, c, d, e, f]: Affine, [x, y]: Vec2 | Vec3): Vec2 => [a * x + c * y + e, b * x + d * y + f];
export const determinantOf = ([a, b, c, d]: Affine) => a * d - b * c;
/** By how much lengths grow, on average. */
export const scaleOf = (affine: Affine) => Math.sqrt(Math.abs(determinantOf(affine)));

export function inverse(affine: Affine): Affine {
  const [[a, b, c, d, e, f], det] = [affine, determinantOf(affine)];
  return [d / det, -b / det, -c / det, a / det, (c * f - d * e) / det, (b * e - a * f) / det];
}

export function chained(first: Affine, second: Affine): Affine {
  const turn: Affine = [second[0], second[1], second[2], second[3], 0, 0];
  const [a, b, c, d, e, f] = first;
  return [...mapped(turn, [a, b]), ...mapped(turn, [c, d]), ...mapped(second, [e, f])];
}

export type Bounds = readonly [left: number, top: number, right: number, bottom: number];

export function mappedBounds(affine: Affine, [left, top, right, bottom]: Bounds): Bounds {
  const corners = [left, right].flatMap((x) => [top, bottom].map((y) => mapped(affine, [x, y])));
  const [xs, ys] = [corners.map(([x]) => x), corners.map(([, y]) => y)];
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
}

/** From pixel coordinates, in which the first pixel reaches from 0,0 to 1,1, to millimetres on the slide. */
export function pixelsToSlide({ origin, across, down, columnSpacingMm, rowSpacingMm }: Matrix): Affine {
  const [a, b] = [across[0] * columnSpacingMm, across[1] * columnSpacingMm];
  const [c, d] = [down[0] * rowSpacingMm, down[1] * rowSpacingMm];
  return [a, b, c, d, origin[0] - (a + c) / 2, origin[1] - (b + d) / 2];
}

/**
 * From the pixels of a level or a SEG to those of the base. Many writers repeat the base's origin on every level, or
 * miss it by a pixel, so a matrix that covers the base to within its own rounding is taken to start at its corner.
 */
export function pixelsToBase(matrix: Matrix, base: Matrix): Affine {
  const stretched: Affine = [base.columns / matrix.columns, 0, 0, base.rows / matrix.rows, 0, 0];
  if (!matrix.calibrated || !base.calibrated) return stretched;
  const stated = chained(pixelsToSlide(matrix), inverse(pixelsToSlide(base)));
  const [a, b, c, d, e, f] = stated;
  const slack = 1.5 * Math.max(1, a, d);
  const misses = [e, f, b * matrix.columns, c * matrix.rows];
  const overhangs = [a * matrix.columns - base.columns, d * matrix.rows - base.rows];
  return [...misses, ...overhangs].every((miss) => Math.abs(miss) <= slack) ? [a, 0, 0, d, 0, 0] : stated;
}

export const isTiled = (data: DataSet) => data.has('TotalPixelMatrixColumns');

export function readMatrix(data: DataSet): Matrix {
  const [columns, rows] = (['TotalPixelMatrixColumns', 'TotalPixelMatrixRows'] as const).map((keyword) => {
    const count = data.number(keyword);
    if (!count || !Number.isInteger(count) || count < 0) throw new InputError(`${keyword} is missing or zero`);
    if (count > MAX_MATRIX_SIDE) throw new InputError(`${keyword} is over the limit of ${MAX_MATRIX_SIDE}`);
    return count;
  }) as [number, number];
  const stated = finiteNumbers(data, 'ImageOrientationSlide', 6);
  const [ax, ay, , dx, dy] = (stated?.some(Boolean) ? stated : USUAL_ORIENTATION) as [...Vec3, ...Vec3];
  const [acrossLength, downLength] = [Math.hypot(ax, ay), Math.hypot(dx, dy)];
  if (![acrossLength - 1, downLength - 1, ax * dx + ay * dy].every((error) => Math.abs(error) < 0.02)) {
    throw new InputError(`ImageOrientationSlide "${stated!.join('\\')}" is not two perpendicular unit vectors`);
  }
  const sense = Math.sign(ax * dy - ay * dx);
  const measures = functionalGroup(data, 0, 'PixelMeasuresSequence');
  const spacing = measures && finiteNumbers(measures, 'PixelSpacing', 2);
  const calibrated = spacing?.every((step) => step > 0) ?? false;
  const origin = data.item('TotalPixelMatrixOriginSequence');
  return {
    columns,
    rows,
    origin: [
      origin?.number('XOffsetInSlideCoordinateSystem') ?? 0,
      origin?.number('YOffsetInSlideCoordinateSystem') ?? 0,
      // Unlike the other two, it is in micrometres.
      (origin?.number('ZOffsetInSlideCoordinateSystem') ?? 0) / 1000,
    ],
    across: [ax / acrossLength, ay / acrossLength, 0],
    // Exactly at right angles, which rounded cosines are not.
    down: [(-ay / acrossLength) * sense + 0, (ax / acrossLength) * sense + 0, 0],
    rowSpacingMm: calibrated ? spacing![0]! : 1,
    columnSpacingMm: calibrated ? spacing![1]! : 1,
    thicknessMm: measures?.number('SliceThickness') || undefined,
    calibrated,
  };
}
