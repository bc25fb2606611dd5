// Samples a stack on a flat raster, placing each frame by its own position, so tilt and gaps need no special case.
import { clamp } from '../collections';
import type { Rescale } from '../dicom/frame-header';
import { rescaleInto } from '../rescale';
import type { ScalarArray } from '../scalars';
import type { ColumnStrips } from './column-strips';
import type { Grid } from './stack';
import { addScaled, dot, type Vec3 } from './vector';

export interface Raster {
  readonly width: number;
  readonly height: number;
  /** The centre of the first sample. */
  readonly origin: Vec3;
  readonly stepX: Vec3;
  readonly stepY: Vec3;
}

export interface FrameValues {
  readonly stored: ScalarArray;
  readonly rescale: Rescale;
  /** The stored values, ends included, that fill what lies outside the image. */
  readonly padding?: readonly [low: number, high: number];
}

/** Undefined for a frame that is not at hand. */
export type FrameLookup = (frameIndex: number) => FrameValues | undefined;

/** Closer than this share of a voxel, a sample takes the voxel's value unmixed. */
const SNAP = 1e-3;

/** The frames on either side of an offset, and the weight of the upper one. Undefined outside the stack. */
export function framesAround(grid: Grid, offsetMm: number): [lower: number, upper: number, weight: number] | undefined {
  const nearest = grid.frameAt(offsetMm);
  if (nearest < 0) return undefined;
  const offsets = grid.offsetsMm;
  const lower = offsetMm < offsets[nearest]! ? nearest - 1 : nearest;
  if (lower < 0 || lower + 1 >= grid.frameCount) return [nearest, nearest, 0];
  const weight = (offsetMm - offsets[lower]!) / (offsets[lower + 1]! - offsets[lower]!);
  return weight < SNAP || weight > 1 - SNAP ? [nearest, nearest, 0] : [lower, lower + 1, weight];
}

/** A straight run of samples, and where in the output they go. */
interface Line {
  readonly start: Vec3;
  readonly step: Vec3;
  readonly count: number;
  readonly firstIndex: number;
  readonly stride: number;
}

const isOutside = (rows: number, columns: number, row: number, column: number) =>
  row < -0.5 || row > rows - 0.5 || column < -0.5 || column > columns - 0.5;

const isPadding = (padding: NonNullable<FrameValues['padding']>, stored: number) =>
  stored >= padding[0] && stored <= padding[1];

/** The stored value of the nearest pixel. */
function nearestValue({ stored }: FrameValues, rows: number, columns: number, row: number, column: number): number {
  return stored[Math.min(rows - 1, (row + 0.5) | 0) * columns + Math.min(columns - 1, (column + 0.5) | 0)]!;
}

function isOnPadding(frame: FrameValues | undefined, rows: number, columns: number, row: number, column: number) {
  if (!frame?.padding || isOutside(rows, columns, row, column)) return false;
  return isPadding(frame.padding, nearestValue(frame, rows, columns, row, column));
}

/** A frame's rescaled value between its pixels; NaN outside it. Beside padding, it is that of the nearest pixel. */
function bilinear(frame: FrameValues | undefined, rows: number, columns: number, row: number, column: number): number {
  if (!frame || isOutside(rows, columns, row, column)) return NaN;
  const { stored, rescale, padding } = frame;
  const top = (row + SNAP) | 0;
  const left = (column + SNAP) | 0;
  const index = top * columns + left;
  const down = row - top;
  const right = column - left;
  const mixRight = right > SNAP && left + 1 < columns;
  const mixDown = down > SNAP && top + 1 < rows;
  let value = stored[index]!;
  if (padding) {
    const beside = index + (mixRight ? 1 : 0);
    const drop = mixDown ? columns : 0;
    if (
      isPadding(padding, value) ||
      isPadding(padding, stored[beside]!) ||
      isPadding(padding, stored[index + drop]!) ||
      isPadding(padding, stored[beside + drop]!)
    )
      return nearestValue(frame, rows, columns, row, column) * rescale.slope + rescale.intercept;
  }
  if (mixRight) value += (stored[index + 1]! - value) * right;
  if (mixDown) {
    let below = stored[index + columns]!;
    if (mixRight) below += (stored[index + columns + 1]! - below) * right;
    value += (below - value) * down;
  }
  return value * rescale.slope + rescale.intercept;
}

