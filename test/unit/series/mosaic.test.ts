import fc from 'fast-check';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseCsa } from '../../../shared/dicom/image/siemens';
import { gridOf } from '../../../shared/geometry/stack';
import { range } from '../../support/arbitrary';
import { said } from '../../support/messages';
import { CORPUS, hasCorpus } from '../../support/outside';
import { SEEDED } from '../formats/support';
import { encodeCsa, mosaic, openPaths, tileValue, valuesOf, writeImages } from '../values/support';

const AXIAL = [1, 0, 0, 0, 1, 0];
const tile = (index) => range(48).map((at) => tileValue(index, at >> 3, at % 8));

describe('a mosaic', () => {
  it('is cut into slices around the centre of the whole', async () => {
    const { series, volume } = writeImages([
      mosaic(AXIAL, { NumberOfImagesInMosaic: [7], SliceNormalVector: [0, 0, -1] }),
    ]);
    expect(volume.image.stack).toMatchObject({
      rows: 6,
      columns: 8,
      positions: range(7).map((n) => [-10 + 8 * 0.75, 20.5 + 6 * 0.5, 12 + 3 * n]),
    });
    expect([await valuesOf(volume, 0), await valuesOf(volume, 5), said(series.warnings)]).toEqual([
      tile(6),
      tile(1),
      [],
    ]);
  });

  it('without its CSA header says what was assumed', async () => {
    const count = [
      [0x00190010, 'LO', 'SIEMENS MR HEADER'],
      [0x0019100a, 'US', 7],
    ];
    const { series, volume } = writeImages([[...mosaic(AXIAL), ...count]]);
    expect([await valuesOf(volume, 1), said(series.warnings)]).toEqual([
      tile(1),
      [expect.stringContaining('mirroring')],
    ]);
  });

  it.each([undefined, { NumberOfImagesInMosaic: [20] }, { NumberOfImagesInMosaic: [1e9] }])(
    'with the header %j is refused',
    (csa) => expect(writeImages([mosaic(AXIAL, csa)]).series.obstacle).toContain('size and place'),
  );

  it.skipIf(!hasCorpus)('numbered from the head down has its slices where its protocol puts them', () => {
    const folder = join(CORPUS, 'series/mr-mosaic-siemens');
    const [{ stacks }] = openPaths(readdirSync(folder).map((name) => join(folder, name)));
    const { image, locations } = stacks[0][0];
    // The protocol has 50 slices, and gives the centre of the lowest.
    const lowest = locations.findIndex(({ frameIndex }) => frameIndex === 49);
    const centre = [-1.5135, -20.5606, -59.8545].map((value) => expect.closeTo(value, 2));
    expect(gridOf(image.stack).pointAt(lowest, 40, 40)).toEqual(centre);
  });
});

describe('a CSA header', () => {
  const entries = { First: [1.5, -2], Words: ['abc'], Empty: [], Last: ['7   '] };
  const bytes = encodeCsa(entries);

  it('gives its numbers by name', () => {
    expect(Object.fromEntries(parseCsa(bytes))).toEqual({ First: [1.5, -2], Last: [7] });
  });

  it('that is cut short gives whole entries or none', () => {
    for (const length of range(bytes.length)) {
      expect([undefined, [1.5, -2]]).toContainEqual(parseCsa(bytes.subarray(0, length)).get('First'));
    }
  });

  it('that is damaged gives only finite numbers', () => {
    const damage = fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff)));
    const property = fc.property(damage, fc.boolean(), (changes, firstVersion) => {
      const damaged = Uint8Array.from(bytes);
      for (const [at, value] of changes) damaged[at] = value;
      return [...parseCsa(damaged.subarray(firstVersion ? 8 : 0)).values()].flat().every(Number.isFinite);
    });
    fc.assert(property, { ...SEEDED, numRuns: 2000 });
  });
});
