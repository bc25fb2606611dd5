// Lists the entries of a zip archive (PKWARE APPNOTE 4.3), zip64 included. The libraries for this are either
// asynchronous or want the whole archive in memory, and a scan is neither.
import { type ByteSource, latin1, viewOf } from '../bytes';
import { InputError } from '../errors';

export const MAX_ZIP_ENTRIES = 1_000_000;
export const MAX_ZIP_DIRECTORY_BYTES = 2 ** 27;
export const MAX_ZIP_UNPACKED_BYTES = 2 ** 38;
/** Archives within archives, counting the outermost. */
export const MAX_ZIP_DEPTH = 4;

const [LOCAL, CENTRAL, END, END_64, LOCATOR_64] = [0x04034b50, 0x02014b50, 0x06054b50, 0x06064b50, 0x07064b50];
const [LOCAL_BYTES, CENTRAL_BYTES, END_BYTES, END_64_BYTES, LOCATOR_BYTES] = [30, 46, 22, 56, 20];
const MAX_COMMENT_BYTES = 0xffff;
const IN_ZIP64 = 0xffffffff;

export interface ZipEntry {
  /** 0 is stored, 8 Deflate and 9 Deflate64. */
  readonly method: number;
  readonly encrypted: boolean;
  readonly crc: number;
  readonly packedSize: number;
  readonly size: number;
  readonly headerOffset: number;
}

export class ZipLimitError extends InputError {}

const damaged = () => new InputError('the zip archive is damaged');
const uint64 = (view: DataView, at: number) => Number(view.getBigUint64(at, true));

function record(source: ByteSource, offset: number, length: number, signature: number): DataView | undefined {
  const view = offset >= 0 && offset + length <= source.size ? viewOf(source.read(offset, length)) : undefined;
  return view?.byteLength === length && view.getUint32(0, true) === signature ? view : undefined;
}

export function isZip(source: ByteSource): boolean {
  return [LOCAL, END].some((signature) => record(source, 0, 4, signature));
}

function findDirectory(source: ByteSource): { count: number; size: number; offset: number } {
  const tailOffset = Math.max(0, source.size - END_BYTES - MAX_COMMENT_BYTES);
  const tail = viewOf(source.read(tailOffset, source.size - tailOffset));
  let at = tail.byteLength - END_BYTES;
  while (at >= 0 && tail.getUint32(at, true) !== END) at--;
  if (at < 0) throw new InputError('the zip archive is cut short');
  const locator = record(source, tailOffset + at - LOCATOR_BYTES, LOCATOR_BYTES, LOCATOR_64);
  const end64 = locator && record(source, uint64(locator, 8), END_64_BYTES, END_64);
  if (end64 ? end64.getUint32(16, true) : tail.getUint16(at + 4, true)) {
    throw new InputError('the zip archive is one of several parts; join them first');
  }
  if (end64) return { count: uint64(end64, 32), size: uint64(end64, 40), offset: uint64(end64, 48) };
  return {
    count: tail.getUint16(at + 10, true),
    size: tail.getUint32(at + 12, true),
    offset: tail.getUint32(at + 16, true),
  };
}

/** The zip64 field holds, in order, those of the values that did not fit. */
function widen(values: number[], extra: DataView): number[] {
  for (let at = 0; at + 4 <= extra.byteLength; at += 4 + extra.getUint16(at + 2, true)) {
    if (extra.getUint16(at, true) !== 1) continue;
    let next = at - 4;
    return values.map((value) => {
      if (value !== IN_ZIP64) return value;
      if ((next += 8) + 8 > extra.byteLength) throw damaged();
      return uint64(extra, next);
    });
  }
  return values;
}

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** A name that cannot lead out of the archive, whatever the entry calls itself. Empty for a folder. */
function safeName(bytes: Uint8Array): string {
  let name: string;
  try {
    name = utf8.decode(bytes);
  } catch {
    name = latin1(bytes);
  }
  if (/[\\/]$/.test(name)) return '';
  const steps = name.split(/[\\/]/).filter((step) => step !== '' && step !== '.');
  return steps.map((step) => (step === '..' ? '__' : step.replace(/\p{Cc}/gu, '_'))).join('/') || '_';
}

/** For one archive, or for the sum of those that lie in one another. */
export function checkZipLimits(entryCount: number, unpackedBytes: number): void {
  if (entryCount > MAX_ZIP_ENTRIES)
    throw new ZipLimitError(`the zip archive has more than the limit of ${MAX_ZIP_ENTRIES} entries`);
  if (unpackedBytes > MAX_ZIP_UNPACKED_BYTES)
    throw new ZipLimitError('the zip archive unpacks to more than the limit of 256 GiB');
}

/** The files by name, with slashes between folders. Of two with one name, the second gets a number. */
export function readZipDirectory(source: ByteSource): Map<string, ZipEntry> {
  const { count, size, offset } = findDirectory(source);
  checkZipLimits(count, 0);
  if (size > MAX_ZIP_DIRECTORY_BYTES) throw new InputError("the zip archive's list is over the limit of 128 MiB");
  if (offset + size > source.size) throw damaged();
  const bytes = source.read(offset, size);
  const view = viewOf(bytes);
  const entries = new Map<string, ZipEntry>();
  let [packedTotal, unpackedTotal] = [0, 0];
  // Old writers let the count wrap at 65,536, so the list is read to its end instead.
  for (let at = 0, index = 1; at < bytes.length; index++) {
    if (at + CENTRAL_BYTES > bytes.length || view.getUint32(at, true) !== CENTRAL || index > MAX_ZIP_ENTRIES)
      throw damaged();
    const extraAt = at + CENTRAL_BYTES + view.getUint16(at + 28, true);
    const extraEnd = extraAt + view.getUint16(at + 30, true);
    const narrow = [24, 20, 42].map((field) => view.getUint32(at + field, true));
    const [unpacked = 0, packedSize = 0, headerOffset = 0] = widen(narrow, viewOf(bytes.subarray(extraAt, extraEnd)));
    // Entries that share their bytes are how a small archive is made to unpack without end.
    if ((packedTotal += packedSize) > source.size) throw new InputError('the entries of the zip archive overlap');
    checkZipLimits(index, (unpackedTotal += unpacked));
    let name = safeName(bytes.subarray(at + CENTRAL_BYTES, extraAt));
    while (entries.has(name)) name += ` (${index})`;
    const [flags, method, crc] = [
      view.getUint16(at + 8, true),
      view.getUint16(at + 10, true),
      view.getUint32(at + 16, true),
    ];
    if (name)
      entries.set(name, { method, encrypted: (flags & 1) === 1, crc, packedSize, size: unpacked, headerOffset });
    at = extraEnd + view.getUint16(at + 32, true);
  }
  return entries;
}

export function dataOffsetOf(source: ByteSource, { headerOffset, packedSize }: ZipEntry): number {
  const local = record(source, headerOffset, LOCAL_BYTES, LOCAL);
  const offset = local && headerOffset + LOCAL_BYTES + local.getUint16(26, true) + local.getUint16(28, true);
  if (!offset || offset + packedSize > source.size) throw damaged();
  return offset;
}
