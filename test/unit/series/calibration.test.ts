import { describe, expect, it } from 'vitest';
import { gridOf } from '../../../shared/geometry/stack';
import { explainLength } from '../../../shared/measure/length';
import { sizesOn } from '../../../shared/measure/markup';
import { measureSegment } from '../../../shared/measure/segment';
import { explainCalibration } from '../../../shared/series/image-stack';
import { range } from '../../support/arbitrary';
import { said } from '../../support/messages';
import { maskOf } from '../formats/support';
import { kind, pixels, region, size, stackOf, UNPLACED } from '../values/support';

const spacing = (value) => [0x00280030, 'DS', [value, value]];
const imager = [0x00181164, 'DS', [0.2, 0.2]];
const scanned = [0x00182010, 'DS', [0.2, 0.2]];
const type = (value) => [0x00280a02, 'CS', value];
const factor = (value) => [0x00181114, 'DS', value];
const distances = (detector, patient) => [
  [0x00181110, 'DS', detector],
  [0x00181111, 'DS', patient],
];
const THICK = [0x00180050, 'DS', 2];
const DOT = maskOf([[0, 0, 0]]);

it.each([
  ['DX', [imager], 'detector', 0.2, 'at the detector'],
  ['DX', [imager, spacing(0.20001)], 'detector', 0.20001, 'at the detector'],
  ['DX', [imager, spacing(0.18)], 'patient', 0.18, 'one depth'],
  ['DX', [spacing(0.18), type('GEOMETRY')], 'patient', 0.18, 'one depth'],
  ['DX', [imager, spacing(0.18), type('FIDUCIAL')], 'patient', 0.18, 'object of known size'],
  ['MG', [imager, factor(2)], 'patient', 0.1, 'magnification that the file states'],
  ['MG', [imager, spacing(0.2), factor(2), ...distances(600, 400)], 'patient', 0.1, 'one depth'],
  ['MG', [imager, spacing(0.18), factor(2)], 'patient', 0.18, 'one depth'],
  ['XA', [imager, ...distances(1000, 500)], 'patient', 0.1, 'one depth'],
  [
    'RTIMAGE',
    [
      [0x30020011, 'DS', [0.2, 0.2]],
      [0x30020022, 'DS', 1000],
      [0x30020026, 'DS', 2000],
    ],
    'patient',
    0.1,
    'one depth',
  ],
  ['DX', [imager, factor(1)], 'detector', 0.2, 'at the detector'],
  ['DX', [imager, factor(0), ...distances(1000, 10)], 'detector', 0.2, 'at the detector'],
  ['CR', [spacing(0.18)], 'detector', 0.18, 'does not say'],
  ['CR', [], 'pixels', 1, 'in pixels'],
  ['OT', [scanned], 'detector', 0.2, 'film'],
  ['OT', [spacing(0.3)], 'patient', 0.3, 'capture'],
])('%s with %j is calibrated to: %s', (modality, changes, calibration, rowSpacingMm, note) => {
  const image = stackOf(...kind(modality, modality === 'OT' ? 7 : 1), ...UNPLACED, ...changes);
  expect(image).toMatchObject({ calibration, placed: false, stack: { rowSpacingMm } });
  expect(said(explainCalibration(image))).toEqual([expect.stringContaining(note)]);
});

it('keeps the shape of pixels that have no size', () => {
  const { calibration, stack } = stackOf(...UNPLACED, [0x00280034, 'IS', [4, 2]]);
  expect([calibration, stack.rowSpacingMm, stack.columnSpacingMm]).toEqual(['pixels', 2, 1]);
});

