import { InputError } from '../../shared/errors';
import type { Stack, Voxel } from '../../shared/geometry/stack';
import type { Vec3 } from '../../shared/geometry/vector';
import { word } from '../../shared/messages/message';
import type { Code } from '../../shared/terminology/code';
import { writeVolume as writeChannels } from '../services/volume-files/volume';
import { checked, FLAG } from './options';
import { type OutputOptions, writeFile } from './output';
import { readableSourceOf } from './sources';

/** Parallel slices in order of position, each read when it is asked for. Positions are LPS millimetres. */
export interface Volume {
  readonly seriesUid: string;
  /** Names the channel, such as an echo or a b-value; empty if there is only one. */
  readonly label: string;
  /** A UCUM code for the values, or empty. */
  readonly unit: string;
  /** What the values are, such as an ADC or an SUV, if that is known. */
  readonly quantity?: Code;
  readonly sliceCount: number;
  /** Each slice has its own position, so tilt and gaps are kept as they are. */
  readonly geometry: Stack;
  /** What had to be assumed, and what was left out. */
  readonly warnings: readonly string[];
  /** Rescaled values, row by row. For colour images, the luminance. */
  readSlice(frameIndex: number): Promise<Float64Array>;
  /** The centre of a voxel. */
  pointAt(voxel: Voxel): Vec3;
  /** The nearest voxel; undefined outside the volume. */
  locate(point: Vec3): Voxel | undefined;
  /** The value of the nearest voxel for each point; undefined outside the volume. */
  probe(points: readonly Vec3[]): Promise<(number | undefined)[]>;
}

/** Writes `.nrrd`, `.nii` or `.nii.gz`, as `voxmark convert` does. The channels of one stack make a fourth axis. */
export async function writeVolume(
  path: string,
  volumes: Volume | readonly Volume[],
  options: OutputOptions = {},
): Promise<{ warnings: readonly string[] }> {
  checked('writeVolume', { force: FLAG }, options);
  const ending = /\.(nrrd|nii|nii\.gz)$/i.exec(path)?.[1]?.toLowerCase();
  if (!ending) throw new InputError(`the output must end in .nrrd, .nii or .nii.gz, unlike "${path}"`);
  const all = [volumes].flat();
  const [first, ...others] = all.map((volume) => readableSourceOf(volume));
  if (!first || others.some(({ stack }) => stack !== first.stack)) {
    throw new InputError('the volumes of one file must be channels of one stack');
  }
  const format = { kind: ending === 'nrrd' ? 'nrrd' : 'nifti', gzip: ending === 'nii.gz' } as const;
  const channels = [first.scanned, ...others.map(({ scanned }) => scanned)] as const;
  const { warnings } = await writeChannels(channels, format, (chunks) => writeFile(path, chunks, options));
  return { warnings: [...all[0]!.warnings, ...warnings.map(word)] };
}
