// A compressed frame with its pixels as they were, and nothing else.
import { concatBytes } from '../../bytes';
import type { CodecHost } from '../../dicom/codecs/codec';
import { bitsPerFrame, type PixelLayout } from '../../dicom/pixels/layout';
import * as syntax from '../../dicom/transfer-syntaxes';
import { isJpeg, stripJpeg } from './jpeg';
import { stripJpeg2000 } from './jpeg-2000';
import { stripRle } from './rle';

/** JPEG, JPEG-LS, JPEG 2000 and HTJ2K. */
const JPEG_FAMILY = /^1\.2\.840\.10008\.1\.2\.4\.([5-8]\d|9[0-3]|20[1-3])$/;
const OTHERS = [syntax.RLE_LOSSLESS, syntax.DEFLATED_FRAMES, syntax.ENCAPSULATED_UNCOMPRESSED];

/** Not video, whose container has its own metadata and sound, nor JPEG XL or a maker's own compression. */
export const canStrip = (transferSyntaxUid: string): boolean =>
  syntax.isNativeSyntax(transferSyntaxUid) || JPEG_FAMILY.test(transferSyntaxUid) || OTHERS.includes(transferSyntaxUid);

function partsOf(frame: Uint8Array, layout: PixelLayout, host: CodecHost): Uint8Array[] {
  const length = Math.ceil(bitsPerFrame(layout) / 8);
  switch (layout.transferSyntaxUid) {
    case syntax.RLE_LOSSLESS:
      return stripRle(frame, layout);
    case syntax.ENCAPSULATED_UNCOMPRESSED:
      return [frame.subarray(0, length)];
    case syntax.DEFLATED_FRAMES:
      return [host.deflate(host.inflate(frame, length + 1).subarray(0, length))];
    default:
      return isJpeg(frame) ? stripJpeg(frame) : stripJpeg2000(frame);
  }
}

/** Of even length. Throws if the frame's structure cannot be followed to its end. */
export function stripFrame(frame: Uint8Array, layout: PixelLayout, host: CodecHost): Uint8Array {
  const parts = partsOf(frame, layout, host);
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return concatBytes([...parts, new Uint8Array(length % 2)]);
}
