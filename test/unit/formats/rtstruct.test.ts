import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { makeSegment, openVolume, readLabels, writeRtStruct } from '../../../electron/library';
import { SOP_CLASSES } from '../../../shared/dicom/sop-classes';
import { encodeDicomFile } from '../../../shared/dicom/write';
import { placeStructures, substitutesFor } from '../../../shared/formats/rt/place';
import { readStructureSet } from '../../../shared/formats/rt/read';
import { traceRings } from '../../../shared/formats/rt/trace';
import { encodeStructureSet } from '../../../shared/formats/rt/write';
import { sct } from '../../../shared/terminology/code';
import { range } from '../../support/arbitrary';
import { said } from '../../support/messages';
import { ask, voxmark } from '../cli/support';
import {
  CINE,
  described,
  instance,
  makeSeries,
  maskOf,
  OBLIQUE,
  open,
  put,
  scratchFolder,
  SEEDED,
  segBytes,
  SHAPE,
  voxelsOf,
} from './support';

const CT = makeSeries({ spacing: [0.68359375, 0.68359375] });
const OTHER = makeSeries({ uid: '1.2.3.11', attributes: () => ({ FrameOfReferenceUID: '1.2.3.3' }) });

const contour = (series, slice, pixels, { named = false, digits = 6 } = {}) => ({
  ContourGeometricType: 'CLOSED_PLANAR',
  NumberOfContourPoints: pixels.length,
  ContourData: pixels.flatMap((pixel) => series.pointAt(slice, ...pixel)).map((mm) => mm.toFixed(digits)),
  ContourImageSequence: named ? { ReferencedSOPInstanceUID: series.image.frames[slice].sopInstanceUid } : undefined,
});
const square = (low, high) => [
  [low, low],
  [low, high],
  [high, high],
  [high, low],
];
const box = (side, options, series = CT) => [contour(series, 1, square(0.5, side + 0.5), options)];

/** Each is [number, name, contours, frame of reference]. */
function structureSet(structures, more = {}) {
  const bytes = encodeDicomFile({
    ...CT.inherited.patientAndStudy,
    SOPClassUID: SOP_CLASSES.structureSet,
    SOPInstanceUID: '1.2.3.70.1',
    StructureSetROISequence: structures.flatMap(([ROINumber, ROIName, , space = '1.2.3.2']) =>
      ROIName ? { ROINumber, ROIName, ReferencedFrameOfReferenceUID: space } : [],
    ),
    ROIContourSequence: structures.flatMap(([ReferencedROINumber, , ContourSequence]) =>
      ContourSequence ? { ReferencedROINumber, ContourSequence } : [],
    ),
    ...more,
  });
  return readStructureSet(open(bytes));
}

function countsOf(set, images = [CT.image]) {
  const { segments, warnings } = placeStructures(set, images);
  return {
    counts: Object.fromEntries(segments.map(({ description, mask }) => [description.label, voxelsOf(mask).length])),
    warnings: said(warnings),
    segments,
  };
}

describe('a contour through pixel centres', () => {
  test.each([2, 3, 6])('holds them, however it is rounded to %i digits', (digits) => {
    const blocks = range(8).map((at) => [at + 1, `${at}`, [contour(CT, 1, square(at, at + 4), { digits })]]);
    expect(Object.values(countsOf(structureSet(blocks)).counts)).toEqual(Array(8).fill(25));
  });

  test.each([
    [
      'a diamond',
      [
        [
          [0, 2],
          [2, 4],
          [4, 2],
          [2, 0],
        ],
      ],
      13,
    ],
    ['a frame whose inner contour runs through its own pixels', [square(0, 6), square(2, 4)], 48],
    [
      'a line of pixels',
      [
        [
          [1, 1],
          [4, 4],
        ],
      ],
      4,
    ],
    ['a single pixel', [[[3, 3]]], 1],
  ])('gives back %s', (_, rings, count) => {
    const contours = rings.map((ring) => contour(CT, 1, ring, { digits: 3 }));
    expect(countsOf(structureSet([[1, 'A', contours]])).counts).toEqual({ A: count });
  });
});

