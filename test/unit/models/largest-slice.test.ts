import { expect, test } from 'vitest';
import { applySpatialStep } from '../../../shared/models/spatial-steps';
import { wholeOf } from '../../../shared/models/volume';
import { range } from '../../support/arbitrary';

const SIDE = 48;
const noise = (slice, at) => (Math.imul(slice * 7919 + at + 1, 2654435761) >>> 8) % 30;
/** A ball that is widest on slice 70. */
const isHead = (slice, at) => Math.hypot((slice - 70) / 2, (at % SIDE) - 24, Math.floor(at / SIDE) - 24) <= 20;

async function taken(count, value) {
  const size = [SIDE, SIDE, count];
  const volume = {
    ...{ size, origin: [0, 0, 0], steps: range(3).map((axis) => range(3).map((at) => +(at === axis))) },
    ...{ imaged: wholeOf(size) },
    slice: async (slice) => Float32Array.from(range(SIDE ** 2), (at) => value(slice, at)),
  };
  const [cut] = await applySpatialStep({ step: 'around-largest-slice', reach: 32 }, [volume], []);
  return [cut.origin[2], cut.origin[2] + cut.size[2] - 1];
}

test.each([
  ['zero', () => 0],
  ['noise', noise],
  ['noise within a border of zeros', (slice, at) => (at % SIDE < 3 || at % SIDE > 44 ? 0 : noise(slice, at))],
  ['noise between empty slices', (slice, at) => (slice < 5 ? 0 : noise(slice, at))],
  ['negative', (slice, at) => noise(slice, at) - 1000],
])('the slices around the head are taken where the background is %s', async (_, background) => {
  expect(await taken(120, (slice, at) => (isHead(slice, at) ? 200 : 0) + background(slice, at))).toEqual([38, 101]);
});

test('of equal slices on a background of zeros, the first counts', async () => {
  const isBlock = (slice, at) => slice >= 40 && Math.abs((at % SIDE) - 24) < 9 && Math.abs(at / SIDE - 24) < 9;
  expect(await taken(120, (slice, at) => (isBlock(slice, at) ? slice : 0))).toEqual([8, 71]);
});

test.each([noise, () => 5])('without a body, all slices are taken if they fit, and otherwise none', async (value) => {
  expect(await taken(63, value)).toEqual([0, 62]);
  await expect(taken(65, value)).rejects.toThrow('no body stands out from the background');
});
