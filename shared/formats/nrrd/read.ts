// Reads an NRRD header: what the voxels are, and where they are stored.
import { InputError } from '../../errors';
import { UNSCALED } from '../../rescale';
import { quoted } from '../../text';
import { bytesPerVoxel, checkSize, stepsOfPlane, type VolumeHeader, type VoxelType } from '../volume';
import { readFields } from './fields';
import { readSpace } from './space';
import { NRRD_TYPES } from './types';

type Fields = ReadonlyMap<string, string>;
type Encoding = 'raw' | 'gzip' | 'text';

export interface NrrdHeader {
  /** Voxels in text are described as the doubles that they are parsed into. */
  readonly volume: VolumeHeader;
  readonly encoding: Encoding;
  /** A detached header's data, relative to the header's folder. */
  readonly dataFile?: string;
  readonly dataOffset: number;
  /** Lines to pass over before decoding, and bytes after it; -1 bytes means that the voxels end the file. */
  readonly lineSkip: number;
  readonly byteSkip: number;
  readonly keyValues: ReadonlyMap<string, string>;
}

const ENCODINGS = new Map<string, Encoding>([
  ['raw', 'raw'],
  ['gzip', 'gzip'],
  ['gz', 'gzip'],
  ['ascii', 'text'],
  ['text', 'text'],
  ['txt', 'text'],
]);

function required(fields: Fields, name: string): string {
  const value = fields.get(name);
  if (!value) throw new InputError(`its header has no "${name}"`);
  return value.toLowerCase().replace(/\s+/g, ' ');
}

function readType(fields: Fields): VoxelType {
  const name = required(fields, 'type');
  const type = (Object.keys(NRRD_TYPES) as VoxelType[]).find((known) => NRRD_TYPES[known].includes(name));
  if (!type) throw new InputError(`its type ${quoted(name)} is not a kind of number`);
  return type;
}

function isLittleEndian(fields: Fields): boolean {
  const endian = required(fields, 'endian');
  if (endian !== 'little' && endian !== 'big')
    throw new InputError(`its endian is ${quoted(endian)}, not little or big`);
  return endian === 'little';
}

function readSizes(fields: Fields): number[] {
  const text = required(fields, 'sizes');
  const dimension = required(fields, 'dimension');
  if (!/^[\d ]+$/.test(text) || text.split(' ').length !== Number(dimension)) {
    throw new InputError(`its sizes ${quoted(text)} do not fit its dimension ${quoted(dimension)}`);
  }
  return text.split(' ').map(Number);
}

function readVolume(fields: Fields, encoding: Encoding): VolumeHeader {
  const sizes = readSizes(fields);
  const { origin, directions, warnings, placeless } = readSpace(fields, sizes.length);
  if (directions.length !== sizes.length) {
    throw new InputError(`it has ${sizes.length} axes, but ${directions.length} space directions`);
  }
  if (/color/i.test(fields.get('kinds') ?? '')) throw new InputError('it holds colours, not one number a voxel');
  const [across, down, through, ...more] = directions.filter((direction) => direction !== undefined);
  const [columns = 1, rows = 1, slices = 1] = sizes.filter((_, axis) => directions[axis]);
  const [layerAxis, ...others] = [...sizes.keys()].filter((axis) => !directions[axis] && sizes[axis] !== 1);
  const amidSpace = layerAxis !== undefined && layerAxis > 0 && directions.slice(layerAxis).some(Boolean);
  if (!across || !down || more.length > 0 || others.length > 0 || amidSpace) {
    throw new InputError('it must have two or three spatial axes, and at most one other, first or last');
  }
  const stored = readType(fields);
  return checkSize({
    lattice: {
      size: [columns, rows, slices],
      origin,
      steps: through ? [across, down, through] : stepsOfPlane(across, down),
    },
    flat: !through,
    placeless,
    layers: layerAxis === undefined ? 1 : sizes[layerAxis]!,
    interleaved: layerAxis === 0,
    type: encoding === 'text' ? 'float64' : stored,
    littleEndian: encoding === 'text' || bytesPerVoxel(stored) === 1 || isLittleEndian(fields),
    rescale: UNSCALED,
    warnings,
  });
}

function readSkip(fields: Fields, name: string, least: number): number {
  const text = fields.get(name.replace(' ', '')) ?? '0';
  const skip = Number(text);
  if (!Number.isSafeInteger(skip) || skip < least) throw new InputError(`its ${name} ${quoted(text)} is not usable`);
  return skip;
}

/** `bytes` is the whole file, or its first MAX_NRRD_HEADER_BYTES. */
export function readNrrdHeader(bytes: Uint8Array): NrrdHeader {
  const { fields, keyValues, dataOffset } = readFields(bytes);
  const dataFile = fields.get('datafile');
  if (!dataFile && dataOffset === undefined) throw new InputError('the file is cut short in its header');
  if (dataFile && /^LIST\b|%\d*d/.test(dataFile))
    throw new InputError('data spread over several files is not supported');
  const encodingName = required(fields, 'encoding');
  const encoding = ENCODINGS.get(encodingName);
  if (!encoding) throw new InputError(`its encoding ${quoted(encodingName)} is not supported; raw, gzip and ascii are`);
  return {
    volume: readVolume(fields, encoding),
    encoding,
    dataFile: dataFile || undefined,
    dataOffset: dataFile ? 0 : dataOffset!,
    lineSkip: readSkip(fields, 'line skip', 0),
    byteSkip: readSkip(fields, 'byte skip', encoding === 'raw' ? -1 : 0),
    keyValues,
  };
}
