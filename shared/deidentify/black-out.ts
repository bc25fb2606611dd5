// The Clean Pixel Data Option (PS3.15 E.3.1): rectangles become black in every frame.
import type { Rectangle } from '../api/share';
import type { DataSet } from '../dicom/data-set';
import type { DicomFile } from '../dicom/file';
import { isInverted } from '../dicom/image/image-header';
import type { EditableDataSet } from '../dicom/model/data-set';
import type { CodecOptions, Frame } from '../dicom/pixels/coding';
import { isYbr } from '../dicom/pixels/colour';
import { type FrameFormat, type PixelLayout, readPixelLayout } from '../dicom/pixels/layout';
import { type Palette, readPalette } from '../dicom/pixels/palette';
import { recode } from '../dicom/pixels/transcode';
import { EXPLICIT_LITTLE_ENDIAN, isLossy, RLE_LOSSLESS } from '../dicom/transfer-syntaxes';
import { InputError } from '../errors';

/** They may no longer be true. */
const STATED_RANGES = [
  'SmallestImagePixelValue',
  'LargestImagePixelValue',
  'SmallestPixelValueInSeries',
  'LargestPixelValueInSeries',
];

/** Whether larger stored values are shown darker. */
export const isDescending = (data: DataSet, layout: PixelLayout): boolean =>
  isInverted(data, layout) !== (data.number('RescaleSlope') ?? 1) < 0;

export function paletteOf(data: DataSet, { photometric }: FrameFormat): Palette | undefined {
  return photometric === 'PALETTE COLOR' ? readPalette(data) : undefined;
}

function darkestEntry({ firstValue, red, green, blue }: Palette, lowest: number, highest: number): number {
  const brightnessOf = (value: number) => {
    const entry = Math.max(0, Math.min(red.length - 1, value - firstValue));
    return red[entry]! + green[entry]! + blue[entry]!;
  };
  let darkest = lowest;
  for (let value = Math.max(lowest, firstValue); value <= Math.min(highest, firstValue + red.length - 1); value++) {
    if (brightnessOf(value) < brightnessOf(darkest)) darkest = value;
  }
  return darkest;
}

/** The samples of one pixel. A grey one is at the dark end of what can be stored, so it is black under any window. */
function blackOf(photometric: string, format: FrameFormat, descending: boolean, palette?: Palette): number[] {
  const half = 2 ** (format.bitsStored - 1);
  const lowest = format.representation === 'signed' ? -half : 0;
  const highest = lowest + 2 * half - 1;
  if (format.samplesPerPixel === 3) return isYbr(photometric) ? [0, half, half] : [lowest, lowest, lowest];
  if (palette) return [darkestEntry(palette, lowest, highest)];
  return [descending ? highest : lowest];
}

/**
 * Puts the pixels of `file` into `data` without loss, but for the rectangles and any bits that their values do not use.
 * Returns the transfer syntax: RLE if they were compressed, since a loop of video can be very large without.
 */
export async function blackOut(
  data: EditableDataSet,
  file: DicomFile,
  rectangles: readonly Rectangle[],
  options: CodecOptions,
): Promise<string> {
  const layout = readPixelLayout(file);
  if (layout.representation === 'float') throw new InputError('floating-point pixels cannot be blacked out');
  const descending = isDescending(file.data, layout);
  const palette = paletteOf(file.data, layout);
  function editFrame({ samples: source, photometric }: Frame, format: FrameFormat): Frame {
    const black = blackOf(photometric, format, descending, palette);
    const samples = source.slice();
    for (const { x, y, width, height } of rectangles) {
      for (let row = y; row < y + height; row++) {
        const start = (row * format.columns + x) * black.length;
        for (let at = 0; at < width * black.length; at++) samples[start + at] = black[at % black.length]!;
      }
    }
    return { samples, photometric };
  }
  const transferSyntaxUid = layout.encapsulated && layout.bitsAllocated > 1 ? RLE_LOSSLESS : EXPLICIT_LITTLE_ENDIAN;
  await recode(data, file, transferSyntaxUid, { ...options, editFrame });
  if (isLossy(file.transferSyntaxUid, data.text('LossyImageCompression'))) data.set('LossyImageCompression', '01');
  for (const keyword of STATED_RANGES) data.delete(keyword);
  return transferSyntaxUid;
}
