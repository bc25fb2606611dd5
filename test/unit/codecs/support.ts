// Images for the codec tests, put together without the product's writer.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { CODEC_HOST } from '../../../electron/services/files/codec-host';
import { encodeFrame } from '../../../shared/dicom/pixels/coding';
import { readPixelLayout } from '../../../shared/dicom/pixels/layout';
import { readFrame } from '../../../shared/dicom/pixels/read-frame';
import { SCALAR_ARRAYS } from '../../../shared/scalars';
import { ctSlice, encodeFile, openBytes, SYNTAXES } from '../../support/hand-encoded';

export const host = CODEC_HOST;

/** Gives a function that names, or with `bytes` writes, a file in a folder which goes when the tests end. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'voxmark-codecs-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name: string, bytes?: Uint8Array) => {
    if (bytes) writeFileSync(join(folder, name), bytes);
    return join(folder, name);
  };
}

/** Whole numbers below a limit. */
export function seededRandom(seed: number) {
  let state = seed;
  return (limit: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

export function formatOf({
  rows = 21,
  columns = 23,
  bits = 16,
  bitsStored = bits,
  signed = false,
  photometric = 'MONOCHROME2',
} = {}) {
  return {
    rows,
    columns,
    samplesPerPixel: /RGB|YBR/.test(photometric) ? 3 : 1,
    photometric,
    bitsAllocated: bits,
    bitsStored,
    representation: signed ? 'signed' : 'unsigned',
    type: bits === 64 ? 'float64' : `${signed ? 'int' : 'uint'}${Math.max(8, bits)}`,
  };
}

/** Noise over the whole range, which no codec can shrink, starting with both extremes. */
export function noise(format, seed = 1) {
  const [random, span] = [seededRandom(seed), 2 ** format.bitsStored];
  const lowest = format.representation === 'signed' ? -span / 2 : 0;
  const length = format.rows * format.columns * format.samplesPerPixel;
  return SCALAR_ARRAYS[format.type].from({ length }, (_, at) => lowest + ([0, span - 1][at] ?? random(span)));
}

export function imageElements(format, frameCount = 1, ...changes) {
  return ctSlice(
    [0x00280002, 'US', format.samplesPerPixel],
    [0x00280004, 'CS', format.photometric],
    [0x00280006, 'US', format.samplesPerPixel > 1 ? 0 : undefined],
    [0x00280008, 'IS', frameCount > 1 ? frameCount : undefined],
    [0x00280010, 'US', format.rows],
    [0x00280011, 'US', format.columns],
    [0x00280100, 'US', format.bitsAllocated],
    [0x00280101, 'US', format.bitsStored],
    [0x00280102, 'US', format.bitsStored - 1],
    [0x00280103, 'US', format.representation === 'signed' ? 1 : 0],
    [0x7fe00010, 'OW', undefined],
    ...changes,
  );
}

export const bufferOf = (values) => Buffer.from(values.buffer, values.byteOffset, values.byteLength);

export function nativeFile(format, cells, frameCount = 1, ...changes) {
  const pixels = [0x7fe00010, format.bitsAllocated > 8 ? 'OW' : 'OB', bufferOf(cells)];
  return encodeFile(imageElements(format, frameCount, pixels, ...changes), SYNTAXES.explicit);
}

const item = (content) =>
  Buffer.concat([Buffer.from('feff00e0', 'hex'), bufferOf(Uint32Array.of(content.length)), content]);

export function encapsulated(fragments, offsets = []) {
  return Buffer.concat([
    Buffer.from('e07f10004f420000ffffffff', 'hex'),
    ...[bufferOf(Uint32Array.from(offsets)), ...fragments].map(item),
    Buffer.from('feffdde000000000', 'hex'),
  ]);
}

export function compressedFile(uid, elements, fragments, offsets = []) {
  return Buffer.concat([encodeFile(elements, { uid }), encapsulated(fragments, offsets)]);
}

export async function compress(samples, format, uid) {
  return Buffer.from((await encodeFrame(samples, format, uid, { host })).bytes);
}

export async function frameOf(bytes, frameIndex = 0, options = {}) {
  const file = openBytes(bytes);
  return readFrame(file.body, readPixelLayout(file), frameIndex, { host, ...options });
}