describe('frames of reference', () => {
  const both = () =>
    structureSet([
      [1, 'Here', box(2)],
      [2, 'There', box(3, {}, OTHER), '1.2.3.3'],
    ]);

  test('are those of each structure', () => {
    const { segments } = countsOf(both(), [OTHER.image, CT.image]);
    expect(segments.map(({ image, mask }) => [image.seriesUid, voxelsOf(mask).length])).toEqual([
      ['1.2.3.10', 4],
      ['1.2.3.11', 9],
    ]);
    expect(countsOf(both())).toMatchObject({
      counts: { Here: 4 },
      warnings: [expect.stringMatching(/"There" is left out.*frame of ref/)],
    });
  });

  test.each([
    ['its contours name', box(2, { named: true }), {}],
    [
      'the file lists under yet another',
      box(2),
      {
        ReferencedFrameOfReferenceSequence: {
          FrameOfReferenceUID: '1.8',
          RTReferencedStudySequence: { RTReferencedSeriesSequence: { SeriesInstanceUID: '1.2.3.10' } },
        },
      },
    ],
    [
      'the file lists',
      box(2),
      {
        ReferencedFrameOfReferenceSequence: {
          FrameOfReferenceUID: '1.9',
          RTReferencedStudySequence: { RTReferencedSeriesSequence: { SeriesInstanceUID: '1.2.3.10' } },
        },
      },
    ],
  ])('that are invented give way to the images that %s', (_, contours, more) => {
    const { counts, warnings } = countsOf(
      structureSet(
        [
          [1, 'A', contours, '1.9'],
          [2, 'B', box(3), '1.9'],
        ],
        more,
      ),
      [OTHER.image, CT.image],
    );
    expect([counts, warnings]).toEqual([{ A: 4, B: 9 }, [expect.stringContaining('another frame of reference')]]);
  });

  test('that differ are refused if nothing names the images', () => {
    expect(() => countsOf(structureSet([[1, 'A', box(2), '1.9']]))).toThrow('another frame of reference');
  });

  test('offer substitutes only for images that are absent', () => {
    const set = structureSet([[1, 'A', box(2, { named: true })]]);
    const { image: beside } = makeSeries({ uid: '1.2.3.12' });
    expect([substitutesFor(set, [beside, CT.image]), substitutesFor(set, [OTHER.image, beside])]).toEqual([
      [],
      [beside],
    ]);
  });
});

test('structures with one number are told apart by their order', () => {
  const { counts, segments } = countsOf(
    structureSet([
      [2, 'A', box(2)],
      [19, 'B', box(3)],
      [19, 'C', box(4)],
    ]),
  );
  expect([counts, segments.map(({ number }) => number)]).toEqual([{ A: 4, B: 9, C: 16 }, [2, 19, 20]]);
});

test.each([
  [
    'a contour that is cut short',
    [[2, 'Bad', [{ ...box(3)[0], NumberOfContourPoints: 9 }]]],
    /"Bad" is left out.*cut short/,
  ],
  [
    'a word among its points',
    [[2, 'Bad', [{ ...box(3)[0], ContourData: Array(12).fill('nan') }]]],
    /"Bad" is left out/,
  ],
  [
    'contours that cross',
    [[2, 'Bad', [...box(3), { ...box(3)[0], ContourData: [0, 21, 30, 0, 25, 30, 0, 25, 39, 0, 21, 39] }]]],
    /"Bad" is left out.*parallel/,
  ],
  [
    'a number whose contours may be either',
    [
      [2, 'Bad', box(3)],
      [2, 'Worse'],
    ],
    /"Bad" is left out.*shares its number/,
  ],
])('a structure with %s does not stop the others', (_, bad, warning) => {
  const { counts, warnings } = countsOf(structureSet([...bad, [1, 'Good', box(2)]]));
  expect(counts).toEqual({ Good: 4 });
  expect(warnings).toContainEqual(expect.stringMatching(warning));
});

test('contours that no structure declares are kept', () => {
  const set = structureSet([
    [1, 'Good', box(2)],
    [7, undefined, box(3, { named: true })],
  ]);
  expect(countsOf(set).counts).toEqual({ Good: 4, 'Structure 7': 9 });
});

