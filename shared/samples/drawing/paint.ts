// Paints solids, one over another, on a frame of any position and orientation.
import { rangeOf } from '../../collections';
import type { Grid } from '../../geometry/stack';
import { dot, type Vec3 } from '../../geometry/vector';
import { boxAround } from '../../mask/resample';
import type { Field } from './random';
import type { Shape } from './shapes';

/** What fills a solid: one value, or one for each point and its depth below the surface. */
export type Fill = number | ((x: number, y: number, z: number, depthMm: number) => number);

export type Layer = readonly [shape: Shape, fill: Fill];

/** Values pass from outside to inside over this distance, as partial volume makes them. */
export const EDGE_MM = 1.8;

/** The sides, in pixels, of the largest and the smallest squares that are looked at as a whole. */
const BLOCK = 32;
const TILE = 4;
const FLAT_MM = 0.15;
/** Distances are estimates, so a block is passed over only when it is well clear of a surface. */
const WARNING = 1.3;

/** `inner` where the signed distance is negative and `outer` where it is positive, with a soft edge between. */
export function across(distanceMm: number, inner: number, outer: number, edgeMm = EDGE_MM): number {
  const share = 0.5 + distanceMm / edgeMm;
  return share <= 0 ? inner : share >= 1 ? outer : inner + (outer - inner) * share;
}

/** A rind of one value around a core of another. */
export function walled(wall: number, thicknessMm: number, core: number | Field): Fill {
  if (typeof core === 'number') return (_x, _y, _z, depthMm) => across(thicknessMm - depthMm, core, wall);
  return (x, y, z, depthMm) => across(thicknessMm - depthMm, core(x, y, z), wall);
}

function cornersOf({ low, high }: Shape): Vec3[] {
  const ends = (axis: 0 | 1 | 2) => [low[axis] - EDGE_MM, high[axis] + EDGE_MM];
  return ends(0).flatMap((x) => ends(1).flatMap((y) => ends(2).map((z): Vec3 => [x, y, z])));
}

/** One frame, painted from the top layer down, so that what is hidden is never worked out. */
class Canvas {
  readonly values: Float32Array;
  /** The share of each pixel that no layer has taken yet. */
  readonly open: Float32Array;
  /** How many pixels of each tile are not yet covered. */
  private readonly openInTile: Uint8Array;
  private readonly columns: number;
  private readonly rows: number;
  private readonly tileColumns: number;
  /** The frame's position, row step and column step. */
  private readonly placement: Float64Array;
  private readonly halfDiagonalMm: number;

  constructor(grid: Grid, frameIndex: number) {
    const { rows, columns, positions, rowSpacingMm, columnSpacingMm } = grid.stack;
    [this.rows, this.columns, this.tileColumns] = [rows, columns, Math.ceil(columns / TILE)];
    this.values = new Float32Array(rows * columns);
    this.open = new Float32Array(rows * columns).fill(1);
    this.openInTile = new Uint8Array(Math.ceil(rows / TILE) * this.tileColumns).fill(TILE * TILE);
    this.placement = Float64Array.of(...positions[frameIndex]!, ...grid.rowStep, ...grid.columnStep);
    this.halfDiagonalMm = Math.hypot(rowSpacingMm, columnSpacingMm) / 2;
  }

  /** Most of a frame is far from any one surface, so squares are split only where they come near it. */
  paintSquare(distance: Field, fill: Fill, top: number, left: number, size: number): void {
    if (top >= this.rows || left >= this.columns) return;
    if (size === TILE && this.openInTile[(top / TILE) * this.tileColumns + left / TILE] === 0) return;
    const reach = (size - 1) / 2;
    const middleMm = this.sample(distance, top + reach, left + reach, 0);
    const clearMm = (size - 1) * this.halfDiagonalMm * WARNING + EDGE_MM / 2;
    if (middleMm >= clearMm) return;
    if (middleMm <= -clearMm && typeof fill === 'number') return this.flood(fill, top, left, size);
    if (size === TILE) return this.paintTile(distance, fill, top, left, middleMm);
    const half = size >> 1;
    this.paintSquare(distance, fill, top, left, half);
    this.paintSquare(distance, fill, top, left + half, half);
    this.paintSquare(distance, fill, top + half, left, half);
    this.paintSquare(distance, fill, top + half, left + half, half);
  }

