import { expect, test } from 'vitest';
import { areAligned, canLink, landmarksFor, matched, middleOf, positionIn } from '../../../shared/layout/spaces';
import { check, combine, minus, points, stackAt, stacks } from '../../support/arbitrary';

const near = (values) => values.map((value) => expect.closeTo(value, 9));
const located = (id, stack, changes) => ({
  id,
  stack,
  seriesUid: id,
  studyUid: 'now',
  frameOfReferenceUid: 'A',
  placed: true,
  calibration: 'patient',
  ...changes,
});
const PRIOR = { studyUid: 'before', frameOfReferenceUid: 'B' };

const carried = (landmarks, position, to) => positionIn(to, position, landmarks);
const alignedUnder = (landmarks, a, b) => areAligned(a, b, landmarks);

test('stacks of one frame of reference share positions whatever their grids, also across studies', () => {
  check([stacks, stacks, stacks, points(50)], (a, b, c, point) => {
    const images = [located('a', a), located('b', b), located('c', c, { studyUid: 'before' })];
    const landmarks = landmarksFor(new Map(), images);
    for (const image of images) {
      expect(carried(landmarks, { image: images[1], point }, image)).toEqual(near(point));
      expect(alignedUnder(landmarks, images[0], image)).toBe(true);
    }
  });
});

test('another frame of reference starts middle to middle, moves by the same millimetres, and is never aligned', () => {
  check([stacks, stacks, points(50)], (a, b, step) => {
    const [current, prior] = [located('a', a), located('b', b, PRIOR)];
    const landmarks = landmarksFor(new Map(), [current, prior]);
    const point = combine([middleOf(current), 1], [step, 1]);
    const there = carried(landmarks, { image: current, point }, prior);
    expect(minus(there, middleOf(prior))).toEqual(near(step));
    expect(carried(landmarks, { image: prior, point: there }, current)).toEqual(near(point));
    expect(alignedUnder(landmarksFor(new Map(), [current, { ...prior, stack: a }]), current, prior)).toBe(false);
  });
});

test('matching two points moves one study only, and lasts while series come and go', () => {
  check([stacks, stacks, points(300), points(300)], (a, b, here, there) => {
    const [current, prior, oldest] = [
      located('a', a),
      located('b', b, PRIOR),
      located('c', b, { studyUid: 'long ago' }),
    ];
    const before = landmarksFor(new Map(), [current, prior, oldest]);
    const after = matched(before, { image: current, point: here }, { image: prior, point: there });
    const other = located('d', a, PRIOR);
    expect(carried(landmarksFor(after, [other, current]), { image: current, point: here }, other)).toEqual(near(there));
    expect(alignedUnder(after, current, oldest)).toBe(true);
    expect(
      alignedUnder(
        matched(after, { image: current, point: here }, { image: oldest, point: [1e3, 0, 0] }),
        current,
        oldest,
      ),
    ).toBe(false);
  });
});

test.each([
  ['no Frame of Reference UID', { frameOfReferenceUid: '' }, true],
  ['no position', { placed: false }, false],
  ['no pixel size', { calibration: 'pixels' }, false],
])('two series with %s share no frame of reference', (_, changes, isLinked) => {
  const [a, b] = ['a', 'b'].map((id) => located(id, stackAt([0, 1]), changes));
  expect([areAligned(a, b), canLink(a, b)]).toEqual([false, isLinked]);
});
