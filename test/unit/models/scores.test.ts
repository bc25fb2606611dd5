import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CODEC_HOST } from '../../../electron/services/files/codec-host';
import { levelAt } from '../../../shared/mask/levels';
import { hasPixel } from '../../../shared/mask/plane';
import { flip, interpolate, tapsOf } from '../../../shared/models/remap';
import { Scores } from '../../../shared/models/scores';
import { hold, wholeOf } from '../../../shared/models/volume';
import { masksOnSource } from '../../../shared/models/winners';
import { check, range, real } from '../../support/arbitrary';

const SOFTMAX = { activation: 'softmax', activationIncluded: false };
const SIGMOID = { activation: 'sigmoid', activationIncluded: false };

const exactly = (count, item) => fc.array(item, { minLength: count, maxLength: count });
const sizes = exactly(3, fc.integer({ min: 1, max: 5 }));
/** A size, and the scores of each voxel in it. */
const volumes = (score) =>
  fc
    .tuple(sizes, fc.integer({ min: 2, max: 6 }))
    .chain(([size, classes]) =>
      fc.tuple(fc.constant(size), exactly(size[0] * size[1] * size[2], exactly(classes, score))),
    );

function scoresOf([size, voxels], declared) {
  const [scores, area] = [new Scores(CODEC_HOST.readWasm, size, declared), size[0] * size[1]];
  for (const index of range(size[2])) {
    const slice = voxels.slice(index * area, (index + 1) * area);
    scores.add(index, Float32Array.from(voxels[0].flatMap((_, channel) => slice.map((voxel) => voxel[channel]))));
  }
  return scores;
}

function levelIn({ planes, size }, channel, voxel) {
  const plane = planes[channel][Math.floor(voxel / size[0] / size[1])];
  return plane ? levelAt(plane, Math.floor(voxel / size[0]) % size[1], voxel % size[0]) : 0;
}

const ranked = (scores) => range(scores.length).sort((a, b) => scores[b] - scores[a]);
const softmax = (voxel) => voxel.map((own) => 1 / voxel.reduce((sum, other) => sum + Math.exp(other - own), 0));

describe('levels', () => {
  const logit = fc.oneof(real(-4, 4), real(-30, 30), real(-1e4, 1e4)).map(Math.fround);

  test.each([
    ['a softmax', SOFTMAX, logit, softmax],
    ['sigmoids', SIGMOID, logit, (voxel) => voxel.map((own) => 1 / (1 + Math.exp(-own)))],
    ["a network's own softmax", { ...SOFTMAX, activationIncluded: true }, real(0, 1), (voxel) => voxel],
    ["a network's own sigmoids", { ...SIGMOID, activationIncluded: true }, real(0, 1), (voxel) => voxel],
  ])('are the nearest to %s', (_, declared, score, probabilitiesOf) => {
    check([volumes(score)], (volume) => {
      const scores = scoresOf(volume, declared);
      const errors = volume[1].flatMap((voxel, at) =>
        probabilitiesOf(voxel).map((probability, channel) =>
          Math.abs(levelIn(scores, channel, at) - 255 * probability),
        ),
      );
      expect(Math.max(...errors)).toBeLessThan(0.501);
    });
  });

  test('of the two leaders are kept, and of equal scores the earlier leads', () => {
    check([volumes(fc.integer({ min: -3, max: 3 }))], (volume) => {
      const scores = scoresOf(volume, SOFTMAX);
      const wanted = volume[1].flatMap((voxel, at) =>
        ranked(voxel)
          .slice(0, 2)
          .flatMap((channel) => [channel, levelIn(scores, channel, at)]),
      );
      expect(scores.leaders.flatMap(({ buffer }) => [...new Uint8Array(buffer)])).toEqual(wanted);
    });
  });

  const ofLast = (voxel, declared) =>
    scoresOf(
      [
        [5, 1, 1],
        [...range(4).map(() => [0, 1, 0]), voxel],
      ],
      declared,
    );

  test.each([
    [[0, NaN, 90], SOFTMAX, 'not numbers'],
    [[0, Infinity, 1], SOFTMAX, 'not numbers'],
    [[-Infinity, -Infinity, -Infinity], SOFTMAX, 'not numbers'],
    [[0, 1, NaN], SIGMOID, 'not numbers'],
    [[0, 1.1, 0], { ...SOFTMAX, activationIncluded: true }, 'outside 0 to 1'],
    [[0, 1, -0.1], { ...SIGMOID, activationIncluded: true }, 'outside 0 to 1'],
  ])('are refused for %s', (voxel, declared, message) => expect(() => ofLast(voxel, declared)).toThrow(message));

  test('are zero for a class that minus infinity rules out', () => {
    const scores = ofLast([-Infinity, -Infinity, 2], SOFTMAX);
    expect(range(3).map((channel) => levelIn(scores, channel, 4))).toEqual([0, 0, 255]);
  });
});

