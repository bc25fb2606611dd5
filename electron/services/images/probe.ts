import { groupBy } from '../../../shared/collections';
import { gridOf } from '../../../shared/geometry/stack';
import type { Vec3 } from '../../../shared/geometry/vector';
import type { Volume } from '../../../shared/series/stacks';
import type { ScannedFile } from '../scan/scan';
import { readVolumeFrame } from './volume-frame';

/** The rescaled value of the voxel nearest to each point; undefined outside the volume. */
export async function probeVolume(
  volume: Volume<ScannedFile>,
  points: readonly Vec3[],
): Promise<(number | undefined)[]> {
  const { stack } = volume.image;
  const values = points.map((): number | undefined => undefined);
  const hits = points.flatMap((point, index) => {
    const voxel = gridOf(stack).locate(point);
    return voxel ? [{ ...voxel, index }] : [];
  });
  for (const [frameIndex, inFrame] of groupBy(hits, (hit) => hit.frameIndex)) {
    const { stored, rescale } = await readVolumeFrame(volume, frameIndex);
    for (const { row, column, index } of inFrame) {
      values[index] = stored[row * stack.columns + column]! * rescale.slope + rescale.intercept;
    }
  }
  return values;
}