  private paintTile(distance: Field, fill: Fill, top: number, left: number, middleMm: number): void {
    const last = TILE - 1;
    const a = this.sample(distance, top, left, 0);
    const b = this.sample(distance, top, left + last, 0);
    const c = this.sample(distance, top + last, left, 0);
    const d = this.sample(distance, top + last, left + last, 0);
    // Every pixel of a tile is next to one of these five points.
    if (Math.min(a, b, c, d, middleMm) >= EDGE_MM / 2 + 1.5 * this.halfDiagonalMm * WARNING) return;
    // Where the surface is all but flat, those points stand for the pixels between them.
    const bulgeMm = middleMm - (a + b + c + d) / 4;
    const flat = Math.abs(bulgeMm) < FLAT_MM + Math.abs(middleMm) / 20;
    for (let row = top; row < top + TILE && row < this.rows; row++) {
      const start = a + ((c - a) * (row - top)) / last;
      const step = (b + ((d - b) * (row - top)) / last - start) / last;
      for (let column = left; column < left + TILE && column < this.columns; column++) {
        if (this.open[row * this.columns + column] === 0) continue;
        const inwards = (2 * ((row - top) * (top + last - row) + (column - left) * (left + last - column))) / last ** 2;
        const distanceMm = flat
          ? start + step * (column - left) + bulgeMm * inwards
          : this.sample(distance, row, column, 0);
        if (distanceMm >= EDGE_MM / 2) continue;
        const value = typeof fill === 'number' ? fill : this.sample(fill, row, column, -distanceMm);
        this.cover(row, column, value, across(distanceMm, 1, 0));
      }
    }
  }

  private flood(value: number, top: number, left: number, size: number): void {
    for (let row = top; row < top + size && row < this.rows; row++) {
      for (let column = left; column < left + size && column < this.columns; column++)
        this.cover(row, column, value, 1);
    }
  }

  private cover(row: number, column: number, value: number, share: number): void {
    const at = row * this.columns + column;
    const open = this.open[at]!;
    if (open === 0) return;
    this.values[at]! += open * share * value;
    this.open[at] = open * (1 - share);
    if (share === 1) this.openInTile[((row / TILE) | 0) * this.tileColumns + ((column / TILE) | 0)]!--;
  }

  private sample(field: Exclude<Fill, number>, row: number, column: number, depthMm: number): number {
    const p = this.placement;
    const x = p[0]! + row * p[3]! + column * p[6]!;
    const y = p[1]! + row * p[4]! + column * p[7]!;
    const z = p[2]! + row * p[5]! + column * p[8]!;
    return field(x, y, z, depthMm);
  }
}

/** Gives the values of one frame at a time. Later layers cover earlier ones. */
export function painter(
  grid: Grid,
  background: number,
  layers: readonly Layer[],
): (frameIndex: number) => Float32Array {
  const topDown = [...layers].reverse().map(([shape, fill]) => {
    const corners = cornersOf(shape);
    return { shape, fill, corners, reachMm: rangeOf(corners.map((corner) => dot(corner, grid.normal))) };
  });
  return (frameIndex) => {
    const canvas = new Canvas(grid, frameIndex);
    const offsetMm = grid.offsetsMm[frameIndex]!;
    for (const { shape, fill, corners, reachMm } of topDown) {
      if (offsetMm < reachMm[0] || offsetMm > reachMm[1]) continue;
      const box = boxAround(corners, grid, frameIndex);
      for (let top = box.top - (box.top % TILE); top < box.top + box.rows; top += BLOCK) {
        for (let left = box.left - (box.left % TILE); left < box.left + box.columns; left += BLOCK) {
          canvas.paintSquare(shape.distance, fill, top, left, BLOCK);
        }
      }
    }
    const { values, open } = canvas;
    for (let at = 0; at < values.length; at++) values[at]! += open[at]! * background;
    return values;
  };
}
