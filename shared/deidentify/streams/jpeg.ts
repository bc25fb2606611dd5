// A JPEG (T.81) or JPEG-LS (T.87) stream with nothing but what a decoder needs.
import { concatBytes, latin1 } from '../../bytes';
import { InputError } from '../../errors';

const MARKER = { start: 0xd8, end: 0xd9, scan: 0xda, jfif: 0xe0, colourTransform: 0xe8, adobe: 0xee } as const;

const isRestart = (marker: number) => marker >= 0xd0 && marker <= 0xd7;
/** Frame and scan headers, tables, and the parameters of JPEG-LS. */
const isCoding = (marker: number) => (marker >= 0xc0 && marker <= 0xdf) || marker === 0xf7 || marker === 0xf8;
const segmentOf = (marker: number, content: Uint8Array) =>
  concatBytes([Uint8Array.of(0xff, marker, 0, content.length + 2), content]);

/** Three application segments decide the colours. They keep their fixed fields, and JFIF loses its thumbnail. */
function neededPart(marker: number, content: Uint8Array): Uint8Array | undefined {
  const name = latin1(content.subarray(0, 5));
  if (marker === MARKER.jfif && name === 'JFIF\0') {
    return segmentOf(marker, concatBytes([content.subarray(0, 12), new Uint8Array(2)]));
  }
  if (marker === MARKER.adobe && name === 'Adobe') return segmentOf(marker, content.subarray(0, 12));
  const isTransform = marker === MARKER.colourTransform && name.startsWith('mrfx');
  return isTransform ? segmentOf(marker, content.subarray(0, 5)) : undefined;
}

/** In coded data, 0xFF is followed by a byte under 0x80, or by a restart marker. */
function nextMarker(stream: Uint8Array, from: number): number {
  for (let at = stream.indexOf(0xff, from); at >= 0; at = stream.indexOf(0xff, at + 1)) {
    const marker = stream[at + 1] ?? 0;
    if (marker >= 0x80 && marker !== 0xff && !isRestart(marker)) return at;
  }
  throw new InputError('its JPEG data has no end');
}

export const isJpeg = (stream: Uint8Array): boolean => stream[0] === 0xff && stream[1] === MARKER.start;

/** Without comments, EXIF data and thumbnails, wherever they lie, and without what follows the end of the image. */
export function stripJpeg(stream: Uint8Array): Uint8Array[] {
  const kept = [stream.subarray(0, 2)];
  for (let at = nextMarker(stream, 2); ;) {
    const marker = stream[at + 1]!;
    if (marker === MARKER.end) return [...kept, stream.subarray(at, at + 2)];
    const length = marker === MARKER.start ? 0 : 256 * (stream[at + 2] ?? 0) + (stream[at + 3] ?? 0);
    const end = at + 2 + length;
    const next = nextMarker(stream, end);
    const part = isCoding(marker)
      ? stream.subarray(at, marker === MARKER.scan ? next : end)
      : neededPart(marker, stream.subarray(at + 4, end));
    if (part && marker !== MARKER.start) kept.push(part);
    at = next;
  }
}
