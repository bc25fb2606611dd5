// Reads frames for the window. These functions run in workers.
import { SlabWriter } from '../../../shared/api/slab';
import type { Thumbnail } from '../../../shared/api/views';
import { bytesOf } from '../../../shared/bytes';
import { brightness } from '../../../shared/dicom/image/voi';
import { messageOf } from '../../../shared/errors';
import { viewPlanesOf } from '../../../shared/geometry/planes';
import { reslice } from '../../../shared/geometry/reslice';
import { scale } from '../../../shared/geometry/vector';
import { planeOfBytes } from '../../../shared/mask/from-bytes';
import { bytesPerScalar } from '../../../shared/scalars';
import { colorChannels } from '../../../shared/series/color';
import { initialWindow } from '../../../shared/series/display-window';
import type { ImageStack } from '../../../shared/series/image-stack';
import type { Volume } from '../../../shared/series/stacks';
import { checkUnchanged } from '../files/file-source';
import type { ScannedFile } from '../scan/scan';
import { type FrameData, type FrameFile, frameFileOf, type FrameOptions, readFrameFile } from './volume-frame';

/** The window lists files for days, so it reads a frame only from the very file that was scanned. */
export interface ListedFrame extends FrameFile {
  readonly stamp: string;
  readonly rows: number;
  readonly columns: number;
}

const THUMBNAIL_SIZE = 128;

export function listedFrameOf(volume: Volume<ScannedFile>, frameIndex: number): ListedFrame {
  const { stamp } = volume.locations[frameIndex]!.instance;
  const { rows, columns } = volume.image.stack;
  return { ...frameFileOf(volume, frameIndex), stamp, rows, columns };
}

export async function readListedFrame(file: ListedFrame, options?: FrameOptions): Promise<FrameData> {
  checkUnchanged(file);
  return readFrameFile(file, options);
}

/** A frame that cannot be read does not spoil the others. */
export async function readSlab(files: readonly ListedFrame[]): Promise<Uint8Array> {
  const lengthOf = ({ rows, columns, type }: ListedFrame) => rows * columns * bytesPerScalar(type);
  const slab = new SlabWriter(files.map(lengthOf));
  for (const file of files) {
    const { frameIndex, type, columns } = file;
    try {
      const room = slab.room(lengthOf(file));
      const { stored, rgb, overlay } = await readListedFrame(file, { scratch: room });
      if (stored.buffer !== room.buffer || stored.byteOffset !== room.byteOffset) room.set(bytesOf(stored));
      slab.add({ frameIndex, type, rgb, overlay: overlay && planeOfBytes(overlay, columns) }, room.length);
    } catch (error) {
      slab.addFault(frameIndex, messageOf(error));
    }
  }
  return slab.finish();
}

/** Turned and proportioned as the viewport would show the frame. */
export async function makeThumbnail({ image, file }: { image: ImageStack; file: ListedFrame }): Promise<Thumbnail> {
  const { frameIndex } = file;
  const { stored, rgb } = await readListedFrame(file);
  const frame = { stored, rescale: image.frames[frameIndex]!.rescale };
  const plane = viewPlanesOf(image.stack)[0]!;
  const { left, top, right, bottom } = plane.boxAround(plane.grid.cornersOf(frameIndex));
  const stepMm = Math.max(right - left, bottom - top) / THUMBNAIL_SIZE;
  const reach = (stepMm * (THUMBNAIL_SIZE - 1)) / 2;
  const raster = {
    width: THUMBNAIL_SIZE,
    height: THUMBNAIL_SIZE,
    origin: plane.pointAt([(left + right) / 2 - reach, (top + bottom) / 2 - reach], frameIndex),
    stepX: scale(plane.right, stepMm),
    stepY: scale(plane.down, stepMm),
  };
  const voi = initialWindow(image, frame, frameIndex);
  const channels = (rgb ? colorChannels(rgb) : [frame]).map((values) => reslice(plane.grid, () => values, raster, NaN));
  const rgba = Uint8Array.from({ length: 4 * THUMBNAIL_SIZE ** 2 }, (_, at) => {
    if (at % 4 === 3) return 255;
    const level = brightness(voi, (channels[rgb ? at % 4 : 0]![at >> 2]! - voi.center) / voi.width + 0.5);
    return 255 * (image.inverted ? 1 - level : level);
  });
  return { size: THUMBNAIL_SIZE, rgba };
}