/** Adds a frame's bilinear values along a line, times `weight`, to `sums`; and the weight to `weights`. */
function accumulate(
  grid: Grid,
  frameIndex: number,
  frame: FrameValues,
  line: Line,
  weight: number,
  sums: Float64Array,
  weights: Float64Array,
): void {
  const { rows, columns } = grid.stack;
  const [firstRow, firstColumn] = grid.pixelAt(frameIndex, line.start);
  const rowStep = dot(line.step, grid.toRow);
  const columnStep = dot(line.step, grid.toColumn);
  for (let at = 0; at < line.count; at++) {
    const row = firstRow + at * rowStep;
    const column = firstColumn + at * columnStep;
    // A NaN pixel has weight, unlike a place outside the frame.
    if (isOutside(rows, columns, row, column)) continue;
    const value = bilinear(frame, rows, columns, row, column);
    if (isOnPadding(frame, rows, columns, row, column)) {
      // Padding mixes with nothing. In the nearer frame it decides, which a weight that no other can add to says.
      if (weight < 0.5) continue;
      sums[at] = value;
      weights[at] = NaN;
    } else if (!Number.isNaN(weights[at])) {
      sums[at]! += value * weight;
      weights[at]! += weight;
    }
  }
}

/** Splits a raster into lines that each stay at one offset along the normal. An oblique one has none. */
function levelLines({ width, height, origin, stepX, stepY }: Raster, normal: Vec3): Line[] | undefined {
  const isLevel = (step: Vec3, count: number) => Math.abs(dot(step, normal)) * count < SNAP;
  if (isLevel(stepX, width)) {
    return Array.from({ length: height }, (_, y) => {
      return { start: addScaled(origin, stepY, y), step: stepX, count: width, firstIndex: y * width, stride: 1 };
    });
  }
  if (!isLevel(stepY, height)) return undefined;
  return Array.from({ length: width }, (_, x) => {
    return { start: addScaled(origin, stepX, x), step: stepY, count: height, firstIndex: x, stride: width };
  });
}

/** Each line of the raster climbs through the frames, so the pair around a sample is found by walking. */
function resliceOblique(grid: Grid, lookUp: FrameLookup, raster: Raster, values: Float32Array): void {
  const { offsetsMm, boundsMm, frameCount, normal, toRow, toColumn } = grid;
  const { rows, columns, positions } = grid.stack;
  const frames = positions.map((_, frameIndex) => lookUp(frameIndex));
  const isPadded = frames.some((frame) => frame?.padding);
  const firstRows = Float64Array.from(positions, (position) => dot(position, toRow));
  const firstColumns = Float64Array.from(positions, (position) => dot(position, toColumn));
  const [rise, rowStep, columnStep] = [
    dot(raster.stepX, normal),
    dot(raster.stepX, toRow),
    dot(raster.stepX, toColumn),
  ];
  const [lowest, highest] = [boundsMm[0]!, boundsMm[frameCount]!];
  const { width, height } = raster;
  let lower = 0;
  for (let y = 0; y < height; y++) {
    const start = addScaled(raster.origin, raster.stepY, y);
    const [firstOffset, firstRow, firstColumn] = [dot(start, normal), dot(start, toRow), dot(start, toColumn)];
    for (let x = 0; x < width; x++) {
      const offset = firstOffset + x * rise;
      if (offset < lowest || offset > highest) continue;
      while (lower + 1 < frameCount && offset >= offsetsMm[lower + 1]!) lower++;
      while (lower > 0 && offset < offsetsMm[lower]!) lower--;
      const upper = lower + 1;
      const weight = upper < frameCount ? (offset - offsetsMm[lower]!) / (offsetsMm[upper]! - offsetsMm[lower]!) : 0;
      const row = firstRow + x * rowStep;
      const column = firstColumn + x * columnStep;
      let value = bilinear(frames[lower], rows, columns, row - firstRows[lower]!, column - firstColumns[lower]!);
      if (weight > SNAP) {
        const above = bilinear(frames[upper], rows, columns, row - firstRows[upper]!, column - firstColumns[upper]!);
        const mixed = value + (above - value) * weight;
        const meetsPadding =
          isPadded &&
          (isOnPadding(frames[lower], rows, columns, row - firstRows[lower]!, column - firstColumns[lower]!) ||
            isOnPadding(frames[upper], rows, columns, row - firstRows[upper]!, column - firstColumns[upper]!));
        // Where one of the two frames has nothing, the nearer one decides.
        value = !Number.isNaN(mixed) && !meetsPadding ? mixed : weight < 0.5 ? value : above;
      }
      if (!Number.isNaN(value)) values[y * width + x] = value;
    }
  }
}

