// An RLE frame (PS3.5 annex G) without the bytes that no decoder reads.
import { viewOf } from '../../bytes';
import type { FrameFormat } from '../../dicom/pixels/layout';
import { InputError } from '../../errors';

const HEADER_BYTES = 64;
const MAX_SEGMENTS = 15;

/** How much of a segment it takes to give one byte for each pixel. */
function usedLength(segment: Uint8Array, pixels: number): number {
  let at = 0;
  for (let decoded = 0; decoded < pixels && at < segment.length;) {
    const code = segment[at++]!;
    if (code === 128) continue;
    decoded += code < 128 ? code + 1 : 257 - code;
    at += code < 128 ? code + 1 : 1;
  }
  return at;
}

export function stripRle(frame: Uint8Array, format: FrameFormat): Uint8Array[] {
  const count = format.samplesPerPixel * Math.ceil(format.bitsAllocated / 8);
  const stated = viewOf(frame);
  if (frame.length < HEADER_BYTES || count > MAX_SEGMENTS || stated.getUint32(0, true) !== count) {
    throw new InputError('its RLE header is damaged');
  }
  const header = new Uint8Array(HEADER_BYTES);
  const kept: Uint8Array[] = [header];
  viewOf(header).setUint32(0, count, true);
  for (let index = 0, offset = HEADER_BYTES; index < count; index++) {
    const end = index + 1 < count ? stated.getUint32(8 + 4 * index, true) : frame.length;
    const segment = frame.subarray(stated.getUint32(4 + 4 * index, true), end);
    const used = segment.subarray(0, usedLength(segment, format.rows * format.columns));
    viewOf(header).setUint32(4 + 4 * index, offset, true);
    kept.push(used, new Uint8Array(used.length % 2));
    offset += used.length + (used.length % 2);
  }
  return kept;
}
