import fc from 'fast-check';
import { expect, test } from 'vitest';
import { measureSegments } from '../../../electron/services/segmentations/measure';
import { addSample } from '../../../shared/diffusion/adc';
import { reslice } from '../../../shared/geometry/reslice';
import { gridOf } from '../../../shared/geometry/stack';
import { addScaled, scale } from '../../../shared/geometry/vector';
import { PeakFinder } from '../../../shared/measure/peak';
import { UNSCALED } from '../../../shared/rescale';
import { check, oblique, range, scatter, stackAt, stacks } from '../../support/arbitrary';
import { said } from '../../support/messages';
import { maskOf } from '../formats/support';
import { pixels, UNSIGNED, writeImages } from './support';

const ALL = maskOf(range(6).map((at) => [0, Math.floor(at / 3), at % 3]));

test.each([
  ['a value', [[0x00280120, 'SS', -2000]], [-2000, -2000, 10, 20, 30, 40]],
  ['a value with the wrong VR', [[0x00280120, 'US', 63536]], [-2000, -2000, 10, 20, 30, 40]],
  ['a high value', [UNSIGNED, [0x00280120, 'US', 65535]], [65535, 65535, 10, 20, 30, 40]],
  [
    'a range',
    [
      [0x00280120, 'SS', -1500],
      [0x00280121, 'SS', -2000],
    ],
    [-2000, -1500, 10, 20, 30, 40],
  ],
])('padding given as %s counts for the volume, and for no statistic', async (_, changes, stored) => {
  const [numbers] = await measureSegments(writeImages([[...changes, pixels(stored)]]).volume, [
    { mask: ALL, warnings: [] },
  ]);
  // The slope is 2 and the intercept -1024.
  expect(numbers).toMatchObject({ voxels: 6, volumeMm3: 6 * 0.5 * 0.75 * 2.5, voxelsWithoutValue: 2 });
  expect(numbers.intensity).toEqual({ mean: -974, sd: expect.closeTo(25.8199, 4), min: -1004, max: -944 });
  expect(said(numbers.warnings)).toContainEqual(expect.stringMatching(/2 voxels of 6 .*padding/));
});

test('a segment that is all padding has no statistics', async () => {
  const { volume } = writeImages([[[0x00280120, 'SS', 7], pixels(Array(6).fill(7))]]);
  expect((await measureSegments(volume, [{ mask: ALL, warnings: [] }]))[0]).toMatchObject({
    intensity: undefined,
    voxelsWithoutValue: 6,
  });
});

test('padding enters neither a peak nor an ADC', () => {
  const stack = stackAt([0], { rows: 1, columns: 2, rowSpacingMm: 2, columnSpacingMm: 2 });
  const frame = { stored: Int16Array.of(4, 9999), rescale: UNSCALED, padding: [9999, 9999] };
  const peak = new PeakFinder(gridOf(stack)).peakOf(maskOf([[0, 0, 0]]).get(0), 0, new Map([[0, frame]]));
  const sums = new Float64Array(2);
  addSample(sums, frame, 1);
  expect([peak, ...sums]).toEqual([expect.closeTo(4, 9), Math.log(4), NaN]);
});

test('no sample of any plane mixes padding with a value', () => {
  const seen = new Set();
  const turn = fc.constantFrom(0, 0.4);
  check([stacks, fc.nat(), turn, turn, fc.boolean()], (stack, seed, pitch, roll, isReformat) => {
    const grid = gridOf(stack);
    const frames = stack.positions.map((_, index) => ({
      stored: Int16Array.from(range(stack.rows * stack.columns), (at) => (scatter(seed, index, at) % 3 ? 40 : -2000)),
      rescale: { slope: 1, intercept: -24 },
      padding: [-2000, -2000],
    }));
    const axes =
      pitch || roll ? oblique(pitch, roll, 0.1) : { across: stack.across, down: isReformat ? grid.normal : stack.down };
    const [stepX, stepY] = [
      scale(axes.across, 0.37),
      scale(axes.down, isReformat ? grid.depthMm(0) / 2 : stack.rowSpacingMm),
    ];
    const raster = { width: 12, height: 12, origin: addScaled(stack.positions[0], stack.across, 0.1), stepX, stepY };
    const values = new Set(reslice(grid, (index) => frames[index], raster, 0));
    expect([...values].filter((value) => ![0, 16, -2024].includes(value))).toEqual([]);
    for (const value of values) seen.add(value);
  });
  expect(seen.size).toBe(3);
});