/** Copies a line whose samples are all centres of a frame's pixels, as in most views. False if they are not. */
function copyLine(
  grid: Grid,
  frameIndex: number,
  frame: FrameValues,
  line: Line,
  values: Float32Array,
  strips?: ColumnStrips,
): boolean {
  const { rows, columns } = grid.stack;
  const { count, stride } = line;
  const [row, column] = grid.pixelAt(frameIndex, line.start);
  const [rowStep, columnStep] = [dot(line.step, grid.toRow), dot(line.step, grid.toColumn)];
  const staysOnCentres = (first: number, step: number, size: number) => {
    const [from, to] = [Math.round(first), Math.round(first) + Math.round(step) * (count - 1)];
    const isInside = Math.min(from, to) >= 0 && Math.max(from, to) < size;
    return isInside && Math.abs(first - from) < SNAP && Math.abs(first + step * (count - 1) - to) < SNAP;
  };
  if (!staysOnCentres(row, rowStep, rows) || !staysOnCentres(column, columnStep, columns)) return false;
  const { slope, intercept } = frame.rescale;
  const kept =
    Math.round(columnStep) === 0 ? strips?.columnOf(frameIndex, frame.stored, Math.abs(Math.round(column))) : undefined;
  const stored = kept ?? frame.stored;
  const step = (Math.round(rowStep) * (kept ? 1 : columns) + Math.round(columnStep)) | 0;
  let from = (kept ? Math.round(row) : Math.round(row) * columns + Math.round(column)) | 0;
  for (let at = 0, to = line.firstIndex; at < count; at++, from += step, to += stride) {
    values[to] = stored[from]! * slope + intercept;
  }
  return true;
}

/** The frame whose pixels are the raster's samples, in their own order, as in the plane of acquisition. */
function frameUnder(grid: Grid, frames: FrameLookup, raster: Raster): FrameValues | undefined {
  const { width, height, origin, stepX, stepY } = raster;
  if (width !== grid.stack.columns || height !== grid.stack.rows) return undefined;
  const [frameIndex] = framesAround(grid, dot(origin, grid.normal)) ?? [];
  if (frameIndex === undefined) return undefined;
  const isPixel = (row: number, column: number) => {
    const point = addScaled(addScaled(origin, stepX, column), stepY, row);
    const [y, x] = grid.pixelAt(frameIndex, point);
    const [lower, upper] = framesAround(grid, dot(point, grid.normal)) ?? [];
    return lower === frameIndex && upper === frameIndex && Math.hypot(y - row, x - column) < SNAP;
  };
  return isPixel(0, 0) && isPixel(0, width - 1) && isPixel(height - 1, 0) ? frames(frameIndex) : undefined;
}

const isFloat = (stored: ScalarArray) => stored instanceof Float32Array || stored instanceof Float64Array;

/** Where a line's samples lie among a frame's pixels. Lines at the same place in their frames share them. */
interface Taps {
  readonly row: number;
  readonly column: number;
  /** The samples from `from` up to `to` have four pixels around them. */
  readonly from: number;
  readonly to: number;
  readonly indices: Int32Array;
  readonly rights: Float32Array;
  readonly downs: Float32Array;
}

function tapsOf(grid: Grid, [row, column]: readonly [number, number], { step, count }: Line): Taps {
  const { rows, columns } = grid.stack;
  const [rowStep, columnStep] = [dot(step, grid.toRow), dot(step, grid.toColumn)];
  const [indices, rights, downs] = [new Int32Array(count), new Float32Array(count), new Float32Array(count)];
  let [from, to] = [count, 0];
  for (let at = 0; at < count; at++) {
    const [y, x] = [row + at * rowStep, column + at * columnStep];
    if (isOutside(rows, columns, y, x)) continue;
    const [top, left] = [clamp(Math.floor(y), 0, rows - 2), clamp(Math.floor(x), 0, columns - 2)];
    const snapped = (share: number) => (share < SNAP ? 0 : share > 1 - SNAP ? 1 : share);
    [indices[at], rights[at], downs[at]] = [top * columns + left, snapped(x - left), snapped(y - top)];
    [from, to] = [Math.min(from, at), at + 1];
  }
  return { row, column, from, to, indices, rights, downs };
}

