import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cielabOf, rgbOf } from '../../../shared/formats/seg/cielab';
import { chooseImage, placeSeg, readSeg } from '../../../shared/formats/seg/read';
import { summariseSegments } from '../../../shared/formats/seg/summary';
import { sct } from '../../../shared/terminology/code';
import { said } from '../../support/messages';
import { damaged, readsOrRefuses } from './damage';
import {
  CINE,
  described,
  makeSeries,
  maskOf,
  NO_FRAME_OF_REFERENCE,
  OBLIQUE,
  open,
  SEEDED,
  segBytes,
  type SeriesOptions,
  SHAPE,
  type TestSeries,
  type Voxel,
  voxelsOf,
} from './support';

const read = (bytes: Uint8Array) => readSeg(open(bytes));

function place(bytes: Uint8Array, { image }: TestSeries) {
  const { segments, warnings } = placeSeg(read(bytes), image);
  return { shapes: segments.map((segment) => voxelsOf(segment.mask)), warnings: said(warnings) };
}

describe('writing', () => {
  test('frames of any size form one unbroken bit stream, and come back as they were', () => {
    const side = fc.integer({ min: 1, max: 19 });
    const cases = fc.tuple(side, side, fc.boolean()).chain(([rows, columns, crop]) => {
      const shape = fc.array(fc.tuple(fc.nat(4), fc.nat(rows - 1), fc.nat(columns - 1)), { size: 'medium' });
      return fc.array(shape, { minLength: 1, maxLength: 6 }).map((shapes) => ({ rows, columns, crop, shapes }));
    });
    const property = fc.property(cases, ({ rows, columns, crop, shapes }) => {
      const series = makeSeries({ ...OBLIQUE, rows, columns });
      const sorted = shapes.map((shape) => voxelsOf(maskOf(shape)));
      const bytes = segBytes(series, shapes, { crop });
      expect(place(bytes, series)).toEqual({ shapes: sorted, warnings: [] });
      const { data, pixelData } = open(bytes);
      const all = sorted.flat();
      expect(data.text('SegmentsOverlap')).toBe(new Set(all.map(String)).size < all.length ? 'YES' : 'NO');
      if (crop) return;

      const frames = [...new Set(sorted.flatMap((shape, index) => shape.map(([slice]) => `${index} ${slice}`)))];
      const stream = new Uint8Array(2 * Math.ceil((Math.max(1, frames.length) * rows * columns) / 16));
      sorted.forEach((shape, index) => {
        for (const [slice, row, column] of shape) {
          const bit = (frames.indexOf(`${index} ${slice}`) * rows + row) * columns + column;
          stream[bit >> 3]! |= 1 << (bit & 7);
        }
      });
      expect(bytes.slice(pixelData!.offset)).toEqual(stream);
    });
    fc.assert(property, SEEDED);
  });

  test('the stream stays unbroken from one chunk to the next', () => {
    const series = makeSeries({ rows: 701, columns: 703, offsetsMm: [0, 1], value: () => 0 });
    const shapes = Array.from({ length: 40 }, (_, index): Voxel[] => [
      [0, 0, index],
      [1, 700, 702 - index],
    ]);
    expect(place(segBytes(series, shapes), series).shapes).toEqual(shapes);
  });

  test.each<[string, SeriesOptions]>([
    ['tilt and a gap', { shear: 0.35, offsetsMm: [0, 1, 2, 9, 10] }],
    ['a multi-frame image', { multiFrame: true }],
    ['no frame of reference', NO_FRAME_OF_REFERENCE],
    ['no positions', CINE],
    ['one UID for all slices', { attributes: () => ({ SOPInstanceUID: '1.2.9' }) }],
    ['no UIDs', { attributes: () => ({ SOPInstanceUID: '' }) }],
  ])('a source with %s gets its voxels back', (_, options) => {
    const series = makeSeries(options);
    expect(place(segBytes(series, [SHAPE, []]), series)).toEqual({ shapes: [SHAPE, []], warnings: [] });
  });

  test('a source that nothing can refer to is refused, not guessed at', () => {
    const series = makeSeries();
    const frames = series.image.frames.map((frame) => ({ ...frame, sopInstanceUid: '1.2.9' }));
    const image = { ...series.image, frames, frameOfReferenceUid: '' };
    expect(() => segBytes(series, [SHAPE], { image })).toThrow('neither patient coordinates nor UIDs');
  });

  test('a description comes back whole', () => {
    const description = described('腎臓 cyst', {
      comment: 'Two\nlines',
      color: [1, 200, 254],
      typeModifiers: [sct('7771000', 'Left')],
      anatomicRegion: { value: '1234567890123456789', scheme: 'SCT', meaning: 'Long code' },
      anatomicRegionModifiers: [sct('24028007', 'Right')],
      furtherRegions: [{ code: sct('23451007', 'Adrenal gland'), modifiers: [sct('24028007', 'Right')] }],
      primaryStructures: [{ code: sct('25990002', 'Renal pelvis') }],
      algorithmType: 'AUTOMATIC',
      algorithmName: 'Net',
      trackingId: 'Lesion 1',
      trackingUid: '1.2.3.77',
    });
    const seg = read(segBytes(makeSeries(), [], { segments: [{ description, mask: new Map() }] }));
    expect(seg.segments).toEqual([{ number: 1, description }]);
  });

  test('colours survive CIELab, and white and red have their known values', () => {
    const colors = fc.tuple(fc.nat(255), fc.nat(255), fc.nat(255));
    const property = fc.property(colors, (color) => void expect(rgbOf(cielabOf(color))).toEqual(color));
    fc.assert(property, { ...SEEDED, numRuns: 5000 });
    expect(cielabOf([255, 255, 255])).toEqual([0xffff, 0x8080, 0x8080]);
    const [l, a, b] = cielabOf([255, 0, 0]);
    expect([l / 655.35, a / 257 - 128, b / 257 - 128]).toEqual([53.24, 80.09, 67.2].map((v) => expect.closeTo(v, 1)));
  });
});

