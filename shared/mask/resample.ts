// Carries a mask to another stack by reading it at the centre of each of that stack's voxels.
import { clamp, rangeOf } from '../collections';
import { shapeOf } from '../geometry/shape';
import type { Grid, PixelBox } from '../geometry/stack';
import { cross, dot, length, type Vec3 } from '../geometry/vector';
import { type Message, message } from '../messages/message';
import { forEachRun, hasPixel, type Mask, type MaskPlane, PlaneBuilder } from './plane';

/** The part of a frame onto which any of the points project. */
export function boxAround(points: readonly Vec3[], grid: Grid, frameIndex: number): PixelBox {
  const pixels = points.map((point) => grid.pixelAt(frameIndex, point));
  const span = (axis: 0 | 1, size: number) => {
    const [low, high] = rangeOf(pixels.map((pixel) => pixel[axis]));
    const start = clamp(Math.floor(low), 0, size);
    return [start, clamp(Math.ceil(high) + 1, 0, size) - start] as const;
  };
  const [top, rows] = span(0, grid.stack.rows);
  const [left, columns] = span(1, grid.stack.columns);
  return { top, left, rows, columns };
}

/** Carries one plane to a parallel frame. A plane that lands whole on the same pixels comes back as it is. */
export function resamplePlane(
  plane: MaskPlane,
  from: Grid,
  fromFrame: number,
  to: Grid,
  toFrame: number,
): MaskPlane | undefined {
  const [row0, column0] = from.pixelAt(fromFrame, to.stack.positions[toFrame]!);
  const [rowPerRow, rowPerColumn] = [dot(to.rowStep, from.toRow), dot(to.columnStep, from.toRow)];
  const [columnPerRow, columnPerColumn] = [dot(to.rowStep, from.toColumn), dot(to.columnStep, from.toColumn)];
  const { rows, columns } = to.stack;
  const rowError = Math.abs(row0) + Math.abs(rowPerRow - 1) * rows + Math.abs(rowPerColumn) * columns;
  const columnError = Math.abs(column0) + Math.abs(columnPerColumn - 1) * columns + Math.abs(columnPerRow) * rows;
  const fits = plane.top + plane.rows <= rows && plane.left + plane.columns <= columns;
  if (rowError < 0.5 && columnError < 0.5 && fits) return plane;

  const box = boxAround(from.cornersOf(fromFrame, plane), to, toFrame);
  const builder = new PlaneBuilder();
  for (let row = box.top; row < box.top + box.rows; row++) {
    const [rowStart, columnStart] = [row0 + row * rowPerRow + 0.5, column0 + row * columnPerRow + 0.5];
    builder.addWhere(row, box.left, box.left + box.columns, (column) =>
      hasPixel(plane, Math.floor(rowStart + column * rowPerColumn), Math.floor(columnStart + column * columnPerColumn)),
    );
  }
  return builder.build();
}

/** The corners of a box, along the stack's own axes, that holds the whole mask. */
function hullOf(mask: Mask, grid: Grid): Vec3[] {
  const frames = rangeOf(mask.keys());
  const corners = [...mask].flatMap(([frameIndex, plane]) => grid.cornersOf(frameIndex, plane));
  return frames.flatMap((frameIndex) => {
    const pixels = corners.map((corner) => grid.pixelAt(frameIndex, corner));
    const [top, bottom] = rangeOf(pixels.map(([row]) => row));
    const [left, right] = rangeOf(pixels.map(([, column]) => column));
    return grid.cornersOf(frameIndex, { top, left, rows: bottom - top + 1, columns: right - left + 1 });
  });
}

function resampleAcross(mask: Mask, from: Grid, to: Grid): Mask {
  const hull = hullOf(mask, from);
  const [lowest, highest] = rangeOf(hull.map((corner) => dot(corner, to.normal)));
  const origins = from.stack.positions.map((at) => [dot(at, from.toRow), dot(at, from.toColumn)] as const);
  const axes = [from.normal, from.toRow, from.toColumn];
  const [offsetStep = 0, rowStep = 0, columnStep = 0] = axes.map((axis) => dot(to.columnStep, axis));
  const resampled = new Map<number, MaskPlane>();
  to.offsetsMm.forEach((frameOffset, toFrame) => {
    if (frameOffset < lowest || frameOffset > highest) return;
    const box = boxAround(hull, to, toFrame);
    const builder = new PlaneBuilder();
    for (let toRow = box.top; toRow < box.top + box.rows; toRow++) {
      const start = to.pointAt(toFrame, toRow, 0);
      const [offset = 0, row = 0, column = 0] = axes.map((axis) => dot(start, axis));
      builder.addWhere(toRow, box.left, box.left + box.columns, (toColumn) => {
        const frameIndex = from.frameAt(offset + toColumn * offsetStep);
        const plane = mask.get(frameIndex);
        if (!plane) return false;
        const origin = origins[frameIndex]!;
        const fromRow = Math.floor(row + toColumn * rowStep - origin[0] + 0.5);
        return hasPixel(plane, fromRow, Math.floor(column + toColumn * columnStep - origin[1] + 0.5));
      });
    }
    const plane = builder.build();
    if (plane) resampled.set(toFrame, plane);
  });
  return resampled;
}

/** Whether a frame of one grid stays within a hundredth of a slice of the same depth in the other. */
function areParallel(from: Grid, to: Grid): boolean {
  const { rows, columns, rowSpacingMm, columnSpacingMm } = to.stack;
  const widthMm = Math.hypot(rows * rowSpacingMm, columns * columnSpacingMm);
  return length(cross(from.normal, to.normal)) * widthMm < from.depthMm(0) / 100;
}

export function resampleMask(mask: Mask, from: Grid, to: Grid): Mask {
  if (mask.size === 0) return mask;
  if (!areParallel(from, to)) return resampleAcross(mask, from, to);
  const resampled = new Map<number, MaskPlane>();
  to.stack.positions.forEach((position, toFrame) => {
    const fromFrame = from.frameAt(dot(position, from.normal));
    const plane = mask.get(fromFrame);
    const placed = plane && resamplePlane(plane, from, fromFrame, to, toFrame);
    if (placed) resampled.set(toFrame, placed);
  });
  return resampled;
}

/** How many of a mask's voxels have their centre outside another stack. */
export function countOutside(mask: Mask, from: Grid, to: Grid): number {
  let outside = 0;
  for (const [frameIndex, plane] of mask) {
    const isInside = (row: number, column: number) => to.locate(from.pointAt(frameIndex, row, column)) !== undefined;
    const [bottom, right] = [plane.top + plane.rows - 1, plane.left + plane.columns - 1];
    const corners = [plane.top, bottom].flatMap((row) =>
      [plane.left, right].map((column) => to.locate(from.pointAt(frameIndex, row, column))?.frameIndex),
    );
    // Corners vouch for what lies between them only in a box, and shifted frames do not stack up to one.
    const inOneBox = new Set(corners).size === 1 || shapeOf(to.stack).kind === 'regular';
    if (inOneBox && !corners.includes(undefined)) continue;
    forEachRun(plane, (row, start, end) => {
      for (let column = start; column < end; column++) if (!isInside(row, column)) outside++;
    });
  }
  return outside;
}

/** What resampling cost a mask of `total` voxels, to follow its name; undefined if nothing. */
export function explainLoss(total: number, outside: number, resampled: Mask): Message | undefined {
  if (outside > 0) return message('segment.voxelsOutside', { outside, total });
  return total > 0 && resampled.size === 0 ? message('segment.coversNoVoxel') : undefined;
}
