// Grows a region of like values from one voxel.
import { InputError } from '../errors';
import { gridOf } from '../geometry/stack';
import type { Vec3 } from '../geometry/vector';
import { brushMask } from '../mask/brush';
import { type Mask, sortedPlanes } from '../mask/plane';
import { planeInRange, type Runs, runsOf } from '../mask/runs';
import { message } from '../messages/message';
import { isUptake } from '../series/display-window';
import { valueUnitSymbol } from '../terminology/units';
import { Components } from './components';
import type { Voxels } from './threshold';

export interface Seed {
  readonly point: Vec3;
  /** Either way from the value under the point; on PET and SPECT, only downwards. */
  readonly tolerance: number;
  readonly maxRadiusMm: number;
}

export async function regionMask(
  { image, readFrame, note }: Voxels,
  { point, tolerance, maxRadiusMm }: Seed,
): Promise<Mask> {
  const grid = gridOf(image.stack);
  const seed = grid.locate(point);
  if (!seed) throw new InputError('that point is outside the images');
  const { columns } = image.stack;
  const { stored, rescale } = await readFrame(seed.frameIndex);
  const value = stored[seed.row * columns + seed.column]! * rescale.slope + rescale.intercept;
  // Uptake is hottest in the middle, which must not be left out for that.
  const range = [value - tolerance, isUptake(image) ? Infinity : value + tolerance] as const;
  const to = isUptake(image) ? undefined : range[1];
  note(message('threshold.range', { from: range[0], to, unit: valueUnitSymbol(image.unit) }));

  const centre = grid.pointAt(seed.frameIndex, seed.row, seed.column);
  const ball = brushMask(grid, { points: [centre], normal: grid.normal, radiusMm: maxRadiusMm, sphere: true });
  const alike = new Map<number, Runs>();
  for (const [frameIndex, plane] of sortedPlanes(ball))
    alike.set(frameIndex, runsOf(planeInRange(runsOf(plane), await readFrame(frameIndex), columns, range)));
  // Through faces only: noise would soon open a way through corners.
  const parts = new Components(alike, grid, 'face');
  let seeded = -1;
  parts.forEachRun((part, frameIndex, row, start, end) => {
    if (frameIndex === seed.frameIndex && row === seed.row && start <= seed.column && seed.column < end) seeded = part;
  });
  return parts.masksOf(1, (part) => (part === seeded ? 0 : -1))[0]!;
}
