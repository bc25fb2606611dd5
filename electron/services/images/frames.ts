import { type ByteSource, viewOf } from '../../../shared/bytes';
import { openDicom } from '../../../shared/dicom/file';
import type { Frame } from '../../../shared/dicom/pixels/coding';
import { findFrames, type FrameStarts } from '../../../shared/dicom/pixels/fragments';
import type { PixelLayout } from '../../../shared/dicom/pixels/layout';
import { readDescribedFrame, type ReadOptions, whyUnreadable } from '../../../shared/dicom/pixels/read-frame';
import { DEFLATED_LITTLE_ENDIAN } from '../../../shared/dicom/transfer-syntaxes';
import { InputError } from '../../../shared/errors';
import type { ScalarArray } from '../../../shared/scalars';
import { CODEC_HOST } from '../files/codec-host';
import { inflate } from '../files/dicom-file';
import { blameFile } from '../files/file-errors';
import { FileSource } from '../files/file-source';

const PIXEL_DATA_GROUP = 0x7fe0;

const versionOf = (path: string, { size, modifiedMs }: FileSource) => `${size} ${modifiedMs} ${path}`;

/** A deflated file can only be inflated whole, which must not happen again for each of its frames. */
let lastInflated: { readonly key: string; readonly body: WeakRef<ByteSource> } | undefined;

function inflatedBody(path: string, source: FileSource): ByteSource {
  const key = versionOf(path, source);
  const body = (lastInflated?.key === key && lastInflated.body.deref()) || openDicom(source, inflate).body;
  lastInflated = { key, body: new WeakRef(body) };
  // Copies, since callers may change what they get, or transfer it to another thread.
  return { size: body.size, read: (offset, length) => body.read(offset, length).slice() };
}

/** A file whose header was rewritten has its pixels elsewhere. The element's head is 12 bytes, or 8 if implicit. */
function pixelsAreInPlace(body: ByteSource, { offset, littleEndian }: PixelLayout): boolean {
  const head = viewOf(body.read(offset - 12, 12));
  if (head.byteLength < 12) return false;
  const statesVr = head.getUint8(4) !== 0xe0;
  return head.getUint16(statesVr ? 0 : 4, littleEndian) === PIXEL_DATA_GROUP;
}

/** Without an offset table, finding one frame means walking over all of them. */
let lastFound: { readonly key: string; readonly starts: FrameStarts } | undefined;

function frameStarts(path: string, source: FileSource, layout: PixelLayout): FrameStarts {
  const key = `${layout.frameCount} ${layout.offset} ${versionOf(path, source)}`;
  if (lastFound?.key !== key) lastFound = { key, starts: findFrames(source, layout) };
  return lastFound.starts;
}

export interface StoredFrameOptions extends Pick<ReadOptions, 'raw' | 'codec' | 'codecs'> {
  /** Memory of the frame's size in bytes, in which the result may lie: fresh memory costs as much as the reading. */
  readonly scratch?: Uint8Array;
}

/** `layout` is the one that the scan found. Faults name the file. */
export async function readFileFrame(
  path: string,
  layout: PixelLayout,
  frameIndex: number,
  { scratch, ...options }: StoredFrameOptions = {},
): Promise<Frame> {
  if (!(frameIndex >= 0 && frameIndex < layout.frameCount)) throw new RangeError(`no frame ${frameIndex + 1}`);
  let source: FileSource | undefined;
  try {
    const obstacle = whyUnreadable(layout, options.codecs);
    if (obstacle) throw new InputError(obstacle);
    const file = (source = new FileSource(path));
    const into = layout.encapsulated ? undefined : scratch;
    const body: ByteSource =
      layout.transferSyntaxUid === DEFLATED_LITTLE_ENDIAN
        ? inflatedBody(path, file)
        : { size: file.size, read: (offset, length) => file.read(offset, length, into) };
    if (!pixelsAreInPlace(body, layout)) throw new InputError('the file has changed since it was opened');
    const starts = layout.encapsulated ? frameStarts(path, file, layout) : undefined;
    return await readDescribedFrame(body, layout, frameIndex, { ...options, starts, host: CODEC_HOST });
  } catch (error) {
    throw blameFile(path, error);
  } finally {
    source?.close();
  }
}

/** One frame's stored values, row by row and interleaved. YBR becomes RGB; palettes are not applied. */
export async function readStoredFrame(
  path: string,
  layout: PixelLayout,
  frameIndex: number,
  scratch?: Uint8Array,
): Promise<ScalarArray> {
  return (await readFileFrame(path, layout, frameIndex, { scratch })).samples;
}
