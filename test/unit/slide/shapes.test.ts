import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withEdits } from '../../../shared/document/annotations';
import { packShapes, unpackShapes } from '../../../shared/formats/ann/packing';
import { pointsOf, ShapesBuilder } from '../../../shared/slide/annotation-model';
import { applyColorTable, changesColors, COLOR_STEPS } from '../../../shared/slide/color-table';
import { binningOf, countsOf, NO_BIN } from '../../../shared/slide/histogram';
import { withHolesOpened } from '../../../shared/slide/holes';
import { reversed, signedArea } from '../../../shared/slide/rings';
import { drawSmallShapes } from '../../../shared/slide/shape-raster';
import { countInside, leavingOut, pickAt, withBoxes } from '../../../shared/slide/shape-search';
import { traceLabels } from '../../../shared/slide/trace';
import { check, range, real } from '../../support/arbitrary';

const square = (x, y, half) => [x - half, y - half, x + half, y - half, x + half, y + half, x - half, y + half];
const places = fc.array(fc.tuple(real(0, 100), real(0, 100)), { minLength: 1, maxLength: 40 });

function shapesOf(rings, values = []) {
  const builder = new ShapesBuilder();
  rings.forEach((ring, at) => {
    builder.add(ring);
    if (values[at] !== undefined) builder.measure(0, values[at]);
  });
  return builder.build();
}

/** By the angle that the ring turns around the point. */
function windsAround(ring, x, y) {
  const turns = range(ring.length / 2).map((at) => {
    const [ax, ay, bx, by] = [0, 1, 2, 3].map((step) => ring[(2 * at + step) % ring.length] - (step % 2 ? y : x));
    return Math.atan2(ax * by - ay * bx, ax * bx + ay * by);
  });
  return Math.abs(turns.reduce((sum, turn) => sum + turn)) > 1;
}

test('a region counts the annotations whose middles it winds around, except deleted ones', () =>
  check([places, places.filter((corners) => corners.length > 2)], (middles, corners) => {
    const all = leavingOut(withBoxes('POLYGON', shapesOf(middles.map(([x, y]) => square(x, y, 3)))), [0]);
    const inside = middles.slice(1).filter(([x, y]) => windsAround(corners.flat(), x, y));
    expect(countInside(all, corners.flat())).toBe(inside.length);
  }));

test('a click means the cell under it, then the cell beside it, then the region around it', () => {
  const all = withBoxes('POLYGON', shapesOf([square(50, 50, 50), square(20, 20, 4), square(29, 20, 4)]));
  const picked = (x, y) => pickAt(all, [x, y], 2)?.index;
  expect([picked(23.5, 20), picked(25.5, 20), picked(20, 25), picked(70, 70)]).toEqual([1, 2, 1, 0]);
  expect(picked(103, 50)).toBeUndefined();
  expect(pickAt(leavingOut(all, [1]), [20, 20], 2).index).toBe(0);
});

test('a turned ellipse is picked by its curve, and a line only near it', () => {
  const ellipse = withBoxes('ELLIPSE', shapesOf([[-10, -10, 10, 10, 2, -2, -2, 2]]));
  expect([...ellipse.boxes].map((side) => Math.abs(side))).toEqual(range(4).map(() => Math.fround(Math.hypot(10, 2))));
  expect([pickAt(ellipse, [8, 8], 0.1)?.isInside, pickAt(ellipse, [8, -8], 0.1)]).toEqual([true, undefined]);
  const line = withBoxes('POLYLINE', shapesOf([[0, 0, 10, 0, 10, 10]]));
  expect([pickAt(line, [9.5, 5], 1)?.index, pickAt(line, [5, 5], 1)]).toEqual([0, undefined]);
});

test('every annotation in view is drawn or handed back, where it lies', () =>
  check(
    [places, fc.constantFrom(0.2, 1, 4, 15)],
    (middles, half) => {
      const surface = { width: 100, height: 100, pixels: new Uint32Array(100 * 100) };
      const all = withBoxes('POLYGON', shapesOf(middles.map(([x, y]) => square(x, y, half))));
      // Mirrored and turned.
      const large = drawSmallShapes(surface, all, [0, 1, 1, 0, 0, 0], { words: Uint32Array.of(7) });
      const inked = range(100 * 100).filter((at) => surface.pixels[at] === 7);
      const isNear = (at, [x, y]) =>
        Math.max(Math.abs((at % 100) - y), Math.abs(Math.floor(at / 100) - x)) <= half + 1.5;
      expect(large).toEqual(half === 15 ? range(middles.length) : []);
      expect(inked.every((at) => middles.some((middle) => isNear(at, middle)))).toBe(true);
      expect(middles.every((middle) => inked.some((at) => isNear(at, middle)))).toBe(half < 15);
    },
    40,
  ));

test('a histogram spares outliers, and counts neither the deleted nor those without a value', () => {
  const values = Float32Array.from([...range(1000), 1e9, NaN]);
  const binning = binningOf(values);
  expect(binning.range).toEqual([10, 990]);
  const counts = countsOf(binning, new Float32Array(4 * values.length).fill(NaN, 0, 4));
  expect([counts.reduce((sum, count) => sum + count), counts[NO_BIN], binning.bins[1000]]).toEqual([1001, 1, 31]);
  expect([...binningOf(Float32Array.of(5, 5)).bins, ...binningOf(Float32Array.of(NaN)).bins]).toEqual([0, 0, NO_BIN]);
});

