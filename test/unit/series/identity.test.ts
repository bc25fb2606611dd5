import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { withDicomFile } from '../../../electron/services/files/dicom-file';
import { scanPaths } from '../../../electron/services/scan/scan';
import { readSegFile } from '../../../electron/services/segmentations/seg-file';
import { isUid } from '../../../shared/dicom/uid';
import { everyUid, patient, projection, slices, valueIn, writeAll } from '../../support/their-files';
import { ask, voxmark } from '../cli/support';
import { put, scratchFolder } from '../formats/support';

const NUMBER = (n) => [0x00200011, 'IS', n];
const DESCRIPTION = (text) => [0x0008103e, 'LO', text];
const lifted = (n, mm) => [0x00200032, 'DS', [-10, 20, 30 + mm + 2 * n]];
const brighter = (...voxel) => 5000 + valueIn(...voxel);

function folderOf(...parts) {
  const folder = scratchFolder();
  parts.forEach((files, index) => writeAll(join(folder, `${index}`), files));
  return folder;
}

const seriesIn = async (...parts) => (await ask('scan', folderOf(...parts))).series;
const sizesOf = (series) => series.map(({ stacks }) => stacks.map((one) => one.slices * one.channels.length));

describe.each([
  ['a word', everyUid('anonymized')],
  ['zeros', everyUid('0.0.0.0')],
  ['one well-formed UID', everyUid('1.2.3.4')],
  ['one Series UID', []],
])('with %s for all', (_, uids) => {
  test.each([
    ['patients', patient('P2')],
    ['patients of one name', [[0x00100020, 'LO', 'P2']]],
    ['patients of one ID', [[0x00100010, 'PN', 'OTHER']]],
    ['series numbers', [NUMBER(7)]],
    ['modalities', [[0x00080060, 'CS', 'MR']]],
  ])('different %s are neither merged nor dropped', async (_, difference) => {
    for (const liftMm of [0, 6]) {
      const other = slices(3, (n) => [...uids, ...difference, lifted(n, liftMm)], brighter);
      const folder = folderOf(
        slices(3, () => uids),
        other,
      );
      const { series } = await ask('scan', folder);
      expect(sizesOf(series)).toEqual([[3], [3]]);
      const probe = async (index, z) =>
        (await ask('probe', folder, '--series', series[index].uid, `--at=-10,20,${z}`)).values[0];
      expect([await probe(0, 32), await probe(1, 32 + liftMm)]).toEqual([valueIn(1, 0, 0), brighter(1, 0, 0)]);
    }
  });

  test('images that differ only in their pixels are kept, and true copies are not', async () => {
    const [first, second] = [slices(3, () => uids), slices(3, () => uids, brighter)];
    expect(sizesOf(await seriesIn(first, second))).toEqual([[6]]);
    expect(await seriesIn(first, first)).toMatchObject([{ instances: 3 }]);
  });
});

test('a copy with bytes after its last pixel is a copy', async () => {
  const pixels = (...more) => [0x7fe00010, 'OW', [1, 2, 3, 4, 5, 6, ...more]];
  const slice = (...more) => slices(1, () => [[0x00280010, 'US', 2], [0x00280011, 'US', 3], pixels(...more)]);
  expect(await seriesIn(slice(), slice(0, 0))).toMatchObject([{ instances: 1 }]);
});

describe.each(['anonymized', 'ANONYMIZED_UID_REMOVED_1', '1.2.3.4'])('with %s for every UID', (word) => {
  const dated = (date) => [0x00080020, 'DA', date];
  const pairOf = (difference, liftMm) => [
    slices(3, () => [...everyUid(word), dated('20240312')]),
    slices(3, (n) => [...everyUid(word), dated('20240312'), difference, lifted(n, liftMm)], brighter),
  ];

  test.each([
    ['study dates', dated('20240612')],
    ['series times', [0x00080031, 'TM', '101010']],
    ['dates of birth', [0x00100030, 'DA', '19500101']],
  ])('different %s are not merged', async (_, difference) => {
    for (const liftMm of [0, 6]) expect(sizesOf(await seriesIn(...pairOf(difference, liftMm)))).toEqual([[3], [3]]);
  });

  test('two dates are two studies, or say that they are not', async () => {
    const [first, second] = await seriesIn(...pairOf(dated('20240612'), 0));
    expect(first.studyUid === second.studyUid).toBe(isUid(word));
    expect(second.warnings.some((one) => one.endsWith('is of 2024-06-12.'))).toBe(isUid(word));
  });
});

test('one UID on series that differ only in their description is no copy', async () => {
  const named = (text) => slices(3, () => [DESCRIPTION(text)]);
  expect((await seriesIn(named('T1'), named('T2'))).map(({ description }) => description)).toEqual(['T1', 'T2']);
});

