// Reads the frames of a stack: one value for each pixel, whatever form the file keeps them in.
import type { DataSet } from '../../../shared/dicom/data-set';
import { FrameAttributes } from '../../../shared/dicom/functional-groups';
import { applyTable, isColor, TABLE_OUTPUT, type ValueMeaning } from '../../../shared/dicom/image/frame-values';
import { cutTile, type Mosaic } from '../../../shared/dicom/image/mosaic';
import { embeddedOverlayBits, readOverlay } from '../../../shared/dicom/image/overlay';
import { bitsPerFrame, type PixelLayout } from '../../../shared/dicom/pixels/layout';
import { readPalette, toRgb8 } from '../../../shared/dicom/pixels/palette';
import { InputError } from '../../../shared/errors';
import type { FrameValues } from '../../../shared/geometry/reslice';
import { frameValues } from '../../../shared/rescale';
import { bytesPerScalar, type ScalarArray, type ScalarType } from '../../../shared/scalars';
import type { Volume } from '../../../shared/series/stacks';
import { withDicomFile } from '../files/dicom-file';
import { blameFile } from '../files/file-errors';
import type { ScannedFile } from '../scan/scan';
import { readStoredFrame } from './frames';

/** Where one frame of a stack is stored. Plain data, which can go to a thread. */
export interface FrameFile {
  /** Counts along the stack. */
  readonly frameIndex: number;
  readonly path: string;
  readonly layout: PixelLayout;
  readonly indexInFile: number;
  /** What `FrameData.stored` is held in, and how many of its bits are used. Not always the file's own. */
  readonly type: ScalarType;
  readonly bitsStored: number;
  /** Present if the frame is only this part of the file's. */
  readonly tile?: Mosaic & { readonly index: number };
  readonly table?: ValueMeaning['table'];
  readonly overlays?: boolean;
}

export interface FrameData {
  /** One for each pixel. With the frame's `rescale`, they give the values that are reported. */
  readonly stored: ScalarArray;
  /** Interleaved, for colour and palette images. */
  readonly rgb?: Uint8Array;
  /** One byte for each pixel, not zero where an overlay plane is set. */
  readonly overlay?: Uint8Array;
}

export interface FrameOptions {
  /** Leaves out `rgb` and `overlay`. */
  readonly storedOnly?: boolean;
  /** Memory in which `stored` may come to lie: see `scratchFor`. */
  readonly scratch?: Uint8Array;
}

export function frameFileOf({ locations }: Volume<ScannedFile>, frameIndex: number): FrameFile {
  const { instance, frameIndex: index } = locations[frameIndex]!;
  const { layout, mosaic, overlays, frames } = instance.image!;
  const { table } = frames[index]!;
  const changedType = isColor(layout) ? 'uint8' : table && TABLE_OUTPUT[table];
  return {
    frameIndex,
    path: instance.path,
    layout,
    indexInFile: mosaic ? 0 : index,
    type: changedType ?? layout.type,
    bitsStored: changedType ? 8 * bytesPerScalar(changedType) : layout.bitsStored,
    tile: mosaic && { ...mosaic, index },
    table,
    overlays,
  };
}

/** The frames of one file come one after another, and each may need its header. */
let lastHeader: { readonly layout: PixelLayout; readonly data: WeakRef<DataSet> } | undefined;

function headerOf({ path, layout }: FrameFile): DataSet {
  const data = (lastHeader?.layout === layout && lastHeader.data.deref()) || withDicomFile(path, (file) => file.data);
  lastHeader = { layout, data: new WeakRef(data) };
  return data;
}

/** As in YBR_FULL (PS3.3 C.7.6.3.1.2), so that a grey pixel keeps its value. */
function luminanceOf(rgb: Uint8Array): Uint8Array {
  const grey = new Uint8Array(rgb.length / 3);
  for (let at = 0; at < grey.length; at++) {
    grey[at] = 0.299 * rgb[3 * at]! + 0.587 * rgb[3 * at + 1]! + 0.114 * rgb[3 * at + 2]! + 0.5;
  }
  return grey;
}

function interpret(samples: ScalarArray, file: FrameFile): FrameData {
  const { layout, table } = file;
  if (isColor(layout)) {
    const rgb = toRgb8(samples, layout, layout.samplesPerPixel === 1 ? readPalette(headerOf(file)) : undefined);
    return { stored: luminanceOf(rgb), rgb };
  }
  if (!table) return { stored: samples };
  const stored = applyTable(samples, table, new FrameAttributes(headerOf(file), file.indexInFile), layout);
  if (!stored) throw new InputError('the file has changed since it was opened');
  return { stored };
}

async function overlayOf(file: FrameFile): Promise<Uint8Array | undefined> {
  const { path, layout, indexInFile } = file;
  const data = headerOf(file);
  const cells = embeddedOverlayBits(data, layout, indexInFile)
    ? await readStoredFrame(path, { ...layout, bitsStored: layout.bitsAllocated, lowBit: 0 }, indexInFile)
    : undefined;
  return readOverlay(data, layout, indexInFile, cells);
}

export async function readFrameFile(file: FrameFile, { storedOnly, scratch }: FrameOptions = {}): Promise<FrameData> {
  const { path, layout, indexInFile, tile } = file;
  const own = <Values extends ScalarArray>(values: Values, samples = 1) =>
    tile ? cutTile(values, layout.columns, tile, tile.index, samples) : values;
  try {
    const fits = scratch && scratch.length * 8 >= bitsPerFrame(layout);
    const samples = await readStoredFrame(path, layout, indexInFile, fits ? scratch : undefined);
    const frame = interpret(own(samples, layout.samplesPerPixel), file);
    if (storedOnly) return { stored: frame.stored };
    const overlay = file.overlays && (await overlayOf(file));
    return overlay ? { ...frame, overlay: own(overlay) } : frame;
  } catch (error) {
    throw blameFile(path, error);
  }
}

/** `frameIndex` counts along the stack. */
export async function readVolumeFrame(
  volume: Volume<ScannedFile>,
  frameIndex: number,
  scratch?: Uint8Array,
): Promise<FrameValues> {
  const { stored } = await readFrameFile(frameFileOf(volume, frameIndex), { storedOnly: true, scratch });
  return frameValues(stored, volume.image.frames[frameIndex]!);
}

/** Room for one frame of a volume, to read them into one after another. */
export function scratchFor(volume: Volume<ScannedFile>): Uint8Array {
  return new Uint8Array(Math.ceil(bitsPerFrame(volume.locations[0]!.instance.image!.layout) / 8));
}
