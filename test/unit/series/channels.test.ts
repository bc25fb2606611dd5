import { describe, expect, it } from 'vitest';
import { groupSeries } from '../../../shared/series/series';
import { range, scatter } from '../../support/arbitrary';
import { said } from '../../support/messages';
import { encodeCsa, headerOf, kind, pixels, without } from '../values/support';

const at = (z) => [0x00200032, 'DS', [0, 0, z.toFixed(4)]];
const slice = (n, z, ...changes) => headerOf([0x00080018, 'UI', `2.25.${n}`], at(z), ...changes);
const acquisition = (n) => [0x00200012, 'IS', n];
const numbersIn = (volume) => volume.image.frames.map((frame) => Number(frame.sopInstanceUid.slice(5)));
const contentOf = (files) =>
  groupSeries(files)[0].stacks.map((channels) => channels.map((volume) => [volume.label, ...numbersIn(volume)]));

/** Two slices for each list of changes, with Instance Numbers that say nothing. */
const volumes = (...lists) =>
  lists.flatMap((changes, v) =>
    range(2).map((z) => slice(10 * v + z, z, ...kind('MR', 4), [0x00200013, 'IS', scatter(v, z) % 99], ...changes)),
  );

it('lays channels out along several axes at once', () => {
  const lists = range(8).map((n) => [
    [0x00180081, 'DS', n & 1 ? 5 : 20],
    [0x00200100, 'IS', n & 2 ? 2 : 1],
    [0x00180082, 'DS', n & 4 ? 900 : 300],
  ]);
  const [channels] = groupSeries(volumes(...lists))[0].stacks;
  expect(channels.map(numbersIn)).toEqual([1, 3, 5, 7, 0, 2, 4, 6].map((v) => [10 * v, 10 * v + 1]));
  expect(channels[1]).toMatchObject({
    label: 'TE 5 ms · TI 300 ms · Time 2',
    coordinates: [
      { axis: 'Echo time', label: 'TE 5 ms' },
      { axis: 'Inversion time', label: 'TI 300 ms' },
      { axis: 'Time', label: 'Time 2' },
    ],
  });
});

describe('diffusion', () => {
  const maker = (name) => [0x00080070, 'LO', name];
  const thrice = (first, vr, values) => values.map((value, index) => [first + index, vr, value]);
  const vendors = {
    standard: (b, g) => [
      [0x00189087, 'FD', b],
      [0x00189089, 'FD', g],
    ],
    'Siemens, in the second block': (b, g) => [
      [0x00190010, 'LO', 'OTHER'],
      [0x0019100c, 'IS', 7],
      [0x00190011, 'LO', 'SIEMENS MR HEADER'],
      [0x0019110c, 'IS', b],
      [0x0019110e, 'FD', g],
    ],
    'Siemens CSA': (b, g) => [
      [0x00080008, 'CS', ['ORIGINAL', 'PRIMARY', 'DIFFUSION']],
      [0x00290010, 'LO', 'SIEMENS CSA HEADER'],
      [0x00291010, 'OB', encodeCsa({ B_value: [b], DiffusionGradientDirection: g })],
    ],
    'GE, without creators': (b, g) => [
      maker('GE MEDICAL SYSTEMS'),
      [0x00431039, 'IS', [1e9 + b, 8, 0, 0]],
      ...thrice(0x001910bb, 'DS', g),
    ],
    Philips: (b, g) => [
      [0x20010010, 'LO', 'Philips Imaging DD 001'],
      [0x20011003, 'FL', b],
      [0x20050010, 'LO', 'Philips MR Imaging DD 001'],
      ...thrice(0x200510b0, 'FL', g),
    ],
  };

  it.each(Object.entries(vendors))('is read from the elements of: %s', (_, state) => {
    const files = volumes(state(800, [0, 0.6, -0.8]), state(0, [1, 0, 0]), state(800, [1, 0, 0]));
    expect(contentOf(files)[0].sort()).toEqual([
      ['b 0', 10, 11],
      ['b 800 · (0, 0.6, -0.8)', 0, 1],
      ['b 800 · (1, 0, 0)', 20, 21],
    ]);
  });

  it("is not read from another vendor's nameless elements", () => {
    const files = volumes(...[0, 800].map((b) => [maker('Other'), [0x00431039, 'IS', b]]));
    expect(contentOf(files)[0].map(([label]) => label)).toEqual(['Volume 1', 'Volume 2']);
  });

  it('numbers the repeats of one b-value', () => {
    const files = volumes(...[0, 500, 0].map((b, n) => [[0x00189087, 'FD', b], acquisition(n)]));
    expect(contentOf(files)).toEqual([
      [
        ['b 0 · Volume 1', 0, 1],
        ['b 0 · Volume 2', 20, 21],
        ['b 500 · Volume 1', 10, 11],
      ],
    ]);
  });
});

