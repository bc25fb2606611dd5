// What NRRD and NIfTI have in common: a header that describes a block of voxels.
import type { Rescale } from '../dicom/frame-header';
import { InputError } from '../errors';
import type { Lattice } from '../geometry/lattice';
import { cross, normalise, type Vec3 } from '../geometry/vector';
import type { Message } from '../messages/message';
import { bytesPerScalar, type ScalarType } from '../scalars';

export const MAX_AXIS_VOXELS = 65_535;
export const MAX_LAYERS = 1024;
export const MAX_VOLUME_BYTES = 2 ** 34;

/** NumPy's default is 64 bits, so label files often have them. */
export type VoxelType = ScalarType | 'int64' | 'uint64';

export interface VolumeHeader {
  readonly lattice: Lattice;
  /** A 2D file: its third step is made up. */
  readonly flat: boolean;
  /** Present if the file states no position, so that the lattice is made up: why it cannot be placed. */
  readonly placeless?: string;
  /** The length of the axis that is not spatial. */
  readonly layers: number;
  /** Whether that axis is the fastest; otherwise it is the slowest. */
  readonly interleaved: boolean;
  readonly type: VoxelType;
  readonly littleEndian: boolean;
  readonly rescale: Rescale;
  readonly warnings: readonly Message[];
}

/** A volume to write: little endian, channel after channel. */
export interface VolumeToWrite {
  readonly lattice: Lattice;
  readonly channels: number;
  readonly type: ScalarType;
}

export function bytesPerVoxel(type: VoxelType): number {
  return type === 'int64' || type === 'uint64' ? 8 : bytesPerScalar(type);
}

export function volumeBytes({ lattice: { size }, layers, type }: VolumeHeader): number {
  return size[0] * size[1] * size[2] * layers * bytesPerVoxel(type);
}

export function checkSize(header: VolumeHeader): VolumeHeader {
  const { size } = header.lattice;
  if (![...size, header.layers].every((count) => Number.isInteger(count) && count >= 1)) {
    throw new InputError(`its size, ${[...size, header.layers].join(' × ')}, is not usable`);
  }
  if (size.some((count) => count > MAX_AXIS_VOXELS)) {
    throw new InputError(`its size, ${size.join(' × ')}, is over the limit of ${MAX_AXIS_VOXELS} a side`);
  }
  if (header.layers > MAX_LAYERS)
    throw new InputError(`its ${header.layers} layers are over the limit of ${MAX_LAYERS}`);
  if (volumeBytes(header) > MAX_VOLUME_BYTES) throw new InputError('its voxels are over the limit of 16 GiB');
  return header;
}

/** Gives a 2D file's steps a third, of one millimetre. */
export function stepsOfPlane(across: Vec3, down: Vec3): Lattice['steps'] {
  return [across, down, normalise(cross(across, down))];
}

/** For a file that states no position. */
export const UNIT_AXES: Pick<Lattice, 'origin' | 'steps'> = {
  origin: [0, 0, 0],
  steps: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
};
