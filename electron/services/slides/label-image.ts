// Reads a label image of one plane: PNG, TIFF, NumPy, NRRD or NIfTI, known by its content.
import { concatBytes, latin1, swapBytes, viewOf } from '../../../shared/bytes';
import { InputError, messageOf } from '../../../shared/errors';
import { bytesPerVoxel, type VoxelType } from '../../../shared/formats/volume';
import { SCALAR_ARRAYS, scalarsFrom } from '../../../shared/scalars';
import type { LabelImage } from '../../../shared/slide/trace';
import { withFileSource } from '../files/file-source';
import { isLabelFile, openVolumeFile } from '../volume-files/label-file';

const MAX_PIXELS = 2 ** 28;
const MAX_FILE_BYTES = 2 ** 31 - 1;

function checkSize(columns: number, rows: number): void {
  if (!(columns * rows <= MAX_PIXELS)) {
    throw new InputError(`its ${columns} × ${rows} pixels are over the limit of 16384 × 16384`);
  }
}

const notFlat = (shape: readonly number[]) => new InputError(`it is ${shape.join(' × ')}; a label image has one plane`);

function valuesOf(bytes: Uint8Array, type: VoxelType, littleEndian: boolean, count: number): ArrayLike<number> {
  if (bytes.length < count * bytesPerVoxel(type)) throw new InputError('the file is cut short');
  const own = bytes.subarray(0, count * bytesPerVoxel(type));
  if (type !== 'int64' && type !== 'uint64') return scalarsFrom(own, type, littleEndian);
  const view = viewOf(littleEndian ? own : swapBytes(own, 8));
  const values = new Uint32Array(count);
  for (let at = 0; at < count; at++) {
    if (view.getUint32(8 * at + 4, true) !== 0) throw new InputError('it holds a label that does not fit in 32 bits');
    values[at] = view.getUint32(8 * at, true);
  }
  return values;
}

function readNpy(bytes: Uint8Array): LabelImage {
  const start = bytes[6] === 1 ? 10 : 12;
  const end = start + (start === 10 ? viewOf(bytes).getUint16(8, true) : viewOf(bytes).getUint32(8, true));
  const header = latin1(bytes, start, Math.min(end, 4096, bytes.length));
  const [, order, kind = '', size] = /'descr':\s*'([<>|=])([buif])(\d)'/.exec(header) ?? [];
  const type = `${{ i: 'int', f: 'float' }[kind] ?? 'uint'}${8 * Number(size)}` as VoxelType;
  if (!(type in SCALAR_ARRAYS) && !/int64$/.test(type)) throw new InputError('its array is not one of plain numbers');
  const shape = /'shape':\s*\(([^)]*)\)/.exec(header)?.[1]?.match(/\d+/g)?.map(Number) ?? [];
  const sides = shape.length > 2 ? shape.filter((side) => side !== 1) : shape;
  if (sides.length !== 2) throw notFlat(shape);
  const [rows, columns] = sides as [number, number];
  checkSize(columns, rows);
  const values = valuesOf(bytes.subarray(end), type, order !== '>', rows * columns);
  if (!/'fortran_order':\s*True/.test(header)) return { columns, rows, values };
  const turned = new Float64Array(values.length);
  for (let at = 0; at < turned.length; at++) turned[at] = values[(at % columns) * rows + Math.floor(at / columns)]!;
  return { columns, rows, values: turned };
}

/** Each colour is a value, and a grey one is its grey. What is transparent is background. */
function joinChannels(samples: ArrayLike<number>, channels: number, hasAlpha: boolean): ArrayLike<number> {
  if (channels === 1) return samples;
  const values = new Uint32Array(samples.length / channels);
  const next = channels > 2 ? 1 : 0;
  let isGrey = true;
  for (let at = 0; at < samples.length && isGrey; at += channels)
    isGrey = samples[at] === samples[at + next] && samples[at] === samples[at + 2 * next];
  if (!isGrey && !(samples instanceof Uint8Array)) throw new InputError('its colours have more than 8 bits');
  for (let at = 0, from = 0; at < values.length; at++, from += channels) {
    if (hasAlpha && samples[from + channels - 1] === 0) continue;
    values[at] = isGrey ? samples[from]! : (samples[from]! << 16) | (samples[from + 1]! << 8) | samples[from + 2]!;
  }
  return values;
}

async function readPng(bytes: Uint8Array): Promise<LabelImage> {
  checkSize(viewOf(bytes).getUint32(16), viewOf(bytes).getUint32(20));
  const { width: columns, height: rows, data, depth, channels } = (await import('fast-png')).decode(bytes);
  if (depth >= 8) return { columns, rows, values: joinChannels(data, channels, channels % 2 === 0) };
  const rowBits = 8 * Math.ceil((columns * depth) / 8);
  const values = new Uint8Array(columns * rows).map((_, at) => {
    const bit = Math.floor(at / columns) * rowBits + (at % columns) * depth;
    return (data[Math.floor(bit / 8)]! >> (8 - depth - (bit % 8))) & ((1 << depth) - 1);
  });
  return { columns, rows, values };
}

async function readTiff(bytes: Uint8Array): Promise<LabelImage> {
  const tiff = await (await import('geotiff')).fromArrayBuffer(bytes.buffer as ArrayBuffer);
  const image = await tiff.getImage();
  const [columns, rows, channels] = [image.getWidth(), image.getHeight(), image.getSamplesPerPixel()];
  checkSize(columns, rows);
  // Smaller pages are a pyramid.
  const pages = await tiff.getImageCount();
  if (pages > 1 && (await tiff.getImage(1)).getWidth() === columns) throw notFlat([pages, rows, columns]);
  if (channels === 2 || channels > 4) throw notFlat([rows, columns, channels]);
  const samples = (await image.readRasters({ interleave: true })) as ArrayLike<number>;
  return { columns, rows, values: joinChannels(samples, channels, channels === 4) };
}

/** By its rows and columns: the positions that such a file states are the patient's, and mean nothing on a slide. */
async function readVolume(path: string): Promise<LabelImage> {
  const { header, voxels } = openVolumeFile(path);
  const [columns, rows, slices] = header.lattice.size;
  if (slices * header.layers > 1) throw notFlat([columns, rows, slices * header.layers]);
  checkSize(columns, rows);
  const chunks: Uint8Array[] = [];
  let wanted = columns * rows * bytesPerVoxel(header.type);
  for await (const chunk of voxels()) {
    chunks.push(chunk);
    if ((wanted -= chunk.length) <= 0) break;
  }
  return { columns, rows, values: valuesOf(concatBytes(chunks), header.type, header.littleEndian, columns * rows) };
}

const READERS = [
  ['PNG', /^\x89PNG/, readPng],
  ['TIFF', /^(II[*+]|MM.[*+])/, readTiff],
  ['NumPy', /^\x93NUMPY/, readNpy],
] as const;

/** Undefined if it is of none of these formats. */
export async function readLabelImage(path: string): Promise<LabelImage | undefined> {
  if (isLabelFile(path)) return readVolume(path);
  const first = withFileSource(path, (source) => latin1(source.read(0, 8)));
  const [name, , read] = READERS.find(([, signature]) => signature.test(first)) ?? [];
  if (!read) return undefined;
  const bytes = withFileSource(path, (source) => {
    if (source.size > MAX_FILE_BYTES) throw new InputError('it is over the limit of 2 GiB');
    return source.read(0, source.size);
  });
  try {
    return await read(bytes);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`this ${name} file cannot be read: ${messageOf(error)}`);
  }
}
