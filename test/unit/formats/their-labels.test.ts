import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readSegFile } from '../../../electron/services/segmentations/seg-file';
import { concatBytes } from '../../../shared/bytes';
import { encodeDicomFile, pixelDataHead } from '../../../shared/dicom/write';
import { encodeNiftiHeader } from '../../../shared/formats/nifti/write';
import { readSeg } from '../../../shared/formats/seg/read';
import { planSeg } from '../../../shared/formats/seg/write';
import { range } from '../../support/arbitrary';
import {
  COLUMNS,
  multiFrame,
  projection,
  ROWS,
  slices,
  ultrasound,
  ultrasoundVolume,
  writeAll,
} from '../../support/their-files';
import { ask } from '../cli/support';
import { region } from '../values/support';
import { described, instance, makeSeries, maskOf, open, put, scratchFolder } from './support';

const ON_SLICES = 'space: LPS\nspace directions: (0.75,0,0) (0,0.5,0) (0,0,2)\nspace origin: (-10,20,30)\n';
const bytesWith = (count, labelOf) =>
  Uint8Array.from(range(count * ROWS * COLUMNS), (at) =>
    labelOf(Math.floor(at / (ROWS * COLUMNS)), Math.floor(at / COLUMNS) % ROWS, at % COLUMNS),
  );
const nrrd = (sizes, fields, voxels) => [
  `NRRD0004\ntype: uchar\ndimension: ${sizes.length}\nsizes: ${sizes.join(' ')}\nencoding: raw\n${fields}\n`,
  voxels,
];

async function importOn(files, labels, ...words) {
  const folder = scratchFolder();
  const output = join(folder, 'seg.dcm');
  const source = writeAll(join(folder, 'images'), files);
  const { warnings } = await ask(
    'seg',
    'write',
    '--source',
    source,
    '--labels',
    put(folder, 'labels', ...labels),
    '-o',
    output,
    ...words,
  );
  const seg = await readSegFile(output);
  const boxes = seg.planes.map(({ frameIndex, plane }) => [
    seg.frames[frameIndex].sources[0].frameNumber,
    plane.top,
    plane.left,
    plane.count,
  ]);
  return { seg, boxes, isResampled: warnings.some((one) => one.includes('resampled')) };
}

describe('a mask of the size of an image that lies nowhere', () => {
  const block = (slice) => (at, row, column) =>
    Number(at === slice && row >= 2 && row < 4 && column >= 5 && column < 8);
  const picture = ultrasound(region(1, [0, 0, 9, 7], [0.05, 0.05]));

  test.each([
    ['1 mm pixels', [10, 8, 1], 'space: LPS\nspace directions: (1,0,0) (0,1,0) (0,0,1)\nspace origin: (0,0,0)\n'],
    ['the axes of RAS', [10, 8, 1], 'space: RAS\nspace directions: (1,0,0) (0,1,0) (0,0,1)\nspace origin: (5,5,9)\n'],
    ['two axes and no space', [10, 8], 'spacings: 0.1 0.1\n'],
  ])('with %s lies on its pixels', async (_, sizes, fields) => {
    for (const image of [picture, projection('DX', [0x00280030, 'DS', [0.08, 0.08]])]) {
      const imported = await importOn(image, nrrd(sizes, fields, bytesWith(1, block(0))));
      expect(imported).toMatchObject({ boxes: [[undefined, 2, 5, 6]], isResampled: false });
    }
  });

  test.each([
    ['a loop', multiFrame('US', '3.1', 3)],
    ['a volume whose frames run backwards', ultrasoundVolume([1.2, 0.6, 0])],
  ])('goes frame by frame on %s', async (_, files) => {
    const leftHanded = 'space: LPS\nspace directions: (2,0,0) (0,2,0) (0,0,-3)\nspace origin: (0,0,0)\n';
    expect((await importOn(files, nrrd([10, 8, 3], leftHanded, bytesWith(3, block(0))))).boxes).toEqual([[1, 2, 5, 6]]);
  });

  test("follows its own axes if those lead to the image's pixels", async () => {
    const mirrored = 'space: LPS\nspace directions: (-0.5,0,0) (0,0.5,0) (0,0,1)\nspace origin: (4.5,0,0)\n';
    expect((await importOn(picture, nrrd([10, 8, 1], mirrored, bytesWith(1, block(0))))).boxes).toEqual([
      [undefined, 2, 2, 6],
    ]);
  });

  test('does not place a file without a position on slices', async () => {
    await expect(importOn(slices(1), nrrd([10, 8], '', bytesWith(1, block(0))))).rejects.toThrow('cannot be placed');
  });
});

test.each([
  ['its own voxels', ON_SLICES, false],
  [
    'them in another order',
    'space: LPS\nspace directions: (0,0,2) (0.75,0,0) (0,0.5,0)\nspace origin: (-10,20,30)\n',
    false,
  ],
  ['a grid a third of a pixel off', ON_SLICES.replace('-10,', '-9.75,'), true],
  ['pixels three times as wide', ON_SLICES.replace('0.75', '2.25'), true],
  ['thinner slices', ON_SLICES.replace('0,0,2', '0,0,1'), true],
])('labels on %s say whether they were resampled', async (_, fields, isResampled) => {
  const voxels = bytesWith(3, (slice, row, column) => Number(row === 1 && column === 1));
  expect(await importOn(slices(3), nrrd([10, 8, 3], fields, voxels))).toMatchObject({ isResampled });
});

