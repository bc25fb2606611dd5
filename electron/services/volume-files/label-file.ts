// Opens an NRRD or NIfTI file of labels, known by its content.
import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { constants, gunzipSync } from 'node:zlib';
import type { ByteSource } from '../../../shared/bytes';
import type { Origin } from '../../../shared/document/origin';
import { InputError } from '../../../shared/errors';
import { collectLabels, type LabelVolume } from '../../../shared/formats/labels/collect';
import { collectFractions, mayHoldFractions } from '../../../shared/formats/labels/collect-fractions';
import { isNifti, readNiftiHeader } from '../../../shared/formats/nifti/read';
import { isNrrd, MAX_NRRD_HEADER_BYTES } from '../../../shared/formats/nrrd/fields';
import { readNrrdHeader } from '../../../shared/formats/nrrd/read';
import { type NamedLabel, readSlicerSegments } from '../../../shared/formats/nrrd/slicer-segments';
import { parseTextVoxels } from '../../../shared/formats/nrrd/text-voxels';
import { volumeBytes, type VolumeHeader } from '../../../shared/formats/volume';
import { blameFile, FileError } from '../files/file-errors';
import { withFileSource } from '../files/file-source';
import { gunzipChunks, readChunks, skipBytes, skipLines } from '../files/streams';

/** Enough for a NIfTI header, even after gzip's own. */
const FIRST_BYTES = 2048;

export interface LabelFile extends LabelVolume {
  readonly path: string;
  /** Differs from `path` if the header is detached. */
  readonly dataPath: string;
  readonly names: readonly NamedLabel[];
  /** Present for an RT Structure Set. */
  readonly origin?: Origin;
}

export interface Opened {
  readonly header: VolumeHeader;
  readonly dataPath: string;
  readonly names: readonly NamedLabel[];
  readonly voxels: () => AsyncIterable<Uint8Array>;
}

const isGzip = (bytes: Uint8Array) => bytes[0] === 0x1f && bytes[1] === 0x8b;

/** The size and first bytes of the file that holds the voxels. A fault in it is told as one of the header's. */
function peekData(path: string, dataPath: string): { size: number; first: Uint8Array } {
  try {
    return withFileSource(dataPath, (source) => ({ size: source.size, first: source.read(0, 2) }));
  } catch (error) {
    throw error instanceof FileError ? new FileError(path, `its data file ${error.message}`) : error;
  }
}

function openNrrd(path: string, source: ByteSource): Opened {
  const nrrd = readNrrdHeader(source.read(0, MAX_NRRD_HEADER_BYTES));
  const { volume, encoding, byteSkip } = nrrd;
  const dataPath = nrrd.dataFile ? resolve(dirname(path), nrrd.dataFile) : path;
  const { size } = peekData(path, dataPath);
  const voxels = () => {
    if (byteSkip < 0) return readChunks(dataPath, Math.max(nrrd.dataOffset, size - volumeBytes(volume)));
    const stored = skipLines(readChunks(dataPath, nrrd.dataOffset), nrrd.lineSkip);
    const decoded = skipBytes(encoding === 'gzip' ? gunzipChunks(stored) : stored, byteSkip);
    return encoding === 'text' ? parseTextVoxels(decoded) : decoded;
  };
  return { header: volume, dataPath, names: readSlicerSegments(nrrd.keyValues), voxels };
}

function imageBeside(headerPath: string): string {
  const stem = headerPath.replace(/\.hdr(\.gz)?$/i, '');
  return ['.img', '.img.gz', '.IMG'].map((ending) => stem + ending).find(existsSync) ?? `${stem}.img`;
}

function openNifti(path: string, first: Uint8Array): Opened {
  const { volume, detached, dataOffset } = readNiftiHeader(first);
  const dataPath = detached ? imageBeside(path) : path;
  const data = peekData(path, dataPath);
  // Bare voxels can happen to start like gzip.
  const gzipped = isGzip(data.first) && !(detached && data.size === dataOffset + volumeBytes(volume));
  const voxels = () =>
    gzipped ? skipBytes(gunzipChunks(readChunks(dataPath, 0)), dataOffset) : readChunks(dataPath, dataOffset);
  return { header: volume, dataPath, names: [], voxels };
}

const unzipStart = (stored: Uint8Array) =>
  isGzip(stored) ? gunzipSync(stored, { finishFlush: constants.Z_SYNC_FLUSH }) : stored;

/** Whether it starts like one. */
export function isLabelFile(path: string): boolean {
  try {
    const first = unzipStart(withFileSource(path, (source) => source.read(0, FIRST_BYTES)));
    return isNrrd(first) || isNifti(first);
  } catch {
    return false;
  }
}

export function stemOf(path: string): string {
  return basename(path).replace(/(\.seg)?\.(nrrd|nhdr|nii|hdr)(\.gz)?$/i, '');
}

function open(path: string, source: ByteSource): Opened {
  const stored = source.read(0, FIRST_BYTES);
  if (isNrrd(stored)) return openNrrd(path, source);
  const first = unzipStart(stored);
  if (isNifti(first)) return openNifti(path, first);
  if (stored.length === 0) throw new InputError('the file is empty');
  if (isNrrd(first)) throw new InputError('an NRRD file that is gzipped as a whole; unpack it first');
  throw new InputError(`not an NRRD or NIfTI file${/\.(img|raw)(\.gz)?$/i.test(path) ? '; give its header' : ''}`);
}

export interface LabelOptions {
  /** Values between 0 and 1 are read as such, instead of being refused. */
  readonly fractions?: boolean;
  /** A file without a position is not refused, since its size may place it. */
  readonly placeless?: boolean;
}

/** Reads the header; the voxels are read when they are asked for. */
export function openVolumeFile(path: string, { placeless }: LabelOptions = {}): Opened {
  const opened = withFileSource(path, (source) => open(path, source));
  if (opened.header.placeless && !placeless) throw new FileError(path, opened.header.placeless);
  return opened;
}

export async function readLabelFile(path: string, { fractions, placeless }: LabelOptions = {}): Promise<LabelFile> {
  const { header, dataPath, names, voxels } = openVolumeFile(path, { placeless });
  try {
    const fractional = fractions && mayHoldFractions(header) ? await collectFractions(header, voxels()) : undefined;
    return { ...(fractional ?? (await collectLabels(header, voxels()))), path, dataPath, names };
  } catch (error) {
    throw blameFile(path, error);
  }
}
