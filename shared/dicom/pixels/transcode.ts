// Rewrites a file in another transfer syntax, without loss. Only what describes the pixels changes.
import { concatBytes, memorySource } from '../../bytes';
import { InputError } from '../../errors';
import { message, type Message } from '../../messages/message';
import type { ScalarArray } from '../../scalars';
import { type DicomFile, openDicom } from '../file';
import { EditableDataSet } from '../model/data-set';
import { readDataSet } from '../model/read';
import { encodeFile } from '../model/write';
import { EXPLICIT_LITTLE_ENDIAN, isLossy, isNativeSyntax } from '../transfer-syntaxes';
import { type CodecOptions, encodeFrame, type Frame } from './coding';
import { findFrames } from './fragments';
import { type FrameFormat, type PixelLayout, readPixelLayout, samplesPerFrame } from './layout';
import { readDescribedFrame } from './read-frame';
import { cellsOf } from './samples';

const PIXEL_DATA = 0x7fe00010;
/** The Extended Offset Table, its lengths, and the total length: they describe the old fragments. */
export const FRAGMENT_TABLES = [0x7fe00001, 0x7fe00002, 0x7fe00003];
const MAX_VALUE_BYTES = 0xfffffffe;

export interface TranscodeOptions extends CodecOptions {
  readonly onProgress?: (done: number, total: number) => void;
  /** Changes each frame before it is stored. */
  readonly editFrame?: (frame: Frame, format: FrameFormat) => Frame;
}

export interface Transcoded {
  readonly chunks: Uint8Array[];
  readonly warnings: Message[];
}

/** JPEG 2000 may hold more bits than the header says, which other syntaxes would lose. */
class BeyondBitsStored extends Error {}

function checkStoredBits(samples: ScalarArray, { bitsStored, bitsAllocated, representation }: FrameFormat): void {
  if (bitsStored === bitsAllocated) return;
  const lowest = representation === 'signed' ? -(2 ** (bitsStored - 1)) : 0;
  const end = lowest + 2 ** bitsStored;
  for (let at = 0; at < samples.length; at++)
    if (samples[at]! < lowest || samples[at]! >= end) throw new BeyondBitsStored();
}

/** Overlay Bits Allocated above 1, without Overlay Data, puts the plane in the pixels' unused bits. */
function hasEmbeddedOverlay(data: EditableDataSet): boolean {
  const groups = Array.from({ length: 16 }, (_, plane) => (0x6000 + 2 * plane) * 0x10000);
  return groups.some((group) => (data.number(group + 0x100) ?? 1) > 1 && !data.has(group + 0x3000));
}

async function* framesOf(file: DicomFile, layout: PixelLayout, format: FrameFormat, options: TranscodeOptions) {
  const starts = layout.encapsulated ? findFrames(file.body, layout) : undefined;
  // Going from YBR to RGB rounds, which is harmless only after lossy compression.
  const raw = !isLossy(layout.transferSyntaxUid, '00');
  for (let frameIndex = 0; frameIndex < layout.frameCount; frameIndex++) {
    const frame = await readDescribedFrame(file.body, layout, frameIndex, { ...options, starts, raw });
    if (frame.photometric === 'YBR_PARTIAL') throw new InputError(`${layout.photometric} has no lossless equivalent`);
    checkStoredBits(frame.samples, format);
    yield options.editFrame?.(frame, format) ?? frame;
    options.onProgress?.(frameIndex + 1, layout.frameCount);
  }
}

/** Returns the photometric interpretation of what it stored. */
async function storeNative(data: EditableDataSet, frames: AsyncIterable<Frame>, format: PixelLayout): Promise<string> {
  const frameBits = samplesPerFrame(format) * format.bitsAllocated;
  const length = Math.ceil((format.frameCount * frameBits) / 8);
  if (length > MAX_VALUE_BYTES) throw new InputError('the pixel data would pass the 4 GiB that DICOM allows');
  let bytes: Uint8Array | undefined;
  let [bit, photometric] = [0, ''];
  for await (const frame of frames) {
    bytes ??= new Uint8Array(length);
    // 1-bit frames form one stream, so a byte may belong to two of them.
    const [cells, start] = [cellsOf(frame.samples, format, bit % 8), Math.floor(bit / 8)];
    cells[0]! |= bytes[start]!;
    bytes.set(cells, start);
    bit += frameBits;
    photometric = frame.photometric;
  }
  data.put({ kind: 'binary', tag: PIXEL_DATA, vr: format.bitsAllocated > 8 ? 'OW' : 'OB', bytes: bytes! });
  return photometric;
}

