import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { volumeOf } from '../../../shared/measure/segment';
import { hasAnatomicalAxes } from '../../../shared/series/image-stack';
import { encodeFile } from '../../support/hand-encoded';
import { said } from '../../support/messages';
import { absent, multiFrame, spect, TOP_PLANE, ultrasoundVolume, valueIn, writeAll } from '../../support/their-files';
import { ask } from '../cli/support';
import { imagesOf, maskOf, scratchFolder } from '../formats/support';

const stacksOf = (files) => imagesOf(files.map((elements) => encodeFile(elements)));
/** The depth of each frame, by its number. */
const depthsOf = ({ frames, stack }) =>
  Object.fromEntries(frames.map(({ frameNumber }, at) => [frameNumber, stack.positions[at][2]]));

describe('a SPECT tomogram', () => {
  test.each([
    [4, [1, 2, 3], { 1: 30, 2: 34, 3: 38 }],
    [-4, [1, 2, 3], { 1: 30, 2: 26, 3: 22 }],
    [4, [3, 1, 2], { 1: 38, 2: 30, 3: 34 }],
  ])('with a spacing of %d and the slices %j lies where its detector says', async (spacingMm, slices, depths) => {
    const [image] = stacksOf(spect(spacingMm, slices));
    expect([depthsOf(image), hasAnatomicalAxes(image), image.notes]).toEqual([depths, true, undefined]);
    expect(volumeOf(maskOf([[1, 0, 0]]), image)).toBe(64);
    const folder = writeAll(scratchFolder(), spect(spacingMm, slices));
    expect((await ask('probe', folder, `--at=2,28,${depths[3]}`)).values).toEqual([valueIn(2, 2, 3)]);
  });

  test.each([
    [0x00540070, ['Time 1', 'Time 2']],
    [0x00540010, ['Energy window 1', 'Energy window 2']],
  ])('has a channel for each value of the vector %i', async (tag, channels) => {
    const folder = writeAll(scratchFolder(), spect(4, [1, 2, 3, 1, 2, 3], [tag, 'US', [1, 1, 1, 2, 2, 2]]));
    expect((await ask('scan', folder)).series[0].stacks).toEqual([{ columns: 10, rows: 8, slices: 3, channels }]);
    expect((await ask('probe', folder, '--channel', '2', '--at=-10,20,34')).values).toEqual([valueIn(4, 0, 0)]);
  });

  test.each(['TOMO', 'WHOLE BODY', 'DYNAMIC'])('is not made of %s frames', (kind) => {
    const [image] = stacksOf(spect(4, [1, 2, 3], [0x00080008, 'CS', ['ORIGINAL', 'PRIMARY', kind, 'EMISSION']]));
    expect([image.placed, volumeOf(maskOf([[1, 0, 0]]), image)]).toEqual([false, undefined]);
  });

  test("without a position has a volume, and is not put among the patient's CT", () => {
    const [image] = stacksOf(spect(4, [1, 2, 3], [0x00540022, 'SQ', [[]]]));
    expect([volumeOf(maskOf([[1, 0, 0]]), image), hasAnatomicalAxes(image)]).toEqual([64, false]);
    expect(image.frameOfReferenceUid).not.toBe('2.25.4');
  });
});

describe('an enhanced ultrasound image', () => {
  test('lies where its volume positions say, without anatomical directions', async () => {
    const files = ultrasoundVolume([1.2, 0.6, 0]);
    const [image] = stacksOf(files);
    expect([depthsOf(image), hasAnatomicalAxes(image)]).toEqual([{ 1: 1.2, 2: 0.6, 3: 0 }, false]);
    expect(volumeOf(maskOf([[1, 0, 0]]), image)).toBeCloseTo(0.4 * 0.5 * 0.6, 12);
    const folder = scratchFolder();
    const { warnings } = await ask('convert', writeAll(join(folder, 'us'), files), '-o', join(folder, 'us.nrrd'));
    expect(warnings).toEqual([expect.stringContaining('its own coordinates')]);
  });

  test('has a channel for each moment', () => {
    const moment = (n) => [[0x00209111, 'SQ', [[[0x00209128, 'UL', 1 + (n >> 1)]]]]];
    expect(stacksOf(ultrasoundVolume([0, 1, 0, 1], moment)).map(depthsOf)).toEqual([
      { 1: 0, 2: 1 },
      { 3: 0, 4: 1 },
    ]);
  });

  test('of one plane stays a loop', () => {
    expect(stacksOf(ultrasoundVolume([0, 0, 0])).map(({ placed }) => placed)).toEqual([false]);
  });
});

describe('a multi-frame file with one position', () => {
  const SPACING = [0x00180088, 'DS', 3];
  const capture = (...changes) => stacksOf(multiFrame('OT', '7.3', 3, ...changes));
  const inShared = [
    [0x00209113, 'SQ', [[TOP_PLANE[0]]]],
    [0x00209116, 'SQ', [[TOP_PLANE[1]]]],
    [0x00289110, 'SQ', [[TOP_PLANE[2], SPACING]]],
  ];

  test.each([
    ['a slice distance', [...TOP_PLANE, SPACING, [0x00180050, 'DS', 5]], { 1: 30, 2: 33, 3: 36 }],
    ['a negative one', [...TOP_PLANE, [0x00180088, 'DS', -3]], { 1: 30, 2: 27, 3: 24 }],
    ['only a thickness', [...TOP_PLANE, [0x00180050, 'DS', 5]], { 1: 30, 2: 35, 3: 40 }],
    ['all of that in its shared groups', [[0x52009229, 'SQ', [inShared]]], { 1: 30, 2: 33, 3: 36 }],
    [
      'that in the groups of its first frame',
      [...TOP_PLANE.slice(1), SPACING, [0x52009230, 'SQ', [[[0x00209113, 'SQ', [[TOP_PLANE[0]]]]], [], []]]],
      { 1: 30, 2: 33, 3: 36 },
    ],
    ['slice locations', [...TOP_PLANE, [0x00182005, 'DS', [30, 29, 26]]], { 1: 30, 2: 29, 3: 26 }],
    [
      'slice locations that count downwards',
      [...TOP_PLANE, [0x00182005, 'DS', [-30, -29, -26]]],
      { 1: 30, 2: 29, 3: 26 },
    ],
  ])('and %s is a volume', (_, changes, depths) => {
    expect(capture(...changes).map(depthsOf)).toEqual([depths]);
  });

  test('says what it took for the distance', () => {
    expect(said(capture(...TOP_PLANE, [0x00180050, 'DS', 5])[0].notes)).toEqual([
      expect.stringMatching(/5 mm.*Thickness/),
    ]);
  });

  test.each([
    ['a frame time', [...TOP_PLANE, SPACING, [0x00181063, 'DS', 40]]],
    ['no distance', TOP_PLANE],
    ['no pixel size', [...TOP_PLANE, SPACING, ...absent(0x00280030)]],
    ['the modality of a projection', [TOP_PLANE[2], SPACING, [0x00080060, 'CS', 'XA']]],
  ])('and %s stays a loop', (_, changes) => {
    expect(capture(...changes).map(({ placed }) => placed)).toEqual([false]);
  });
});