describe('placing', () => {
  const source = makeSeries();

  test('a flipped SEG lands on the same patient positions, without a warning', () => {
    const flipped = makeSeries({ origin: source.pointAt(4, 20, 0), down: [0, -1, 0] });
    const mirrored = SHAPE.map(([slice, row, column]): Voxel => [4 - slice, 20 - row, column]);
    expect(place(segBytes(flipped, [mirrored]), source)).toEqual({ shapes: [SHAPE], warnings: [] });
  });

  test('a coarser SEG is resampled with a warning, and does not spread into the frames that it left out', () => {
    const coarse = makeSeries({ uid: '1.2.3.11', offsetsMm: [0, 7.5, 15, 22.5], spacing: [3.75, 0.75] });
    const fine = makeSeries({ offsetsMm: [...Array(10).keys()].map((slice) => slice * 2.5) });
    const drawn: Voxel[] = [1, 3].map((slice) => [slice, 1, 5]);
    const { shapes, warnings } = place(segBytes(coarse, [drawn]), fine);
    expect(shapes).toEqual([[2, 3, 4, 8, 9].flatMap((slice) => [2, 3, 4].map((row) => [slice, row, 5]))]);
    expect(warnings).toEqual([expect.stringContaining('other images'), expect.stringContaining('resampled')]);
  });

  test('a SEG on every third slice fills the slices between', () => {
    const { shapes } = place(segBytes(makeSeries({ offsetsMm: [0, 7.5] }), [[[1, 2, 3]]]), source);
    expect(shapes).toEqual([[2, 3, 4].map((slice) => [slice, 2, 3])]);
  });

  test('a frame whose slice is missing does not move to a neighbour', () => {
    const { shapes, warnings } = place(segBytes(source, [SHAPE]), makeSeries({ offsetsMm: [0, 2.5, 5, 60] }));
    expect(shapes).toEqual([SHAPE.slice(0, 3)]);
    expect(warnings).not.toEqual([]);
  });

  test('voxels beyond the images are counted', () => {
    expect(place(segBytes(source, [SHAPE]), makeSeries({ offsetsMm: [0, 2.5] }))).toEqual({
      shapes: [SHAPE.slice(0, 3)],
      warnings: ['"S1" has 2 of its 5 voxels outside the images; they were left out.'],
    });
  });

  test.each<[string, SeriesOptions]>([
    ['another frame of reference', { attributes: () => ({ FrameOfReferenceUID: '1.2.4' }) }],
    ['outside the images', { origin: [-10, 20, 500] }],
    ['outside the images', { origin: [500, 20, 30] }],
    ['shares no frame of reference', { ...NO_FRAME_OF_REFERENCE, uid: '1.2.3.12' }],
  ])('refuses: %s', (message, options) => {
    expect(() => place(segBytes(source, [SHAPE]), makeSeries(options))).toThrow(message);
  });

  test('the image it was drawn on is chosen, else one on its grid, else none', () => {
    const seg = read(segBytes(source, [SHAPE]));
    const twin = makeSeries({ uid: '1.2.3.11' }).image;
    const turned = makeSeries({ ...OBLIQUE, uid: '1.2.3.12' }).image;
    const stranger = makeSeries({ uid: '1.2.3.13', attributes: () => ({ FrameOfReferenceUID: '1.2.4' }) }).image;
    expect(chooseImage(seg, [turned, twin, source.image])).toBe(source.image);
    expect(chooseImage(seg, [stranger, turned, twin])).toBe(twin);
    expect(chooseImage(seg, [stranger])).toBeUndefined();
  });
});

