import fc from 'fast-check';
import { expect, test } from 'vitest';
import { directionLetters } from '../../../shared/geometry/directions';
import { viewPlanesOf } from '../../../shared/geometry/planes';
import { sectionOf } from '../../../shared/mask/section';
import {
  AXIAL,
  check,
  CORONAL,
  inner,
  maskWhere,
  oblique,
  range,
  real,
  SAGITTAL,
  scatter,
  stackAt,
  stacks,
  voxelHolding,
} from '../../support/arbitrary';

const sidesOf = (stack) =>
  Object.fromEntries(
    viewPlanesOf(stack).map(({ name, right, down }) => [name, directionLetters(right)[0] + directionLetters(down)[0]]),
  );

test.each([
  ['axial', AXIAL],
  ['axial', { across: [-1, 0, 0], down: [0, 1, 0] }],
  ['axial', { across: [0, -1, 0], down: [1, 0, 0] }],
  ['axial', oblique(0.3, -0.4, 0.2)],
  ['coronal', CORONAL],
  ['coronal', { across: [0, 0, 1], down: [-1, 0, 0] }],
  ['sagittal', SAGITTAL],
  ['sagittal', { across: [0, -1, 0], down: [0, 0, 1] }],
])('a %s stack is shown in radiological convention, however it is stored', (name, orientation) => {
  const stack = stackAt([0, 2, 4], { orientation });
  expect(sidesOf(stack)).toEqual({ axial: 'LP', coronal: 'LI', sagittal: 'PI' });
  expect(viewPlanesOf(stack)[0]).toMatchObject({ name, axis: 'frame', sliceCount: 3 });
});

test('every voxel is on a slice of each plane', () => {
  check([stacks, fc.nat(), fc.nat(), fc.nat()], (stack, ...picks) => {
    const voxel = {
      frameIndex: picks[0] % stack.positions.length,
      row: picks[1] % stack.rows,
      column: picks[2] % stack.columns,
    };
    for (const plane of viewPlanesOf(stack)) {
      const centre = plane.grid.pointAt(voxel.frameIndex, voxel.row, voxel.column);
      expect(voxelHolding(stack, plane.onSlice(centre, plane.sliceAt(centre)))).toEqual(voxel);
    }
  });
});

test('the samples of a source slice are its pixels', () => {
  check([stacks], (stack) => {
    const [plane] = viewPlanesOf(stack);
    const { width, height, origin } = plane.rasterOf(0);
    expect(width * height).toBe(stack.rows * stack.columns);
    for (const index of plane.grid.pixelAt(0, origin)) expect(index).toBeCloseTo(Math.round(index), 6);
  });
});

test('a mask is drawn, filled and outlined, exactly where its voxels are', () => {
  check(
    [stacks, fc.nat(), fc.array(fc.tuple(real(0, 1), real(0, 1)), { minLength: 20, maxLength: 20 })],
    (stack, seed, shares) => {
      const isSet = (...voxel) => scatter(seed, ...voxel) < 500;
      const mask = maskWhere(stack, isSet);
      for (const plane of viewPlanesOf(stack)) {
        const slice = seed % plane.sliceCount;
        const { origin, alongStep, stripStep, rectangles, edges } = sectionOf(mask, plane, slice);
        const { left, top, right, bottom } = plane.bounds;
        for (const [across, down] of shares) {
          const point = [left + across * (right - left), top + down * (bottom - top)];
          const voxel = voxelHolding(stack, plane.pointAt(point, slice));
          const expected = voxel !== undefined && isSet(voxel.frameIndex, voxel.row, voxel.column);
          const offset = [point[0] - origin[0], point[1] - origin[1], 0];
          const [a, b] = [alongStep, stripStep].map((step) => inner(offset, [...step, 0]) / Math.hypot(...step) ** 2);
          const quads = (list) => range(list.length / 4).map((at) => list.slice(4 * at, 4 * at + 4));
          expect(
            quads(rectangles).some(([x, y, width, height]) => a > x && a < x + width && b > y && b < y + height),
          ).toBe(expected);
          // A ray from inside crosses the outline an odd number of times.
          expect(
            quads(edges).filter(([x0, y0, x1, y1]) => x0 === x1 && x0 > a && y0 < b && b < y1).length % 2 === 1,
          ).toBe(expected);
          expect(
            quads(edges).filter(([x0, y0, x1, y1]) => y0 === y1 && y0 > b && x0 < a && a < x1).length % 2 === 1,
          ).toBe(expected);
        }
      }
    },
  );
});

test("a slab's section covers what any of its slices does, and no more", () => {
  const stack = stackAt(range(8), { rows: 8, columns: 8, rowSpacingMm: 1, columnSpacingMm: 1 });
  const mask = maskWhere(stack, (...voxel) => scatter(7, ...voxel) < 100);
  const covers = ({ origin, alongStep, stripStep, rectangles }, point) => {
    const offset = [point[0] - origin[0], point[1] - origin[1], 0];
    const [a, b] = [alongStep, stripStep].map((step) => inner(offset, [...step, 0]) / Math.hypot(...step) ** 2);
    return range(rectangles.length / 4)
      .map((at) => rectangles.slice(4 * at, 4 * at + 4))
      .some(([x, y, width, height]) => a > x && a < x + width && b > y && b < y + height);
  };
  for (const plane of viewPlanesOf(stack)) {
    const slab = sectionOf(mask, plane, 2, 5);
    for (const pixel of range(64)) {
      const point = [plane.bounds.left + (pixel % 8) + 0.5, plane.bounds.top + (pixel >> 3) + 0.5];
      expect(covers(slab, point)).toBe([2, 3, 4, 5].some((slice) => covers(sectionOf(mask, plane, slice), point)));
    }
  }
  const [axial] = viewPlanesOf(stack);
  const [cos, sin] = [Math.cos(0.5), Math.sin(0.5)];
  const turned = axial.tilted({ right: [cos, 0, sin], down: [0, 1, 0], normal: [-sin, 0, cos], through: [0, 0, 0] });
  const voxel = maskWhere(stack, (...place) => place.join() === '6,2,5');
  const whole = sectionOf(voxel, turned, 0, turned.sliceCount - 1);
  const [near, far] = [
    [6, 2, 5],
    [6, 5, 2],
  ].map((place) => turned.project(turned.grid.pointAt(...place)).map((mm) => mm + 0.1));
  expect([covers(whole, near), covers(whole, far)]).toEqual([true, false]);
});