test('edits keep each measurement with its own annotation, also through the store', () =>
  check(
    [places, fc.array(fc.constantFrom('keep', 'move', 'delete'), { minLength: 40, maxLength: 40 })],
    (at, fates) => {
      const packed = packShapes(
        shapesOf(
          at.map(([x, y]) => square(x, y, 1)),
          range(at.length),
        ),
      );
      const stored = unpackShapes(new Uint8Array(Buffer.concat(packed)));
      const edits = range(at.length)
        .filter((index) => fates[index] !== 'keep')
        .map((index) => ({ index, points: fates[index] === 'move' ? square(index, 0, 2) : undefined }));
      const drawn = { points: [1, 1, 2, 1, 2, 2] };
      const { shapes } = withEdits({ description: { measurements: [{}] } }, stored, [drawn, ...edits]);
      const expected = at.flatMap(([x, y], index) => {
        return { keep: [[square(x, y, 1), index]], move: [[square(index, 0, 2), NaN]], delete: [] }[fates[index]];
      });
      const found = range(shapes.starts.length - 1).map((index) => [
        [...pointsOf(shapes, index)],
        shapes.values[0][index],
      ]);
      expect(found).toEqual([...expected, [drawn.points, NaN]]);
    },
  ));

const sideOf = ([ax, ay], [bx, by], [x, y]) => Math.sign((bx - ax) * (y - ay) - (by - ay) * (x - ax));
function edgesOf(ring) {
  const points = range(ring.length / 2).map((at) => [ring[2 * at], ring[2 * at + 1]]);
  return points.map((point, at) => [point, points[(at + 1) % points.length]]);
}
const straddles = ([a, b], [c, d]) => sideOf(a, b, c) * sideOf(a, b, d) < 0;
const crossesItself = (ring) =>
  edgesOf(ring).some((edge, _, all) => all.some((other) => straddles(edge, other) && straddles(other, edge)));

test('traced outlines hold the pixels of their label and no others, whatever holes they have', () => {
  const pixels = fc.array(fc.constantFrom(0, 4_000_000_000, 1, 1, 1, 1, 1), { minLength: 99, maxLength: 99 });
  let holeCount = 0;
  check([pixels], (values) => {
    const pieces = [];
    traceLabels({ columns: 11, rows: 9, values }, (value, outline, holes) => {
      holeCount += holes.length;
      pieces.push({ value, ring: withHolesOpened(outline, holes) });
    });
    values.forEach((value, at) => {
      const holders = pieces.filter(({ ring }) => windsAround(ring, (at % 11) + 0.5, Math.floor(at / 11) + 0.5));
      expect(holders.map((piece) => piece.value)).toEqual(value === 0 ? [] : [value]);
    });
    const area = pieces.reduce((sum, { ring }) => sum + signedArea(ring), 0);
    expect(area).toBeCloseTo(values.filter(Boolean).length, 1);
    expect(pieces.filter(({ ring }) => crossesItself(ring))).toEqual([]);
  });
  expect(holeCount).toBeGreaterThan(200);
});

test('holes of any shape and sense leave one polygon that does not cross itself', () => {
  const star = (x, y, radii) =>
    radii.flatMap((radius, at) => [Math.cos, Math.sin].map((of, axis) => [x, y][axis] + radius * of(at * 0.9)));
  const radii = (least, most) => fc.array(real(least, most), { minLength: 7, maxLength: 7 });
  const holes = fc.array(fc.tuple(radii(1, 9), fc.boolean()), { minLength: 1, maxLength: 9 });
  check([radii(60, 90), holes], (outer, inner) => {
    const outline = reversed(star(20, 20, outer));
    const rings = inner.map(([own], at) => star(20 * (at % 3), 20 * Math.floor(at / 3), own));
    const ring = withHolesOpened(
      outline,
      rings.map((one, at) => (inner[at][1] ? reversed(one) : one)),
    );
    const area = rings.reduce((left, one) => left - signedArea(one), -signedArea(outline));
    expect(Math.abs(signedArea(ring) / area - 1)).toBeLessThan(1e-4);
    expect(crossesItself(ring)).toBe(false);
  });
});

test('a hole that is not within the shape is refused', () => {
  for (const holes of [[square(30, 0, 2)], [square(-30, 0, 2)], [square(0, 0, 8), square(0, 0, 2)]])
    expect(() => withHolesOpened(square(0, 0, 10), holes)).toThrow('the area is unknown');
});

test('a colour table is followed between its entries', () => {
  const tableOf = (change) => {
    const table = new Uint8ClampedArray(4 * COLOR_STEPS ** 3);
    for (let at = 0; at < COLOR_STEPS ** 3; at++)
      table.set(
        change([at / COLOR_STEPS ** 2, at / COLOR_STEPS, at].map((one) => 5 * (Math.floor(one) % COLOR_STEPS))),
        4 * at,
      );
    return table;
  };
  const mix = ([red, green, blue]) => [blue, 0.6 * red + 0.4 * green, 255 - green];
  const table = tableOf(mix);
  expect([changesColors(tableOf((same) => same)), changesColors(table)]).toEqual([false, true]);
  check([fc.uint8Array({ minLength: 3, maxLength: 3 })], (color) => {
    const rgba = Uint8ClampedArray.of(...color, 9);
    applyColorTable(rgba, table);
    expect([...rgba]).toEqual([...mix(color).map(Math.round), 9]);
  });
});
