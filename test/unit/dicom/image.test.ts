import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readFrame } from '../../../shared/dicom/pixels/read-frame';
import { readInstanceHeader } from '../../../shared/formats/instance-header';
import { range, scatter } from '../../support/arbitrary';
import { ctSlice, encodeFile, openBytes, SYNTAXES } from '../../support/hand-encoded';
import { CORPUS, hasCorpus } from '../../support/outside';

const imageOf = (...changes) => readInstanceHeader(openBytes(encodeFile(ctSlice(...changes)))).image;
const frameOf = (...changes) => imageOf(...changes).frames[0];

function framesIn(bytes) {
  const file = openBytes(bytes);
  const { layout } = readInstanceHeader(file).image;
  return Promise.all(range(layout.frameCount).map((frameIndex) => readFrame(file.body, layout, frameIndex)));
}

describe('a frame header', () => {
  it('gives the row spacing first, and the row direction first', () => {
    expect(frameOf([0x00200037, 'DS', [0, 1, 0, 0, 0, -1]])).toMatchObject({
      placement: { position: [-10, 20.5, 30], across: [0, 1, 0], down: [0, 0, -1] },
      rowSpacingMm: 0.5,
      columnSpacingMm: 0.75,
      thicknessMm: 2.5,
      calibration: 'patient',
      rescale: { slope: 2, intercept: -1024 },
    });
  });

  it('forgives decimal commas, padding, a zero slope and a zero thickness', () => {
    expect(
      frameOf([0x00200032, 'DS', [' 1,5', '+2e1 ', '-.5']], [0x00281053, 'DS', 0], [0x00180050, 'DS', 0]),
    ).toMatchObject({
      placement: { position: [1.5, 20, -0.5] },
      rescale: { slope: 1 },
      thicknessMm: undefined,
    });
  });

  it.each([
    [[0.5, 0.5], [0.6, 0.6], 'patient', 0.5],
    [[0.6, 0.6], [0.6, 0.6], 'detector', 0.6],
    [undefined, [0.6, 0.6], 'detector', 0.6],
    [[0, 0], undefined, 'pixels', 1],
  ])('with spacing %j, and %j at the detector, is calibrated to: %s', (pixel, imager, calibration, rowSpacingMm) => {
    expect(frameOf([0x00280030, 'DS', pixel], [0x00181164, 'DS', imager])).toMatchObject({ calibration, rowSpacingMm });
  });

  it("prefers a frame's own functional group to the shared one, and that to the top level", () => {
    const slope = (value) => [0x00289145, 'SQ', [[[0x00281053, 'DS', value]]]];
    const { frames } = imageOf(
      [0x00280008, 'IS', 2],
      [0x52009229, 'SQ', [[slope(3)]]],
      [0x52009230, 'SQ', [[], [slope(4)]]],
      [0x7fe00010, 'OW', range(12)],
    );
    expect(frames.map((frame) => frame.rescale.slope)).toEqual([3, 4]);
  });
});

it('names a unit only where the header supports it', () => {
  const units = [
    imageOf(),
    imageOf([0x00281054, 'LO', 'US']),
    imageOf([0x00080008, 'CS', ['ORIGINAL', 'PRIMARY', 'LOCALIZER']]),
    imageOf([0x00080060, 'CS', 'MR']),
    imageOf([0x00080060, 'CS', 'PT'], [0x00541001, 'CS', 'BQML']),
  ].map((image) => image.frames[0].unit);
  expect(units).toEqual(["[hnsf'U]", '', '', '', 'Bq/ml']);
});

describe.each(Object.entries(SYNTAXES))('%s pixels', (_, syntax) => {
  const read = async (...changes) =>
    (await framesIn(encodeFile(ctSlice(...changes), syntax))).map((frame) => [...frame]);
  const bits = (allocated, stored, signed) => [
    [0x00280100, 'US', allocated],
    [0x00280101, 'US', stored],
    [0x00280103, 'US', signed],
  ];

  it('keep their sign', async () => {
    expect(await read()).toEqual([[1, -2, 300, -32768, 32767, 0]]);
    expect(await read(...bits(16, 16, 0))).toEqual([[1, 65534, 300, 32768, 32767, 0]]);
  });

  it('lose what lies above the stored bits', async () => {
    const pixels = [0x7fe00010, 'OW', [0x0fff, 0xf001, 0x0800, 0x87ff, 0xffff, 0]];
    expect(await read(...bits(16, 12, 1), pixels)).toEqual([[-1, 1, -2048, 2047, -1, 0]]);
    expect(await read(...bits(16, 12, 0), pixels)).toEqual([[4095, 1, 2048, 2047, 4095, 0]]);
  });

  it('can be floats', async () => {
    const values = [0.5, -1.25, 1e10, 0, NaN, 3];
    expect(
      await read(...bits(32, undefined, undefined), [0x7fe00010, 'OW', undefined], [0x7fe00008, 'OF', values]),
    ).toEqual([values]);
  });

  it.each([1, 8])('of %i bits run on from frame to frame, packed in words', async (width) => {
    const frames = range(4).map((f) => range(9).map((at) => scatter(f, at) % 2 ** width));
    const words = Array(Math.ceil((36 * width) / 16)).fill(0);
    frames.flat().forEach((value, at) => (words[(at * width) >> 4] |= value << ((at * width) % 16)));
    expect(
      await read(...bits(width, width, 0), [0x00280008, 'IS', 4], [0x00280010, 'US', 3], [0x7fe00010, 'OW', words]),
    ).toEqual(frames);
  });
});

it
  .skipIf(!hasCorpus)
  .each([
    'CT_small',
    'MR_small',
    'MR_small_bigendian',
    'MR_small_implicit',
    'MR_small_padded',
    'emri_small_big_endian',
    'image_dfl',
    'rtdose',
  ])('reads the same pixels as pydicom from %s', async (name) => {
  const file = `images/${name}.dcm`;
  const { sha256 } = JSON.parse(readFileSync(join(CORPUS, 'expected.json'), 'utf8')).pixels.find(
    (entry) => entry.file === file,
  );
  const frames = await framesIn(readFileSync(join(CORPUS, file)));
  expect(frames.reduce((hash, frame) => hash.update(frame), createHash('sha256')).digest('hex')).toBe(sha256);
});