test.each([
  ['a description', (n) => [DESCRIPTION(`Slab ${n >> 1}`)]],
  ['a Series Number', (n) => [NUMBER(n)]],
  ['the spelling of a name', (n) => [[0x00100010, 'PN', n ? 'Test Slice' : 'TEST^SLICE^^']]],
])('a volume stays whole, with its UID, through a change of %s', async (_, changesOf) => {
  expect(await seriesIn(slices(4, changesOf))).toMatchObject([
    { uid: '2.25.2', stacks: [{ slices: 4 }], warnings: [] },
  ]);
});

test('a volume keeps its UID beside a dose page that borrowed it', async () => {
  const [page, volume] = await seriesIn(projection('OT', NUMBER(999)), slices(3));
  expect([volume.uid, volume.warnings, page.modality, page.uid === volume.uid]).toEqual(['2.25.2', [], 'OT', false]);
});

describe('frames of reference', () => {
  const space = (n) => [0x00200052, 'UI', `2.25.40${n}`];

  test('that differ on every slice make one volume, also with several phases', async () => {
    expect(sizesOf(await seriesIn(slices(4, (n) => [space(n)])))).toEqual([[4]]);
    const phases = await seriesIn(slices(6, (n) => [space(n), lifted(n % 3, 0), [0x00200100, 'IS', n < 3 ? 1 : 2]]));
    expect(phases[0].stacks).toMatchObject([{ slices: 3, channels: ['Time 1', 'Time 2'] }]);
  });

  test('that several slices share stay apart', async () => {
    expect(sizesOf(await seriesIn(slices(6, (n) => [space(n >> 1)])))).toEqual([[2, 2, 2]]);
  });
});

describe('our SEG and SR', () => {
  async function write(files) {
    const folder = scratchFolder();
    const source = writeAll(join(folder, 'ct'), files);
    const [seg, sr] = [join(folder, 'seg.dcm'), join(folder, 'sr.dcm')];
    const header = 'NRRD0004\ntype: uchar\ndimension: 3\nspace: LPS\nsizes: 1 1 3\nencoding: ascii\n';
    const place = 'space directions: (0.75,0,0) (0,0.5,0) (0,0,2)\nspace origin: (-10,20,30)\n\n';
    const labels = put(folder, 'a.nrrd', header, place, '0 1 1');
    const { warnings } = await ask('seg', 'write', '--source', source, '--labels', labels, '-o', seg);
    const { stdout, stderr } = await voxmark('measure', '--source', source, '--seg', seg, '-o', sr, '--json');
    const [{ mean }] = JSON.parse(stdout).segments;
    expect(stderr).toContain(warnings[0]);
    expect(mean).toBe((valueIn(1, 0, 0) + valueIn(2, 0, 0)) / 2);
    const { studyUid, sourceSeriesUids, frameOfReferenceUid, sourceInstances } = await readSegFile(seg);
    expect(withDicomFile(sr, ({ data }) => data.text('StudyInstanceUID'))).toBe(studyUid);
    const images = sourceInstances.map(({ sopInstanceUid }) => sopInstanceUid);
    return { folder, uids: [studyUid, ...sourceSeriesUids, frameOfReferenceUid, ...images], warnings };
  }

  test.each([
    ['empty', () => everyUid('')],
    ['a word', () => everyUid('anonymized')],
    ['repeated', () => [[0x00080018, 'UI', '2.25.3']]],
    ['new on each slice', (n) => [[0x00200052, 'UI', `2.25.40${n}`]]],
  ])('have stand-ins for UIDs that are %s', async (_, changesOf) => {
    const { uids, warnings } = await write(slices(3, changesOf));
    const stated = uids.filter(Boolean);
    expect([stated.length >= 5, new Set(stated).size, stated.every(isUid)]).toEqual([true, stated.length, true]);
    expect(warnings).toEqual([expect.stringContaining('stand-ins')]);
  });

  test('still lie on images with a word for every UID after a de-identified export', async () => {
    const { folder } = await write(slices(3, () => everyUid('anonymized')));
    const copy = join(scratchFolder(), 'copy');
    await ask('export', folder, '--deidentify', '-o', copy);
    const { path } = scanPaths([copy]).files.find(({ result }) => result?.kind === 'seg');
    expect((await ask('measure', '--source', copy, '--seg', path)).segments).toMatchObject([
      { voxels: 2, warnings: [] },
    ]);
  });

  test.each([
    ['a leading zero', '1.2.03.'],
    ['too many digits', `1.2.${'3'.repeat(64)}.`],
  ])('repeat UIDs with %s, and say so', async (_, root) => {
    const tags = [0x0020000d, 0x0020000e, 0x00200052];
    const changesOf = (n) => [...tags.map((tag, at) => [tag, 'UI', root + at]), [0x00080018, 'UI', root + (3 + n)]];
    const { uids, warnings } = await write(slices(3, changesOf));
    expect(uids).toEqual([0, 1, 2, 3, 4, 5].map((n) => root + n));
    expect(warnings).toEqual([expect.stringContaining('malformed')]);
  });
});
