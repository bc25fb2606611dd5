// Mosaics against dcm2niix, and saved work on each kind of image against dciodvfy.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readResult } from '../../electron/services/documents/read-result';
import { writeSave } from '../../electron/services/documents/write-save';
import { probeVolume } from '../../electron/services/images/probe';
import { inheritedFrom } from '../../electron/services/instances/new-instance';
import { measureSegments } from '../../electron/services/segmentations/measure';
import { EMPTY_DOCUMENT } from '../../shared/document/document';
import { gridOf } from '../../shared/geometry/stack';
import { cross, scale } from '../../shared/geometry/vector';
import { range } from '../support/arbitrary';
import { dciodvfyErrors, hasProgram, PYTHON } from '../support/outside';
import { described, maskOf, OBLIQUE, scratchFolder, voxelsOf } from '../unit/formats/support';
import { kind, mosaic, openPaths, pixels, region, RGB, UNPLACED, without, writeImages } from '../unit/values/support';
import { python } from './support';

const EVERY_VOXEL = `
import SimpleITK as sitk
image = sitk.ReadImage(args[0])
result = [[image.TransformIndexToPhysicalPoint(index), image[index]] for index in np.ndindex(image.GetSize())]
`;

describe.skipIf(!PYTHON || !hasProgram('dcm2niix'))('dcm2niix puts each voxel of a mosaic in the same place', () => {
  test.each([
    ['oblique', OBLIQUE.across, OBLIQUE.down, 1],
    ['axial, from the head down', [1, 0, 0], [0, 1, 0], -1],
    ['sagittal', [0, 1, 0], [0, 0, -1], -1],
  ])('%s', async (_, across, down, sense) => {
    const csa = { NumberOfImagesInMosaic: [7], SliceNormalVector: scale(cross(across, down), sense) };
    const { folder, volume } = writeImages([mosaic([...across, ...down], csa)]);
    const out = scratchFolder();
    execFileSync('dcm2niix', ['-f', 'v', '-o', out, folder]);
    const voxels = python(EVERY_VOXEL, join(out, 'v.nii'));
    const points = voxels.map(([point]) => point);
    expect(points).toHaveLength(7 * 48);
    expect(await probeVolume(volume, points)).toEqual(voxels.map(([, value]) => value));
  });
});

const uid = (n) => [0x00080018, 'UI', `2.25.${100 + n}`];
const at = (z) => [0x00200032, 'DS', [0, 0, z]];
const echo = (n) => [0x00180081, 'DS', 10 + n];
const frames = (count) => [[0x00280008, 'IS', count], pixels(range(6 * count))];
const mosaics = (...changes) =>
  range(2).map((n) => [...mosaic([1, 0, 0, 0, 1, 0], { NumberOfImagesInMosaic: [7] }), uid(n), echo(n), ...changes]);
const echoes = (...changes) => range(4).map((n) => [...kind('MR', 4), uid(n), at(n % 2), echo(n >> 1), ...changes]);
const perFrame = range(4).map((n) => [
  [0x00209113, 'SQ', [[at(n >> 1)]]],
  [0x00189117, 'SQ', [[[0x00189087, 'FD', 500 * (n % 2)]]]],
]);
const NO_UIDS = without(0x00080018, 0x0020000d, 0x0020000e, 0x00200052);
const radiograph = [...kind('DX', '1.1'), ...UNPLACED, [0x00181164, 'DS', [0.2, 0.1]]];

const KINDS = {
  'a mosaic': mosaics(),
  'a mosaic without a frame of reference': mosaics(...without(0x00200052)),
  'an enhanced image with two b-values': [[...kind('MR', '4.1'), ...frames(4), [0x52009230, 'SQ', perFrame]]],
  'an echo': echoes(),
  'an echo without UIDs': echoes(...NO_UIDS),
  'an echo whose slices all have one UID': echoes(uid(0), ...without(0x00200052)),
  'a radiograph': [radiograph],
  'one of two radiographs without UIDs': range(2).map((n) => [...radiograph, ...NO_UIDS, pixels(Array(6).fill(n))]),
  'a cine frame': [
    [...kind('US', '3.1'), ...UNPLACED, ...frames(3), [0x00186011, 'SQ', [region(1, [0, 0, 2, 1], [0.02, 0.03])]]],
  ],
  'a colour capture with oblong pixels': [[...kind('OT', 7), ...UNPLACED, ...RGB, [0x00280034, 'IS', [4, 3]]]],
  'a dose grid': [
    [
      ...kind('RTDOSE', '481.2'),
      ...frames(2),
      [0x30040002, 'CS', 'GY'],
      [0x3004000c, 'DS', [0, 3]],
      [0x3004000e, 'DS', 2],
    ],
  ],
};

describe.each(Object.entries(KINDS))('work on %s', (_, files) => {
  async function save() {
    const { paths, series } = writeImages(files);
    const volume = series.stacks.flat().at(-1);
    const { image } = volume;
    const last = image.frames.length - 1;
    const mask = maskOf([
      [last, 0, 1],
      [last, 1, 2],
    ]);
    const ends = [gridOf(image.stack).pointAt(last, 0, 0), gridOf(image.stack).pointAt(last, 1, 2)];
    const study = {
      document: {
        ...EMPTY_DOCUMENT,
        segments: [{ id: 's', stackId: image.id, description: described('Mass'), mask, warnings: [] }],
        markups: [{ id: 'l', stackId: image.id, findingId: 'f', shape: 'length', points: ends }],
        findings: [
          {
            id: 'f',
            stackId: image.id,
            studyUid: image.studyUid,
            label: 'Length',
            trackingUid: '2.25.77',
            evaluations: [],
          },
        ],
      },
      sources: [{ image, inherited: inheritedFrom(volume) }],
      numbers: new Map([['s', (await measureSegments(volume, [{ mask, warnings: [] }]))[0]]]),
      regionValues: [],
      firstSeriesNumber: 1000,
      predecessors: [],
    };
    const { folder } = await writeSave({ parent: scratchFolder(), name: 'a', created: new Date(), studies: [study] });
    const saved = readdirSync(folder)
      .sort()
      .map((name) => join(folder, name));
    return { paths, image, mask, ends, saved };
  }

  test('reopens on the same stack and channel, in the same study', async () => {
    const { paths, image, mask, ends, saved } = await save();
    const all = openPaths([...saved, ...paths.reverse()]);
    const candidates = all.flatMap(({ stacks }) => stacks.flat().map((volume) => volume.image));
    const knownSegs = new Map([[all[0].instances[0].sopInstanceUid, saved[0]]]);
    const { document, notOpened } = await readResult({
      reportPaths: saved.slice(1),
      segPaths: [],
      knownSegs,
      candidates,
      isSave: true,
    });
    expect([notOpened, all.map(({ study }) => study.uid)]).toEqual([[], Array(4).fill(image.studyUid)]);
    expect(document.segments.map((one) => [one.stackId, voxelsOf(one.mask)])).toEqual([[image.id, voxelsOf(mask)]]);
    expect(document.markups).toMatchObject([
      { stackId: image.id, points: ends.map((end) => end.map((value) => expect.closeTo(value, 4))) },
    ]);
  });

  test.skipIf(!hasProgram('dciodvfy'))('passes dciodvfy', async () => {
    expect((await save()).saved.map(dciodvfyErrors)).toEqual([[], [], []]);
  });
});