describe('ultrasound', () => {
  const scan = (...regions) =>
    stackOf(...kind('US', '6.1'), ...UNPLACED, ...size(10, 12), pixels(range(120)), [0x00186011, 'SQ', regions]);
  const picture = region(1, [2, 0, 11, 6], [0.02, 0.05]);

  it('has the scale of its picture, beside an ECG too, and says where that ends', () => {
    const image = scan(picture, region(4, [0, 7, 11, 9], [0.01, 0], [4, 0]));
    expect(image).toMatchObject({ calibration: 'patient', stack: { columnSpacingMm: 0.2, rowSpacingMm: 0.5 } });
    const from = [0.4, 0, 0];
    expect(explainLength([from, [2.2, 3, 0]], image)).toEqual([]);
    expect(said(explainLength([from, [2.2, 3.5, 0]], image))).toEqual([expect.stringContaining('do not hold')]);
    expect(said(measureSegment(DOT, image).warnings)).toContainEqual(expect.stringContaining('do not hold'));
  });

  describe('with several scales', () => {
    const lower = (format, deltas, units) => region(format, [0, 7, 11, 9], deltas, units);
    const line = ({ stack }, ...pixels) => ({
      shape: 'length',
      points: pixels.map((at) => gridOf(stack).pointAt(0, ...at)),
    });
    const bar = (row) => maskOf(range(6).map((at) => [0, row, 3 + at]));
    const lengthOf = (image, ...pixels) => {
      const { sizes, calibration } = sizesOn(line(image, ...pixels), image);
      return [Number(sizes[0][1].toFixed(9)), calibration];
    };

    it('measures in each picture by its own', () => {
      const image = scan(lower(1, [0.08, 0.1]), picture);
      expect([
        lengthOf(image, [1, 3], [1, 8]),
        lengthOf(image, [8, 3], [8, 8]),
        lengthOf(image, [7, 3], [9, 3]),
      ]).toEqual([
        [1, 'patient'],
        [4, 'patient'],
        [2, 'patient'],
      ]);
      expect([1, 8].map((row) => measureSegment(bar(row), image).axes.longMm)).toEqual(
        [1.2, 4.8].map((mm) => expect.closeTo(mm, 9)),
      );
    });

    it.each([
      ['from one picture to another', lower(1, [0.08, 0.1]), 5],
      ['into a Doppler trace', lower(3, [0.01, 2], [4, 7]), 5],
      ['within an M-mode trace', lower(2, [0.01, 0.05], [4, 3]), 7],
      ['into an inset', region(1, [3, 5, 5, 6], [0.1, 0.1]), 2],
    ])('has only pixels %s', (_, other, row) => {
      const image = scan(picture, other);
      const end = Math.min(9, row + 4);
      expect([lengthOf(image, [row, 4], [end, 4]), lengthOf(image, [0, 3], [0, 8])]).toEqual([
        [end - row, 'pixels'],
        [1, 'patient'],
      ]);
      const { axes, warnings } = measureSegment(
        maskOf([
          [0, row, 4],
          [0, end, 4],
        ]),
        image,
      );
      expect([axes, said(warnings).at(-1)]).toEqual([undefined, expect.stringContaining('no millimetres')]);
    });
  });

  it.each([
    ['a region larger than the image', [region(1, [0, 0, 23, 19], [0.02, 0.02])]],
    ['no unit', [region(1, [0, 0, 11, 9], [1, 1], [0, 0])]],
  ])('with %s is in pixels', (_, regions) => {
    expect(scan(...regions)).toMatchObject({ calibration: 'pixels', stack: { rowSpacingMm: 1, columnSpacingMm: 1 } });
  });
});

it.each([
  ['a cine loop', [...UNPLACED, spacing(0.3), THICK, [0x00280008, 'IS', 2], pixels(range(12))]],
  ['a calibrated radiograph', [...kind('DX', '1.1'), ...UNPLACED, spacing(0.3), type('FIDUCIAL'), THICK]],
  ['a CT scout', [[0x00080008, 'CS', ['ORIGINAL', 'PRIMARY', 'LOCALIZER']]]],
])('%s has axes but no volume', (_, changes) => {
  const { volumeMm3, axes, warnings } = measureSegment(DOT, stackOf(...changes));
  expect([volumeMm3, axes.longMm > 0, said(warnings)[0]]).toEqual([
    undefined,
    true,
    expect.stringContaining('no volume'),
  ]);
});

it.each([
  [['L', 'F'], { right: 'L', down: 'I' }],
  [['A', 'HR'], { right: 'A', down: 'SR' }],
  [['L', 'R'], undefined],
  [['LE', 'CD'], undefined],
])('Patient Orientation %j gives the sides %j', (letters, sides) => {
  expect(stackOf(...UNPLACED, [0x00200020, 'CS', letters]).sides).toEqual(sides);
});

it.each([[[0x00181063, 'DS', 40]], [[0x00181065, 'DS', [0, 30, 50]]], [[0x00180040, 'IS', 25]]])(
  'a cine loop with %j has 40 ms a frame',
  (timing) => {
    expect(stackOf(...UNPLACED, [0x00280008, 'IS', 3], pixels(range(18)), timing).frameTimeMs).toBe(40);
  },
);