it('tells magnitude from phase', () => {
  const files = volumes(...['M', 'P'].map((part) => [[0x00080008, 'CS', ['ORIGINAL', 'PRIMARY', part, 'ND']]]));
  expect(contentOf(files)[0].sort()).toEqual([
    ['Magnitude', 0, 1],
    ['Phase', 10, 11],
  ]);
});

it('orders heart phases whose trigger times differ from slice to slice', () => {
  const files = range(4).map((n) => slice(n, n >> 1, [0x00181060, 'DS', [410, 2, 395, 0][n]]));
  expect(contentOf(files)).toEqual([
    [
      ['Trigger 0 ms', 1, 3],
      ['Trigger 395 ms', 0, 2],
    ],
  ]);
});

it('orders volumes by their time, also past midnight', () => {
  const moments = ['20240301000010', '20240229235950', '20240301000011', '20240229235951'];
  expect(contentOf(moments.map((moment, n) => slice(n, n >> 1, [0x0008002a, 'DT', moment])))).toEqual([
    [
      ['+0 s', 1, 3],
      ['+20 s', 0, 2],
    ],
  ]);
});

it('warns when a missing image leaves the volumes in doubt', () => {
  const files = range(5).map((n) => slice(n, n % 3, [0x00200013, 'IS', n]));
  expect(said(groupSeries(files)[0].warnings)).toContainEqual(expect.stringContaining('may be mixed'));
});

describe('positions', () => {
  const phases = (shiftMm, stepMm = 2.5) =>
    range(8).map((n) => slice(n, (n % 4) * stepMm + (n >> 2) * shiftMm, acquisition(1 + (n >> 2))));
  const [first, second] = [
    ['Acquisition 1', 0, 1, 2, 3],
    ['Acquisition 2', 4, 5, 6, 7],
  ];

  it.each([0.012, 0.05, -0.1])('%d mm apart are channels of one stack', (shiftMm) => {
    expect(contentOf(phases(shiftMm))).toEqual([[first, second]]);
  });

  it.each([0.3, 0.9, -2])('%d mm apart are two stacks, not one uneven one', (shiftMm) => {
    expect(contentOf(phases(shiftMm))).toEqual([[first], [second]]);
  });

  it("of packages that fill each other's gaps are one volume, also with a slice missing", () => {
    expect(contentOf(phases(1.25))).toEqual([[['', 0, 4, 1, 5, 2, 6, 3, 7]]]);
    expect(contentOf(phases(1.25).filter((_, n) => n !== 3))).toEqual([[['', 0, 4, 1, 5, 2, 6, 7]]]);
  });

  it('of thin slices are not taken for repeats', () => {
    const files = [0, 0.05, 0.1, 0.15, 5, 5.05, 5.1].map((z, n) => slice(n, z, [0x00180050, 'DS', 0.05]));
    expect(contentOf(files)).toEqual([[['', ...range(7)]]]);
  });

  it('where two acquisitions meet leave one unnamed volume', () => {
    const files = [0, 1, 2, 2, 3, 4].map((z, n) => slice(n, z, acquisition(n < 3 ? 1 : 2)));
    expect(contentOf(files)).toEqual([[['', 0, 1, 2, 4, 5]], [['', 3]]]);
  });
});

describe('emptied UIDs', () => {
  const bare = (...changes) => headerOf(...without(0x00080018, 0x0020000d, 0x0020000e, 0x00200052), ...changes);

  it('drop no image but a true copy', () => {
    const files = [bare(at(0)), bare(at(1)), bare(at(0), pixels([1, -2, 300, -32768, 32767, 1])), bare(at(1))];
    expect(groupSeries(files)).toMatchObject([{ instances: { length: 3 } }]);
    expect(said(groupSeries(files)[0].warnings)).toContainEqual(expect.stringContaining('stand-ins'));
  });

  it.each([
    ['patients', [0x00100010, 'PN', 'OTHER^One'], 2],
    ['dates', [0x00080020, 'DA', '20250101'], 2],
    ['series numbers', [0x00200011, 'IS', 9], 1],
    ['descriptions', [0x0008103e, 'LO', 'Lung'], 1],
    ['modalities', [0x00080060, 'CS', 'PT'], 1],
  ])('keep apart other %s', (_, change, studies) => {
    const series = groupSeries([0, 1].flatMap((z) => [bare(at(z)), bare(at(z), change)]));
    expect(series.map(({ instances }) => instances.length)).toEqual([2, 2]);
    expect(new Set(series.map(({ study }) => study.uid)).size).toBe(studies);
  });

  it('or one UID for all, lose no echo', () => {
    const files = range(4).map((n) => slice(7, n % 2, [0x00180081, 'DS', n >> 1 ? 80 : 10]));
    const [channels] = groupSeries([...files, files[0]])[0].stacks;
    expect(channels.map(({ label, locations }) => [label, locations.length])).toEqual([
      ['TE 10 ms', 2],
      ['TE 80 ms', 2],
    ]);
    expect(channels[0].image.id).not.toBe(channels[1].image.id);
  });
});