function blendLine(frame: FrameValues, columns: number, taps: Taps, line: Line, values: Float32Array) {
  const { stored, rescale, padding } = frame;
  const { indices, rights, downs, from, to } = taps;
  const { slope, intercept } = rescale;
  const { stride } = line;
  for (let at = from, out = line.firstIndex + from * stride; at < to; at++, out += stride) {
    const index = indices[at]!;
    const right = rights[at]!;
    const first = stored[index]!;
    const third = stored[index + columns]!;
    const above = first + (stored[index + 1]! - first) * right;
    const below = third + (stored[index + columns + 1]! - third) * right;
    values[out] = (above + (below - above) * downs[at]!) * slope + intercept;
  }
  // Apart from the loop above, which images without padding take at full speed.
  for (let at = from; padding && at < to; at++) {
    const index = indices[at]!;
    if (
      isPadding(padding, stored[index]!) ||
      isPadding(padding, stored[index + 1]!) ||
      isPadding(padding, stored[index + columns]!) ||
      isPadding(padding, stored[index + columns + 1]!)
    ) {
      const closest = index + (downs[at]! < 0.5 ? 0 : columns) + (rights[at]! < 0.5 ? 0 : 1);
      values[line.firstIndex + at * stride] = stored[closest]! * slope + intercept;
    }
  }
}

/** What a scroll keeps from step to step. */
export interface Reuse {
  readonly strips?: ColumnStrips;
  /** Written over if it is of the right size: collecting a slice at every step costs as much as cutting it. */
  readonly spare?: Float32Array;
  /** Called if every sample is a pixel of an integer frame, so that none needs checking for a value. */
  readonly onWhole?: () => void;
}

/**
 * Rescaled values, interpolated linearly. Samples outside the stack, or in frames not at hand, get `outside`.
 * Padding keeps its value, and enters no other.
 */
export function reslice(
  grid: Grid,
  frames: FrameLookup,
  raster: Raster,
  outside: number,
  { strips, spare, onWhole }: Reuse = {},
): Float32Array {
  const count = raster.width * raster.height;
  const values = spare?.length === count ? spare : new Float32Array(count);
  const under = frameUnder(grid, frames, raster);
  if (under) {
    rescaleInto(values, under);
    if (!isFloat(under.stored)) onWhole?.();
    return values;
  }
  const lines = levelLines(raster, grid.normal);
  if (!lines) {
    resliceOblique(grid, frames, raster, values.fill(outside));
    return values;
  }
  const sums = new Float64Array(Math.max(raster.width, raster.height));
  const weights = new Float64Array(sums.length);
  const { rows, columns } = grid.stack;
  let taps: Taps | undefined;
  let before: readonly [number, number] = [NaN, NaN];
  let isWhole = true;
  for (const line of lines) {
    const [lower, upper, upperWeight] = framesAround(grid, dot(line.start, grid.normal)) ?? [-1, -1, 0];
    const lowerFrame = lower < 0 ? undefined : frames(lower);
    const isCopied = lowerFrame && upperWeight === 0 && copyLine(grid, lower, lowerFrame, line, values, strips);
    isWhole &&= Boolean(isCopied && !isFloat(lowerFrame.stored));
    if (isCopied) continue;
    for (let at = 0; at < line.count; at++) values[line.firstIndex + at * line.stride] = outside;
    if (lower < 0) continue;
    // Floats can be NaN, which would spread to a neighbour even at a weight of zero.
    if (lowerFrame && upperWeight === 0 && rows > 1 && columns > 1 && !isFloat(lowerFrame.stored)) {
      const start = grid.pixelAt(lower, line.start);
      const isAt = (row: number, column: number) => Math.hypot(start[0] - row, start[1] - column) < SNAP;
      if (taps && !isAt(taps.row, taps.column)) taps = undefined;
      // Taps pay only from the second line that uses them.
      if (isAt(...before)) taps ??= tapsOf(grid, start, line);
      before = start;
      if (taps) {
        blendLine(lowerFrame, columns, taps, line, values);
        continue;
      }
    }
    const upperFrame = upperWeight > 0 ? frames(upper) : undefined;
    sums.fill(0, 0, line.count);
    weights.fill(0, 0, line.count);
    if (lowerFrame) accumulate(grid, lower, lowerFrame, line, 1 - upperWeight, sums, weights);
    if (upperFrame) accumulate(grid, upper, upperFrame, line, upperWeight, sums, weights);
    for (let at = 0, index = line.firstIndex; at < line.count; at++, index += line.stride) {
      // Under half the weight, the nearest frame has nothing here.
      if (weights[at]! >= 0.5) values[index] = sums[at]! / weights[at]!;
      else if (Number.isNaN(weights[at])) values[index] = sums[at]!;
    }
  }
  if (isWhole) onWhole?.();
  return values;
}