describe('NIfTI labels that were spread over a byte', () => {
  function nifti(stored, slope) {
    const lattice = {
      size: [10, 8, 1],
      origin: [-10, 20, 30],
      steps: [
        [0.75, 0, 0],
        [0, 0.5, 0],
        [0, 0, 2],
      ],
    };
    const header = Buffer.from(encodeNiftiHeader({ lattice, channels: 1, type: 'uint8' }));
    header.writeFloatLE(slope, 112);
    return [header, bytesWith(1, (_, row, column) => (column <= row && stored[row]) || 0)];
  }

  test('are the nearest whole numbers', async () => {
    const { seg, boxes } = await importOn(slices(1), nifti([21, 64, 255], 12 / 255));
    expect(seg.segments.map(({ description }) => description.label)).toEqual(['labels 1', 'labels 3', 'labels 12']);
    expect(boxes.map((box) => box[3])).toEqual([1, 2, 3]);
  });

  test('may be as many as a byte can tell apart', async () => {
    const { seg } = await importOn(slices(1), nifti([1, 4, 255], 200 / 255));
    expect(seg.segments.map(({ description }) => description.label)).toEqual(['labels 1', 'labels 3', 'labels 200']);
  });

  test('are refused if a step could come closer', async () => {
    await expect(importOn(slices(1), nifti([20], 12 / 255))).rejects.toThrow('whole numbers');
  });
});

test('a 3D Slicer file keeps its codes and its empty segments', async () => {
  const entry =
    'List~SCT^123037004^Anatomical Structure~SCT^64033007^Kidney~SCT^7771000^Left~Sites~SCT^818981001^Abdomen~^^';
  const fields = [
    ['Segment0_Name', 'Left kidney'],
    ['Segment0_Layer', 0],
    ['Segment0_LabelValue', 1],
    ['Segment0_Tags', `Segmentation.Status:completed|TerminologyEntry:${entry}|`],
    ['Segment2_Name', 'Not drawn yet'],
    ['Segment2_Layer', 0],
    ['Segment2_LabelValue', 2],
    ['Segment2_Tags', 'TerminologyEntry:~^^~^^~^^~~^^~^^|'],
    ['Segment3_Name', 'Nor this'],
    ['Segment3_Layer', 1],
    ['Segment3_LabelValue', 1],
  ];
  const header = ON_SLICES + fields.map(([key, value]) => `${key}:=${value}\n`).join('');
  const { seg } = await importOn(
    slices(1),
    nrrd(
      [10, 8, 1],
      header,
      bytesWith(1, (_, row) => Number(row === 0)),
    ),
  );
  const code = (value) => expect.objectContaining({ scheme: 'SCT', value });
  expect(seg.segments.map(({ description }) => description)).toMatchObject([
    {
      label: 'Left kidney',
      category: code('123037004'),
      type: code('64033007'),
      typeModifiers: [code('7771000')],
      anatomicRegion: code('818981001'),
    },
    { label: 'Not drawn yet', type: code('85756007') },
    { label: 'Nor this' },
  ]);
  expect(seg.planes.map(({ segmentNumber }) => segmentNumber)).toEqual([1]);
});

describe('a background that is known by its code', () => {
  const BACKGROUND = { CodeValue: '125040', CodingSchemeDesignator: 'DCM', CodeMeaning: 'Background' };

  test.each([
    [255, 1],
    [1, 0],
  ])('may be %i in a label map, beside a segment %i', (background, lesion) => {
    const { image, inherited } = makeSeries({ rows: 2, columns: 2 });
    const segments = [{ description: described('Lesion'), mask: maskOf([[0, 0, 0]]) }];
    const { attributes } = planSeg({ instance: instance('1.2.3.50'), inherited, image, segments, type: 'LABELMAP' });
    const SegmentSequence = [background, lesion].map((SegmentNumber, at) => ({
      ...attributes.SegmentSequence[at],
      SegmentNumber,
    }));
    const header = encodeDicomFile({ ...attributes, PixelPaddingValue: undefined, SegmentSequence });
    const seg = readSeg(
      open(concatBytes([header, pixelDataHead('OB', 4), Uint8Array.of(lesion, background, background, background)])),
    );
    expect(seg.segments.map(({ description }) => description.label)).toEqual(['Lesion']);
    expect(seg.planes).toMatchObject([{ segmentNumber: lesion, plane: { count: 1 } }]);
  });

  test.each([0, 9])('is no segment if metadata gives it the label %i', async (labelID) => {
    const segmentAttributes = [
      [
        { labelID, SegmentedPropertyTypeCodeSequence: BACKGROUND },
        { labelID: 1, SegmentLabel: 'Lesion' },
      ],
    ];
    const meta = put(scratchFolder(), 'meta.json', JSON.stringify({ segmentAttributes }));
    const labels = nrrd(
      [10, 8, 1],
      ON_SLICES,
      bytesWith(1, (_, row) => (row === 0 ? 1 : labelID)),
    );
    const { seg, boxes } = await importOn(slices(1), labels, '--meta', meta);
    expect([seg.segments.map(({ description }) => description.label), boxes]).toEqual([
      ['Lesion'],
      [[undefined, 0, 0, 10]],
    ]);
  });
});
