import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readInstanceHeader } from '../../../shared/formats/instance-header';
import { frameFinder, hasPatientSpace } from '../../../shared/series/image-stack';
import { groupSeries } from '../../../shared/series/series';
import { check, range, scatter, stacks } from '../../support/arbitrary';
import { ctSlice, encodeFile, openBytes } from '../../support/hand-encoded';
import { said } from '../../support/messages';

const uid = (n) => [0x00080018, 'UI', n === '' ? '' : `2.25.${n}`];
const position = (...at) => [0x00200032, 'DS', at];
const orientation = (...cosines) => [0x00200037, 'DS', cosines];
const instanceNumber = (n) => [0x00200013, 'IS', n];
const header = (...changes) => readInstanceHeader(openBytes(encodeFile(ctSlice(...changes))));
const slice = (n, z, ...changes) => header(uid(n), position(0, 0, z), ...changes);
const axials = (count) => range(count).map((n) => slice(n, 2 * n));
const numbersIn = (volume) => volume.image.frames.map((frame) => Number(frame.sopInstanceUid.slice(5)));
const layoutOf = (files) => groupSeries(files)[0].stacks.map((channels) => channels.map(numbersIn));
const shuffled = (files, seed) =>
  files
    .map((file, n) => [scatter(seed, n), file])
    .sort(([a], [b]) => a - b)
    .map(([, file]) => file);

describe('stacks', () => {
  it('are ordered by position, whatever the order and numbers of the files', () => {
    check(
      [stacks, fc.nat()],
      ({ positions, across, down }, seed) => {
        const decimals = (values) => values.map((value) => value.toFixed(6));
        const files = positions.map((at, n) =>
          header(
            uid(n),
            position(...decimals(at)),
            orientation(...decimals([...across, ...down])),
            instanceNumber(scatter(n, seed) % 4),
            [0x00281053, 'DS', n + 1],
          ),
        );
        expect(layoutOf(shuffled(files, seed))).toEqual([[range(files.length)]]);
        const [{ image }] = groupSeries(shuffled(files, seed))[0].stacks[0];
        expect(image.frames.map((frame) => frame.rescale.slope)).toEqual(positions.map((_, n) => n + 1));
        expect(image.stack).toMatchObject({
          rows: 2,
          columns: 3,
          rowSpacingMm: 0.5,
          columnSpacingMm: 0.75,
          positions: positions.map((at) => at.map((value) => expect.closeTo(value, 5))),
        });
        expect(image.id).toBe(groupSeries(files)[0].stacks[0][0].image.id);
      },
      50,
    );
  });

  it('get another id when a slice goes missing', () => {
    const idOf = (files) => groupSeries(files)[0].stacks[0][0].image.id;
    expect(idOf(axials(4))).not.toBe(idOf(axials(3)));
  });

  it('hold together through rounding of cosines and spacing', () => {
    const files = range(6).map((n) =>
      slice(n, 2 * n, orientation(1, (n % 3) * 1e-4, 0, 0, 1, (n % 2) * -1e-4), [
        0x00280030,
        'DS',
        [0.5 + (n % 2) * 1e-5, 0.75],
      ]),
    );
    expect(layoutOf(files)).toEqual([[range(6)]]);
    expect(said(groupSeries(files)[0].warnings)).toEqual([]);
  });

  it('keep scouts apart and last, even if they are parallel and more numerous', () => {
    const scouts = range(3).map((n) =>
      slice(90 + n, n + 0.5, [0x00080008, 'CS', ['ORIGINAL', 'PRIMARY', 'LOCALIZER']]),
    );
    expect(layoutOf([...scouts, ...axials(2)])).toEqual([[[0, 1]], [[90, 91, 92]]]);
    expect(said(groupSeries([...scouts, ...axials(2)])[0].warnings)).toEqual([
      '3 scout images kept apart from the volume.',
    ]);
  });

  it.each([
    ['plane', orientation(1, 0, 0, 0, 0, -1)],
    ['size', [0x00280011, 'US', 2]],
    ['spacing', [0x00280030, 'DS', [0.6, 0.75]]],
    ['frame of reference', [0x00200052, 'UI', '2.25.99']],
    ['lack of position', [0x00200032, 'DS', undefined]],
  ])('keep apart an image with another %s', (_, change) => {
    const files = [slice(9, 3, change), ...axials(3)];
    expect(layoutOf(files)).toEqual([[[0, 1, 2]], [[9]]]);
    expect(said(groupSeries(files)[0].warnings)).toEqual([expect.stringContaining('1 image kept apart')]);
  });
});