/** Along one axis, with pixels beyond both ends. Quarters and eighths make ties, which no rounding can then break. */
const maps = fc.record({
  start: fc.integer({ min: -4, max: 16 }).map((quarters) => quarters / 4),
  step: fc.constantFrom(-1.25, -0.375, 0.25, 0.5, 1, 1.5),
  count: fc.integer({ min: 1, max: 9 }),
});

test("a pixel goes to the class of its cell's corners that is likeliest there, whichever way the axes lie", () => {
  const orders = fc.shuffledSubarray([0, 1, 2], { minLength: 3 });
  const score = fc.constantFrom(-20, -1, 0, 0.5, 1, 20);
  check([volumes(score), orders, exactly(3, maps), fc.nat(1)], (volume, order, [across, down, through], unseen) => {
    const [[size, voxels], scores] = [volume, scoresOf(volume, SOFTMAX)];
    const runOf = (map, axis, first) => ({ ...tapsOf(map, size[axis]), axis, first, end: map.count });
    const places = range(through.count).map((frame) => [
      runOf(across, order[0], unseen),
      runOf(down, order[1], unseen),
      runOf({ start: through.start + frame * through.step, step: 0, count: 1 }, order[2], 0),
    ]);
    function winnerAt(place, pixel) {
      if (pixel[0] < unseen || pixel[1] < unseen) return [];
      const corners = range(8).map((corner) =>
        place.reduce(
          ({ voxel, weight }, { axis, low, high, share }, at) => ({
            voxel: voxel + ((corner >> at) & 1 ? high : low)[pixel[at]] * [1, size[0], size[0] * size[1]][axis],
            weight: weight * ((corner >> at) & 1 ? share[pixel[at]] : 1 - share[pixel[at]]),
          }),
          { voxel: 0, weight: 1 },
        ),
      );
      const levelOf = (channel) =>
        corners.some(({ voxel }) => ranked(voxels[voxel])[0] === channel)
          ? corners.reduce((sum, { voxel, weight }) => sum + weight * levelIn(scores, channel, voxel), 0)
          : -1;
      return ranked(channels.map(levelOf)).slice(0, 1);
    }
    const channels = range(voxels[0].length);
    const masks = masksOnSource(CODEC_HOST.readWasm, scores, channels, places);
    const pixels = range(across.count).flatMap((column) => range(down.count).map((row) => [column, row, 0]));
    places.forEach((place, frame) => {
      const holds = ([column, row]) =>
        channels.filter((at) => masks[at].has(frame) && hasPixel(masks[at].get(frame), row, column));
      expect(pixels.map(holds)).toEqual(pixels.map((pixel) => winnerAt(place, pixel)));
    });
  });
});

test('a flipped volume interpolates the same whether or not its slices are made first', async () => {
  const cases = fc.sample(fc.tuple(sizes, exactly(3, fc.boolean()), exactly(3, maps)), { seed: 8, numRuns: 100 });
  for (const [size, flips, along] of cases) {
    const slice = async (index) => Float32Array.from(range(size[0] * size[1]), (at) => Math.sin(at + 31 * index));
    const steps = range(3).map((axis) => range(3).map((at) => Number(at === axis)));
    const flipped = flip({ size, origin: [0, 0, 0], steps, imaged: wholeOf(size), slice }, flips);
    const slicesOf = async (volume) => (await hold(interpolate(volume, along, 'linear'))).slices;
    expect(await slicesOf(flipped)).toEqual(await slicesOf(await hold(flipped)));
  }
});