async function storeCompressed(
  data: EditableDataSet,
  frames: AsyncIterable<Frame>,
  format: FrameFormat,
  transferSyntaxUid: string,
  options: CodecOptions,
): Promise<string> {
  const [fragments, offsets]: [Uint8Array[], number[]] = [[], []];
  let [offset, photometric] = [0, ''];
  for await (const frame of frames) {
    const encoded = await encodeFrame(
      frame.samples,
      { ...format, photometric: frame.photometric },
      transferSyntaxUid,
      options,
    );
    if (photometric && photometric !== encoded.photometric) throw new InputError('its frames differ in colour space');
    photometric = encoded.photometric;
    fragments.push(encoded.bytes);
    offsets.push(offset);
    offset += 8 + encoded.bytes.length;
  }
  // With one fragment to a frame, the table may be left empty where its 32 bits would not do.
  const table = offset > MAX_VALUE_BYTES ? [] : offsets;
  data.put({ kind: 'fragments', tag: PIXEL_DATA, vr: 'OB', offsets: table, fragments, transferSyntaxUid });
  return photometric;
}

/** Puts the pixels of `file` into `data`, and returns warnings. */
export async function recode(
  data: EditableDataSet,
  file: DicomFile,
  uid: string,
  options: TranscodeOptions,
  wide = false,
): Promise<Message[]> {
  const layout = readPixelLayout(file);
  if (layout.representation === 'float') throw new InputError('DICOM does not allow float pixels to be compressed');
  if (hasEmbeddedOverlay(data)) throw new InputError('an overlay in the unused bits of the pixels would be lost');
  const format = wide ? { ...layout, bitsStored: layout.bitsAllocated } : layout;
  const native = isNativeSyntax(uid);
  // A codec chosen by name is for the compressed side: the output, if that is compressed.
  const frames = framesOf(file, layout, format, native ? options : { ...options, codec: undefined });
  let photometric: string;
  try {
    photometric = await (native
      ? storeNative(data, frames, format)
      : storeCompressed(data, frames, format, uid, options));
  } catch (error) {
    if (!(error instanceof BeyondBitsStored)) throw error;
    return recode(data, file, uid, options, true);
  }
  for (const tag of FRAGMENT_TABLES) data.delete(tag);
  if (layout.samplesPerPixel > 1) data.set('PhotometricInterpretation', photometric).set('PlanarConfiguration', 0);
  if (wide || layout.lowBit > 0) data.set('BitsStored', format.bitsStored).set('HighBit', format.bitsStored - 1);
  return wide ? [message('exports.bitsWidened', { stated: layout.bitsStored, written: format.bitsStored })] : [];
}

/** An icon may be compressed like its image. Uncompressed, it suits any syntax. */
async function decompressIcons(
  data: EditableDataSet,
  { transferSyntaxUid, inflate }: DicomFile,
  { host, codecs }: CodecOptions,
) {
  for (const item of [...data.walk()].slice(1)) {
    if (item.get(PIXEL_DATA)?.kind !== 'fragments') continue;
    const alone = new EditableDataSet();
    for (const element of item) if (element.tag >>> 16 === 0x28 || element.tag === PIXEL_DATA) alone.put(element);
    const file = openDicom(memorySource(concatBytes(encodeFile(alone, { transferSyntaxUid }))), inflate);
    await recode(item, file, EXPLICIT_LITTLE_ENDIAN, { host, codecs });
  }
}

/** The result is held in memory. */
export async function transcode(
  file: DicomFile,
  transferSyntaxUid: string,
  options: TranscodeOptions,
): Promise<Transcoded> {
  const { pixelData, transferSyntaxUid: sourceUid } = file;
  const recodes = !isNativeSyntax(transferSyntaxUid) || (pixelData !== undefined && !isNativeSyntax(sourceUid));
  // Refuses an image that is cut short, also where its pixels are only copied.
  if (pixelData || file.data.has('BitsAllocated')) readPixelLayout(file);
  const data = readDataSet(file, { pixelData: !recodes });
  await decompressIcons(data, file, options);
  const warnings = recodes ? await recode(data, file, transferSyntaxUid, options) : [];
  // The new syntax no longer tells of the loss, so the attribute must (PS3.3 C.7.6.1.1.5).
  if (pixelData && isLossy(sourceUid, data.text('LossyImageCompression'))) data.set('LossyImageCompression', '01');
  return { chunks: encodeFile(data, { transferSyntaxUid, deflate: options.host.deflate }), warnings };
}
