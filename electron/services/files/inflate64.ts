// Deflate64, which Windows uses for large archives and Node's zlib lacks. The reader of zip.js is
// asynchronous and a scan is not, so its WebAssembly is called directly.
import { concatBytes } from '../../../shared/bytes';
import { InputError } from '../../../shared/errors';
import { CODEC_HOST } from './codec-host';

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (compiled: object) => { readonly exports: Zlib };
};

interface Zlib {
  readonly memory: { readonly buffer: ArrayBuffer };
  malloc(bytes: number): number;
  inflate9_new(): number;
  inflate9_init_raw(stream: number): number;
  /** Gives zlib's status in the top byte, and below it how many bytes were written. */
  inflate9_process(stream: number, from: number, length: number, to: number, room: number, flush: number): number;
  inflate9_last_consumed(stream: number): number;
  inflate9_end(stream: number): number;
}

const BUFFER_BYTES = 2 ** 16;
const STREAM_END = 1;
/** zlib's way of saying that it needs more input. */
const BUFFER_ERROR = -5;

const damaged = () => new InputError('the compressed data is damaged');

let loaded: { readonly zlib: Zlib; readonly input: number; readonly output: number } | undefined;

function load(): NonNullable<typeof loaded> {
  const zlib = new WebAssembly.Instance(new WebAssembly.Module(CODEC_HOST.readWasm('zlib.wasm'))).exports;
  return { zlib, input: zlib.malloc(BUFFER_BYTES), output: zlib.malloc(BUFFER_BYTES) };
}

/** Each piece is overwritten by the next. It ends with the stream or with the input, whichever comes first. */
function* piecesOf(deflated: Uint8Array): Generator<Uint8Array> {
  const { zlib, input, output } = (loaded ??= load());
  const stream = zlib.inflate9_new();
  try {
    if (zlib.inflate9_init_raw(stream) !== 0) throw new Error('Deflate64 could not be started');
    for (let offset = 0; ;) {
      const part = deflated.subarray(offset, offset + BUFFER_BYTES);
      new Uint8Array(zlib.memory.buffer).set(part, input);
      const result = zlib.inflate9_process(stream, input, part.length, output, BUFFER_BYTES, 0);
      const status = result >> 24;
      const written = result & 0xffffff;
      const consumed = zlib.inflate9_last_consumed(stream);
      if (status < 0 && status !== BUFFER_ERROR) throw damaged();
      yield new Uint8Array(zlib.memory.buffer, output, written);
      if (status === STREAM_END || written + consumed === 0) return;
      offset += consumed;
    }
  } finally {
    zlib.inflate9_end(stream);
  }
}

export function inflate64Exactly(deflated: Uint8Array, size: number): Uint8Array {
  const inflated = new Uint8Array(size);
  let filled = 0;
  for (const piece of piecesOf(deflated)) {
    if (filled + piece.length > size) throw damaged();
    inflated.set(piece, filled);
    filled += piece.length;
  }
  if (filled < size) throw damaged();
  return inflated;
}

/** What the first bytes of a stream inflate to. Undefined if that is more than `limit`. */
export function inflate64Start(deflated: Uint8Array, limit: number): Uint8Array | undefined {
  const pieces: Uint8Array[] = [];
  let length = 0;
  for (const piece of piecesOf(deflated)) {
    if ((length += piece.length) > limit) return undefined;
    pieces.push(piece.slice());
  }
  return concatBytes(pieces);
}
