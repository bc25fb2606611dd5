// A JPEG 2000 code stream (T.800 annex A), or the JP2 file around one (annex I), with nothing but what a decoder needs.
import { concatBytes, latin1, viewOf } from '../../bytes';
import { InputError } from '../../errors';
import { stripIccProfile } from './icc-profile';

const MARKER = { start: 0xff4f, comment: 0xff64, tile: 0xff90, packet: 0xff91, data: 0xff93, end: 0xffd9 } as const;
/** Sizes, styles, quantisation and lengths, with those of Part 2 and of HTJ2K. */
const isCoding = (marker: number) =>
  (marker >= 0xff50 && marker <= 0xff63) || (marker >= 0xff70 && marker <= 0xff79) || marker === MARKER.tile;
const HEADER_BOXES = ['ihdr', 'bpcc', 'colr', 'pclr', 'cmap', 'cdef'];

const ascii = (text: string) => Uint8Array.from(text, (letter) => letter.charCodeAt(0));
const damaged = () => new InputError('its JPEG 2000 data is damaged');

/** The last tile-part may leave its length open. A packet's number is the only other place for these two bytes. */
function findEnd(view: DataView, from: number): number {
  let at = from;
  while (view.getUint16(at) !== MARKER.end) at += view.getUint16(at) === MARKER.packet ? 6 : 1;
  return at;
}

/** Within a tile-part a segment keeps its length, since other segments count the tile-part's bytes. */
function blankComment(length: number): Uint8Array {
  if (length < 6) throw damaged();
  const blank = new Uint8Array(length).fill(0x20);
  blank.set([0xff, MARKER.comment & 0xff, (length - 2) >> 8, (length - 2) & 0xff, 0, 1]);
  return blank;
}

function stripCodeStream(stream: Uint8Array): Uint8Array[] {
  const view = viewOf(stream);
  if (view.getUint16(0) !== MARKER.start) throw damaged();
  const kept = [stream.subarray(0, 2)];
  let tilePart: { start: number; length: number } | undefined;
  for (let at = 2, end; ; at = end) {
    const marker = view.getUint16(at);
    if (marker === MARKER.end) return [...kept, stream.subarray(at, at + 2)];
    if (marker === MARKER.tile) tilePart = { start: at, length: view.getUint32(at + 6) };
    if (marker !== MARKER.data) end = at + 2 + view.getUint16(at + 2);
    else if (tilePart) end = tilePart.length > 0 ? tilePart.start + tilePart.length : findEnd(view, at);
    else throw damaged();
    if (marker < 0xff00 || end < at + 2) throw damaged();
    if (isCoding(marker) || marker === MARKER.data) kept.push(stream.subarray(at, end));
    else if (tilePart) kept.push(blankComment(end - at));
  }
}

function* boxesIn(bytes: Uint8Array): Generator<{ type: string; content: Uint8Array }> {
  const view = viewOf(bytes);
  for (let at = 0; at < bytes.length;) {
    const stated = view.getUint32(at);
    const length = stated === 1 ? Number(view.getBigUint64(at + 8)) : stated || bytes.length - at;
    if (length < 8) throw damaged();
    const type = latin1(bytes.subarray(at + 4, at + 8));
    // Writers misstate the length of the code stream, which has its own end.
    yield { type, content: bytes.subarray(at + (stated === 1 ? 16 : 8), type === 'jp2c' ? undefined : at + length) };
    at += length;
  }
}

function boxOf(type: string, parts: readonly Uint8Array[]): Uint8Array {
  const box = concatBytes([new Uint8Array(4), ascii(type), ...parts]);
  viewOf(box).setUint32(0, box.length);
  return box;
}

function stripFile(file: Uint8Array): Uint8Array[] {
  const kept = [boxOf('jP  ', [ascii('\r\n\x87\n')]), boxOf('ftyp', [ascii('jp2 \0\0\0\0jp2 ')])];
  for (const { type, content } of boxesIn(file)) {
    if (type === 'jp2c') return [...kept, boxOf(type, stripCodeStream(content))];
    if (type !== 'jp2h') continue;
    const headers = [...boxesIn(content)].filter((box) => HEADER_BOXES.includes(box.type));
    const stripped = headers.map((box) => {
      const holdsProfile = box.type === 'colr' && box.content[0] !== 1;
      const { content: own } = box;
      return boxOf(box.type, holdsProfile ? [own.subarray(0, 3), stripIccProfile(own.subarray(3))] : [own]);
    });
    kept.push(boxOf(type, stripped));
  }
  throw damaged();
}

/** Without comments and boxes of metadata, wherever they lie, and without what follows the end of the code stream. */
export function stripJpeg2000(stream: Uint8Array): Uint8Array[] {
  try {
    return latin1(stream.subarray(4, 8)) === 'jP  ' ? stripFile(stream) : stripCodeStream(stream);
  } catch (error) {
    // A DataView refuses to read past its end.
    throw error instanceof RangeError ? damaged() : error;
  }
}