describe('duplicates', () => {
  it('are ignored and counted', () => {
    const [series] = groupSeries([...axials(3), ...axials(2)]);
    expect([series.instances.length, series.stacks.length, said(series.warnings)]).toEqual([
      3,
      1,
      ['2 duplicate files ignored.'],
    ]);
  });

  it.each([7, ''])('are not assumed of slices that share the UID "%s" but not a position', (n) => {
    const [{ stacks }] = groupSeries([4, 0, 2].map((z) => slice(n, z)));
    expect(stacks[0][0].image.stack.positions.map((at) => at[2])).toEqual([0, 2, 4]);
  });

  it('of a position do not enter the volume', () => {
    const files = [...axials(4), slice(9, 2.001, instanceNumber(9))];
    expect(layoutOf(files)).toEqual([[[0, 1, 2, 3]], [[9]]]);
    expect(said(groupSeries(files)[0].warnings)).toEqual([expect.stringContaining('a repeated position')]);
  });
});

describe('channels', () => {
  const twice = (changesOf) => range(6).map((n) => slice(n, 2 * (n % 3) + (n > 2 ? 0.004 : 0), ...changesOf(n)));

  it.each([
    [0x00180081, 'DS', [80, 9.5], ['TE 9.5 ms', 'TE 80 ms']],
    [0x00189087, 'FD', [1000, 0], ['b 0', 'b 1000']],
    [0x00200100, 'IS', [10, 9], ['Time 9', 'Time 10']],
    [0x00200012, 'IS', [2, 1], ['Acquisition 1', 'Acquisition 2']],
  ])('are told apart by element %i', (tag, vr, values, labels) => {
    const files = shuffled(
      twice((n) => [[tag, vr, values[Math.floor(n / 3)]], instanceNumber(scatter(n))]),
      tag,
    );
    expect(layoutOf(files)).toEqual([
      [
        [3, 4, 5],
        [0, 1, 2],
      ],
    ]);
    expect(groupSeries(files)[0].stacks[0].map((channel) => channel.label)).toEqual(labels);
  });

  it('fall back on Instance Number', () => {
    const files = twice((n) => [instanceNumber(20 - n)]);
    expect(layoutOf(files)).toEqual([
      [
        [3, 4, 5],
        [0, 1, 2],
      ],
    ]);
    expect(said(groupSeries(files)[0].warnings)).toEqual(['The series holds 2 volumes at the same positions.']);
  });

  it('are not made of acquisitions that follow one another', () => {
    expect(layoutOf(range(4).map((n) => slice(n, n, [0x00200012, 'IS', n >> 1])))).toEqual([[[0, 1, 2, 3]]]);
  });

  it('become two stacks when one is incomplete, without borrowing from the other', () => {
    const files = twice((n) => [[0x00180081, 'DS', n < 3 ? 10 : 80]]).filter((_, n) => n !== 1);
    expect(layoutOf(files)).toEqual([[[3, 4, 5]], [[0, 2]]]);
    expect(groupSeries(files)[0].stacks.map(([channel]) => channel.label)).toEqual(['TE 80 ms', 'TE 10 ms']);
  });
});

it('sorts the frames of an enhanced image and remembers their numbers', () => {
  const perFrame = [4, 0, 2].map((z) => [[0x00209113, 'SQ', [[position(0, 0, z)]]]]);
  const file = header([0x00280008, 'IS', 3], [0x52009230, 'SQ', perFrame], [0x7fe00010, 'OW', range(18)]);
  const [{ image, locations }] = groupSeries([file])[0].stacks[0];
  expect(locations.map((location) => location.frameIndex)).toEqual([1, 2, 0]);
  expect([1, 2, 3, 4].map((frameNumber) => frameFinder(image)({ sopInstanceUid: '2.25.3', frameNumber }))).toEqual([
    2,
    0,
    1,
    undefined,
  ]);
});

it('groups by series, and gives patient space only to images with a position and a frame of reference', () => {
  const changes = [
    [0x00200052, 'UI', '2.25.4'],
    [0x00200052, 'UI', ''],
    [0x00200032, 'DS', undefined],
  ];
  const series = groupSeries(changes.map((change, n) => header([0x0020000e, 'UI', `2.25.${n}`], change)));
  expect(series.map(({ stacks }) => hasPatientSpace(stacks[0][0].image))).toEqual([true, false, false]);
});
