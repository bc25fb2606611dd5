// What a codec is: it decodes or encodes one frame. docs/developers/adding-a-codec-or-command.md has an example.
import type { ScalarArray } from '../../scalars';
import type { FrameFormat, PixelLayout } from '../pixels/layout';

/** What codecs need from the platform. */
export interface CodecHost {
  /** The content of a file that `wasm-files.json` lists. */
  readWasm(name: string): Uint8Array;
  /** Undoes raw deflate. Throws an InputError if the data is damaged, or gives more than `maxBytes`. */
  inflate(deflated: Uint8Array, maxBytes: number): Uint8Array;
  deflate(bytes: Uint8Array): Uint8Array;
}

/** What a code stream says of its own samples, which take one byte each up to 8 bits, and otherwise two. */
export interface CodedSamples {
  readonly precision: number;
  readonly signed?: boolean;
  readonly lossy?: boolean;
  /** Bits above Bits Stored belong to the value, as in JPEG 2000 (PS3.5 section 8.2.4). */
  readonly overridesBitsStored?: boolean;
}

/** A frame as the codec found it. Sign, unused bits, planes and colour are put right by the caller. */
export interface DecodedFrame {
  /** Little endian; the caller may change them. Without `coded`, cells of Bits Allocated. */
  readonly bytes: Uint8Array;
  readonly coded?: CodedSamples;
  readonly planar?: boolean;
  /** Where the code stream knows better than the header. */
  readonly photometric?: string;
}

export interface EncodedFrame {
  readonly bytes: Uint8Array;
  /** If encoding changed it. */
  readonly photometric?: string;
}

/** A method returns undefined for a kind of frame that it does not handle, and throws an InputError for a bad one. */
export interface Codec {
  decode?(encoded: Uint8Array, layout: PixelLayout, host: CodecHost): Promise<DecodedFrame | undefined>;
  /** Without loss, from interleaved samples. */
  encode?(samples: ScalarArray, format: FrameFormat, host: CodecHost): Promise<EncodedFrame | undefined>;
}

export interface CodecEntry {
  readonly name: string;
  /** Transfer syntax UIDs. */
  readonly decodes: readonly string[];
  readonly encodes: readonly string[];
  /** A codec's code is loaded only when a frame needs it. */
  readonly load: () => Promise<{ codec: Codec }>;
}