describe('reading', () => {
  const series = makeSeries(OBLIQUE);
  const bytes = segBytes(series, [SHAPE, [[2, 4, 6]], []]);

  /** The file with the last occurrence of some bytes replaced. */
  function edited(from: string, to: string): Uint8Array {
    const copy = Buffer.from(bytes);
    copy.write(to, copy.lastIndexOf(from, undefined, 'latin1'), 'latin1');
    return copy;
  }

  test('gives counts and centroids without the source', () => {
    const [first, second, empty] = summariseSegments(read(bytes));
    expect([first!.voxels, second!.voxels, empty!.voxels, empty!.centroid]).toEqual([5, 1, 0, undefined]);
    expect(second!.centroid).toEqual(series.pointAt(2, 4, 6).map((value) => expect.closeTo(value, 6)));
  });

  test('names what is wrong', () => {
    const reference = 'b\0\x0b\0US\x02\0';
    expect(() => read(edited(`${reference}\x02`, `${reference}\x09`))).toThrow('frame 3 names segment 9');
    expect(() => read(bytes.subarray(0, -20))).toThrow('pixel data is cut short');
    expect(() => read(edited('BINARY', 'HEIGHT'))).toThrow('a HEIGHT segmentation is not supported');
    expect(() => read(series.files[0]!)).toThrow('not a DICOM Segmentation (its modality is CT)');
  });

  test('frames that were each padded to a byte are recognised', () => {
    const small = makeSeries({ rows: 3, columns: 3 });
    const shape = [0, 1, 2, 3].map((slice): Voxel => [slice, 2, 2]);
    const proper = segBytes(small, [shape]);
    const head = proper.subarray(0, open(proper).pixelData!.offset - 4);
    const { shapes, warnings } = place(Buffer.from([...head, 8, 0, 0, 0, 0, 1, 0, 1, 0, 1, 0, 1]), small);
    expect(shapes).toEqual([shape]);
    expect(warnings).toEqual([expect.stringContaining('pads each frame')]);
  });

  test('a damaged file is read or refused', async () => {
    const use = (file: Uint8Array) => [summariseSegments(read(file)), place(file, series)];
    const property = fc.asyncProperty(damaged(bytes), (file) => readsOrRefuses(() => use(file)));
    await fc.assert(property, { ...SEEDED, numRuns: 3000 });
  });
});
