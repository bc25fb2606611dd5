// Reads what a Parametric Map is made from: an NRRD or NIfTI file, and dcmqi's metadata.
import { rangeOf } from '../../../shared/collections';
import { InputError } from '../../../shared/errors';
import { type MapMeta, readMapMeta } from '../../../shared/formats/pmap/dcmqi-meta';
import type { MapVoxels } from '../../../shared/formats/pmap/model';
import { collectMapVoxels } from '../../../shared/formats/pmap/voxels';
import { gridOf, type Stack } from '../../../shared/geometry/stack';
import { dot } from '../../../shared/geometry/vector';
import type { Message } from '../../../shared/messages/message';
import { blameFile } from '../files/file-errors';
import { withFileSource } from '../files/file-source';
import { openVolumeFile } from '../volume-files/label-file';

const MAX_META_BYTES = 2 ** 20;

export function readMapMetaFile(path: string): MapMeta {
  return withFileSource(path, (source) => {
    if (source.size > MAX_META_BYTES) throw new InputError('metadata is over the limit of 1 MiB');
    return readMapMeta(source.read(0, source.size));
  });
}

const cornersOf = (stack: Stack) => [0, stack.positions.length - 1].flatMap((index) => gridOf(stack).cornersOf(index));

/** By their boxes, along the axes of either. */
function overlap(a: Stack, b: Stack): boolean {
  const axes = [a, b].flatMap((stack) => [stack.across, stack.down, gridOf(stack).normal]);
  return axes.every((axis) => {
    const [first, second] = [a, b].map((stack) => rangeOf(cornersOf(stack).map((corner) => dot(corner, axis))));
    return first![0] < second![1] && second![0] < first![1];
  });
}

/** Refuses a file that lies nowhere near `source`, since its coordinates cannot be the source's. */
export async function readMapImage(
  path: string,
  source: Stack,
): Promise<{ voxels: MapVoxels; dataPath: string; warnings: readonly Message[] }> {
  const { header, dataPath, voxels: chunks } = openVolumeFile(path);
  try {
    const voxels = await collectMapVoxels(header, chunks());
    if (!overlap(voxels.stack, source)) throw new InputError('it lies wholly outside the source images');
    return { voxels, dataPath, warnings: header.warnings };
  } catch (error) {
    throw blameFile(path, error);
  }
}
