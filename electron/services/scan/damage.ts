// Damage that a scan can see without reading pixels, or by reading those of a few suspect files.
import { type ByteSource, viewOf } from '../../../shared/bytes';
import { groupBy, rangeOf } from '../../../shared/collections';
import type { InstanceHeader } from '../../../shared/dicom/header';
import { ITEM } from '../../../shared/dicom/parse';
import { bitsPerFrame, type PixelLayout } from '../../../shared/dicom/pixels/layout';
import { DEFLATED_LITTLE_ENDIAN } from '../../../shared/dicom/transfer-syntaxes';
import { cross, dot } from '../../../shared/geometry/vector';
import { seriesKeyOf } from '../../../shared/series/series';
import { withDicomFile } from '../files/dicom-file';

export const CUT_SHORT = 'the pixel data is cut short';
export const FILE_OF_ZEROS = 'it holds only zeros, among DICOM files; it may be a slice that was not copied';
export const SLICE_OF_ZEROS = 'its pixels are all zero, unlike those of the slices around it; it may be damaged';

const CHUNK_BYTES = 2 ** 16;
const MIDDLE_BYTES = 2 ** 11;

function areZeros(bytes: Uint8Array, from = 0): boolean {
  for (let at = from; at < bytes.length; at++) if (bytes[at] !== 0) return false;
  return true;
}

export function holdsOnlyZeros(source: ByteSource, start = 0, end = source.size): boolean {
  for (let offset = start; offset < end; offset += CHUNK_BYTES) {
    if (!areZeros(source.read(offset, Math.min(CHUNK_BYTES, end - offset)))) return false;
  }
  return end > start;
}

/** `start` is the beginning of the body that the layout counts in. */
export function startsBlank(start: Uint8Array, { encapsulated, frameCount, offset }: PixelLayout): boolean {
  return !encapsulated && frameCount === 1 && areZeros(start, offset);
}

/** Images with a blank margin start with zeros too, but have values in the middle. */
export function hasBlankMiddle(source: ByteSource, layout: PixelLayout): boolean {
  if (layout.transferSyntaxUid === DEFLATED_LITTLE_ENDIAN) return true;
  const frameBytes = Math.floor(bitsPerFrame(layout) / 8);
  const size = Math.min(MIDDLE_BYTES, frameBytes);
  return areZeros(source.read(layout.offset + Math.floor((frameBytes - size) / 2), size));
}

/** Whether a fragment that begins in `start` ends beyond the file. Other cuts come out when a frame is decoded. */
export function isCutShort(start: Uint8Array, { encapsulated, offset }: PixelLayout, size: number): boolean {
  if (!encapsulated) return false;
  const view = viewOf(start);
  for (let at = offset; at + 8 <= start.length;) {
    if (view.getUint16(at, true) * 0x10000 + view.getUint16(at + 2, true) !== ITEM) break;
    at += 8 + view.getUint32(at + 4, true);
    if (at > size) return true;
  }
  return false;
}

type Slice = InstanceHeader & { readonly path: string };

function offsetOf({ image }: Slice): number {
  const placement = image?.frames[0]!.placement;
  return placement ? dot(placement.position, cross(placement.across, placement.down)) : NaN;
}

function isBlank({ path, image }: Slice): boolean {
  const { layout } = image!;
  try {
    return withDicomFile(path, ({ body }) =>
      holdsOnlyZeros(body, layout.offset, layout.offset + Math.floor(bitsPerFrame(layout) / 8)),
    );
  } catch {
    return false;
  }
}

/**
 * Masks and maps have blank slices of their own, and so do the ends of a volume. So a slice counts only if it lies
 * between others, in a series whose slices mostly have values in their first or middle rows.
 */
export function slicesOfZeros<File extends Slice>(files: readonly File[], seemingBlank: ReadonlySet<File>): File[] {
  if (seemingBlank.size === 0) return [];
  return [...groupBy(files, seriesKeyOf).values()].flatMap((series) => {
    const suspects = series.filter((file) => seemingBlank.has(file));
    if (suspects.length === 0 || 2 * suspects.length > series.length) return [];
    const [low, high] = rangeOf(series.filter((file) => !seemingBlank.has(file)).map(offsetOf));
    return suspects.filter((file) => offsetOf(file) > low && offsetOf(file) < high && isBlank(file));
  });
}
