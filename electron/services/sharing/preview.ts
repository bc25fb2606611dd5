// A frame of a picture that stayed behind, for a person to look at. It runs in a worker.
import type { PicturePreview } from '../../../shared/api/share';
import { rangeOf } from '../../../shared/collections';
import { isDescending, paletteOf } from '../../../shared/deidentify/black-out';
import { readPixelLayout } from '../../../shared/dicom/pixels/layout';
import { toRgb8 } from '../../../shared/dicom/pixels/palette';
import { InputError } from '../../../shared/errors';
import { message } from '../../../shared/messages/message';
import type { ScalarArray } from '../../../shared/scalars';
import { withDicomFile } from '../files/dicom-file';
import { checkUnchanged } from '../files/file-source';
import { readStoredFrame } from '../images/frames';

export interface PreviewRequest {
  readonly path: string;
  readonly stamp: string;
  readonly frameIndex: number;
}

const MAX_SIDE = 2048;

/** Over the frame's whole range, since the file's own window could hide the text. */
function greysOf(samples: ScalarArray, descending: boolean): Uint8Array {
  const [lowest, highest] = rangeOf(samples);
  const gain = 255 / (highest - lowest || 1);
  const greys = new Uint8Array(samples.length);
  for (let at = 0; at < greys.length; at++)
    greys[at] = gain * (descending ? highest - samples[at]! : samples[at]! - lowest);
  return greys;
}

/** By the mean of each square, so that a thin stroke cannot fall between two samples. */
function reduced(values: Uint8Array, columns: number, rows: number): PicturePreview {
  const samplesPerPixel = values.length / (columns * rows);
  const step = Math.ceil(Math.max(columns, rows) / MAX_SIDE);
  const width = Math.ceil(columns / step);
  const height = Math.ceil(rows / step);
  const sums = new Uint32Array(4 * width * height);
  for (let row = 0, from = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, from += samplesPerPixel) {
      const to = 4 * (Math.floor(row / step) * width + Math.floor(column / step));
      for (let sample = 0; sample < 3; sample++) sums[to + sample]! += values[from + (sample % samplesPerPixel)]!;
      sums[to + 3]!++;
    }
  }
  const rgba = new Uint8Array(sums.length);
  for (let at = 0; at < rgba.length; at++) rgba[at] = at % 4 === 3 ? 255 : sums[at]! / sums[at | 3]!;
  return { width, height, rgba };
}

export async function previewPicture(request: PreviewRequest): Promise<PicturePreview> {
  const { path, frameIndex } = request;
  checkUnchanged(request);
  const { layout, palette, descending } = withDicomFile(path, (file) => {
    const own = readPixelLayout(file);
    return { layout: own, palette: paletteOf(file.data, own), descending: isDescending(file.data, own) };
  });
  if (frameIndex >= layout.frameCount) throw new InputError(message('noSuchFrame'));
  const samples = await readStoredFrame(path, layout, frameIndex);
  const values =
    palette || layout.samplesPerPixel > 1 ? toRgb8(samples, layout, palette) : greysOf(samples, descending);
  return reduced(values, layout.columns, layout.rows);
}
