import { describe, expect, it } from 'vitest';
import { explainShape, shapeOf } from '../../../shared/geometry/shape';
import { gridOf } from '../../../shared/geometry/stack';
import {
  centreOf,
  check,
  minus,
  oblique,
  points,
  range,
  SAGITTAL,
  stackAt,
  stacks,
  voxelHolding,
} from '../../support/arbitrary';
import { said } from '../../support/messages';

describe('a grid', () => {
  it('finds the voxel that holds a point', () => {
    check(
      [stacks, points(8)],
      (stack, point) => expect(gridOf(stack).locate(point)).toEqual(voxelHolding(stack, point)),
      500,
    );
  });

  it('goes from voxels to points and back', () => {
    check([stacks], (stack) => {
      const [frameIndex, row, column] = [stack.positions.length - 1, stack.rows - 1, 2];
      const point = gridOf(stack).pointAt(frameIndex, row, column);
      expect(Math.hypot(...minus(point, centreOf(stack, frameIndex, row, column)))).toBeLessThan(1e-9);
      expect(gridOf(stack).locate(point)).toEqual({ frameIndex, row, column });
    });
  });

  it('steps by the row spacing between rows, in LPS', () => {
    const stack = stackAt([0, 3], {
      orientation: SAGITTAL,
      origin: [10, 20, 30],
      rowSpacingMm: 2,
      columnSpacingMm: 0.5,
    });
    expect(gridOf(stack).pointAt(1, 4, 6)).toEqual([7, 23, 22]);
  });

  it('gives a frame half the way to each neighbour, and an end frame its one distance in full', () => {
    const grid = gridOf(stackAt([0, 1, 2, 6, 9], { tilt: 0.5, thicknessMm: 7 }));
    expect(range(5).map((frameIndex) => grid.depthMm(frameIndex))).toEqual([1, 1, 2.5, 3.5, 3]);
    expect([-0.51, -0.5, 3.99, 4, 10.5, 10.51, NaN].map((offset) => grid.frameAt(offset))).toEqual([
      -1, 0, 2, 3, 4, -1, -1,
    ]);
  });

  it('takes depth from the thickness only for a single frame', () => {
    expect(gridOf(stackAt([5], { thicknessMm: 7 })).depthMm(0)).toBe(7);
    expect(gridOf(stackAt([5])).hasDepth).toBe(false);
  });
});

describe('the shape of a stack', () => {
  const even = range(12).map((index) => index * 2.5);

  it('is regular when oblique, even with positions rounded to a tenth of a millimetre', () => {
    const exact = stackAt(even, { orientation: oblique(0.3, 0.4, 0.2), origin: [-101.23, 7.77, 55.55] });
    const stack = { ...exact, positions: exact.positions.map((at) => at.map((value) => Number(value.toFixed(1)))) };
    expect(shapeOf(stack)).toMatchObject({ kind: 'regular', tiltDegrees: 0, gaps: [] });
    expect(explainShape(stack)).toEqual([]);
  });

  it('is sheared by gantry tilt, with the perpendicular distance', () => {
    const stack = stackAt(even, { tilt: Math.tan(Math.PI / 9) });
    expect(shapeOf(stack)).toMatchObject({ kind: 'sheared', distanceMm: 2.5, tiltDegrees: expect.closeTo(20, 6) });
    expect(said(explainShape(stack))).toEqual([expect.stringContaining('tilted by 20°')]);
  });

  it('has a gap where a slice is missing, which concerns only the frames beside it', () => {
    const stack = stackAt(even.filter((_, index) => index !== 5));
    expect(shapeOf(stack)).toMatchObject({
      kind: 'uneven',
      gaps: [{ frameIndex: 4, distanceMm: 5, fromMm: 11.25, toMm: 13.75 }],
    });
    expect(said(explainShape(stack, new Set([5, 6])))).toEqual([
      expect.stringContaining('Gap of 5 mm between slices 5 and 6'),
    ]);
    expect(explainShape(stack, new Set([2, 3]))).toEqual([]);
  });

  it('tells a change of slice distance from a gap', () => {
    const stack = stackAt([0, 1, 2, 3, 4, 9, 14, 19, 24]);
    expect(shapeOf(stack).gaps).toEqual([]);
    expect(said(explainShape(stack))).toEqual([expect.stringContaining('varies from 1 to 5 mm')]);
  });

  it('notices a frame that is shifted sideways', () => {
    const stack = stackAt(even);
    stack.positions[3][0] += 4;
    expect(said(explainShape(stack))).toEqual([expect.stringContaining('shifted sideways')]);
  });

  it('says what the volume of a single slice rests on', () => {
    expect(said(explainShape(stackAt([0], { thicknessMm: 3 }), new Set([0])))).toEqual([
      expect.stringContaining('Thickness of 3 mm'),
    ]);
    expect(said(explainShape(stackAt([0]), new Set([0])))).toEqual([expect.stringContaining('no volume')]);
  });
});