describe('writing', () => {
  const bytesOf = ({ image, inherited }, structures) =>
    encodeStructureSet({ instance: instance('1.2.3.60'), inherited, image, structures });
  const typesIn = (path) =>
    open(readFileSync(path))
      .data.items('RTROIObservationsSequence')
      .map((item) => item.text('RTROIInterpretedType'));

  test.each([
    ['axial slices', {}],
    ['oblique, tilted and uneven ones', { ...OBLIQUE, shear: 0.3, offsetsMm: [0, 1, 4] }],
    ['a multi-frame image with small pixels', { multiFrame: true, spacing: [0.02, 0.03] }],
  ])('any mask on %s comes back whole', (_, options) => {
    const series = makeSeries({ rows: 8, columns: 9, ...options });
    // Mostly set, so that there are holes, islands in holes, and pixels that touch at a corner.
    const pixels = fc.array(fc.nat(3), { minLength: 144, maxLength: 144 });
    const property = fc.property(pixels, (values) => {
      const mask = maskOf(values.flatMap((value, at) => (value > 0 ? [[at % 2, (at >> 1) % 8, at >> 4]] : [])));
      const set = readStructureSet(open(bytesOf(series, [{ description: described('A'), mask }])));
      const { segments, warnings } = placeStructures(set, [series.image]);
      expect([voxelsOf(segments[0].mask), warnings]).toEqual([voxelsOf(mask), []]);
    });
    fc.assert(property, SEEDED);
  });

  test('an island is one ring that encloses its area, with its holes as keyholes', () => {
    const picture = ['#####.', '#...#.', '#.#.#.', '#...#.', '#####.', '#.###.', '#####.', '.....#'];
    const plane = maskOf(
      picture.flatMap((line, row) => [...line].flatMap((mark, column) => (mark === '#' ? [[0, row, column]] : []))),
    ).get(0);
    const areaOf = (ring) =>
      ring.reduce((sum, [y, x], at) => sum + (ring.at(at - 1)[1] * y - x * ring.at(at - 1)[0]) / 2, 0);
    expect(traceRings(plane).map(areaOf)).toEqual([25, 1, 1].map((area) => expect.closeTo(area, 0)));
  });

  test('a contour may pass 64 KiB', () => {
    const series = makeSeries({ rows: 120, columns: 120, offsetsMm: [0] });
    const mask = maskOf(
      range(120 * 120)
        .map((at) => [0, Math.floor(at / 120), at % 120])
        .filter(([, row, column]) => row % 2 === 0 || column % 2 === 0),
    );
    const set = readStructureSet(open(bytesOf(series, [{ description: described('Sieve'), mask }])));
    expect(set.structures[0].contours.map(({ length }) => length > 20_000)).toEqual([true]);
    expect(placeStructures(set, [series.image]).segments[0].mask).toEqual(mask);
  });

  test('names, colours and codes come back, and each name is unique', () => {
    const description = described('腎臓', {
      comment: 'Cyst',
      typeModifiers: [sct('7771000', 'Left')],
      anatomicRegion: sct('64033007', 'Kidney'),
    });
    const structures = [description, described('gtv'), described('GTV')].map((one) => ({
      description: one,
      mask: maskOf(SHAPE),
    }));
    const read = readStructureSet(open(bytesOf(CT, structures))).structures.map((one) => one.description);
    expect(read).toMatchObject([description, { label: 'gtv' }, { label: 'GTV 2' }]);
  });

  test('images without patient coordinates are refused', () => {
    expect(() => bytesOf(makeSeries(CINE), [{ description: described('A'), mask: maskOf(SHAPE) }])).toThrow(
      'positions in the patient',
    );
  });

  test('the command puts the contours on the series that is chosen, with the types that are given', async () => {
    const folder = scratchFolder();
    const fine = makeSeries({
      uid: '1.2.3.12',
      rows: 63,
      columns: 69,
      spacing: CT.steps.slice(0, 2).map(() => 0.68359375 / 3),
      origin: CT.pointAt(0, -1 / 3, -1 / 3),
    });
    const source = fine.writeTo(CT.writeTo(join(folder, 'images')));
    const seg = put(folder, 'seg.dcm', segBytes(CT, [SHAPE, SHAPE]));
    const words = ['seg', 'read', seg, '--format', 'rtstruct', '-o', join(folder, 'out')];
    const { files, warnings } = await ask(...words, '--source', source, '--series', '1.2.3.12', '--roi-type', '2=ctv');
    const path = join(folder, 'out', files[0]);
    expect([typesIn(path), warnings.join()]).toEqual([['GTV', 'CTV'], expect.stringContaining('resampled')]);
    expect(countsOf(readStructureSet(open(readFileSync(path))), [CT.image, fine.image]).counts).toEqual({
      S1: 45,
      S2: 45,
    });

    expect((await voxmark(...words, '--source', source)).stderr).toContain('--force');
    expect((await ask(...words, '--source', source, '--force')).warnings).toEqual([]);
    expect((await voxmark(...words, '--source', source, '--roi-type', '3=ctv')).stderr).toContain('no segment 3');
    for (const wrong of [[], ['--source', source, '--merge'], ['--source', source, '--roi-type', '1=tumour']])
      expect((await voxmark(...words, ...wrong)).status).toBe(2);
  });

  test('the library takes types from names and codes unless it is told', async () => {
    const folder = scratchFolder();
    const volume = openVolume(CT.writeTo(join(folder, 'images')));
    const organ = { category: sct('91723000', 'Anatomical Structure'), type: sct('39607008', 'Lung') };
    const descriptions = [
      { label: 'ctv_54' },
      { label: 'Lung-GTV', ...organ },
      { label: 'Unknown' },
      { label: 'Margin' },
    ];
    const segments = await Promise.all(
      descriptions.map((one) => makeSegment(volume, one, () => Array(21 * 23).fill(1))),
    );
    const path = join(folder, 'rs.dcm');
    await writeRtStruct(path, volume, segments, { types: [null, null, null, 'PTV'] });
    expect(typesIn(path)).toEqual(['CTV', 'ORGAN', '', 'PTV']);
    expect((await readLabels(path, volume)).map(({ voxels }) => voxels)).toEqual(Array(4).fill(21 * 23 * 5));
    await expect(writeRtStruct(path, volume, segments, { types: ['PTV'], force: true })).rejects.toThrow('has 1 for 4');
  });

  test("a planner's type without codes is kept as a code", () => {
    const RTROIObservationsSequence = { ReferencedROINumber: 1, RTROIInterpretedType: 'CTV' };
    const [{ description }] = structureSet([[1, 'Bed', box(2)]], { RTROIObservationsSequence }).structures;
    const path = put(scratchFolder(), 'rs', bytesOf(CT, [{ description, mask: maskOf(SHAPE) }]));
    expect([description.type.value, typesIn(path)]).toEqual(['228792002', ['CTV']]);
  });
});
