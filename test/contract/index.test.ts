import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeSlab } from '../../shared/api/slab';
import { stackAt } from '../support/arbitrary';
import { codesOf } from '../support/messages';
import { writeSeries } from '../support/written-series';
import { encodeZip } from '../support/zip';
import { connect, makeDesk, refusalOf, STACK } from './client';

const OTHER = {
  uid: '2.25.8',
  changes: [
    [0x00100010, 'PN', 'OTHER'],
    [0x0020000d, 'UI', '2.25.9'],
  ],
};
const names = ({ events }) => events.studyList.patients.map(({ name }) => name);
const frameCounts = ({ study }) => study.series.flatMap(({ stacks }) => stacks.map(({ frameCount }) => frameCount));
const indexFiles = ({ profile }) => readdirSync(join(profile, 'index')).map((name) => join(profile, 'index', name));

/** Opens the desk's images, closes, lets `between` change the disk, and launches again. */
async function relaunch(desk, between = () => {}) {
  const client = await connect(desk.profile);
  await client.open(desk.images);
  await client.close();
  between();
  return connect(desk.profile);
}

test('the list is there at the next launch, and only changed files are read again', async () => {
  const desk = makeDesk();
  utimesSync(desk.files[0], 1000, 1000);
  const client = await relaunch(desk, () => {
    // Same size and time: if this were read, it would be skipped as not DICOM.
    writeFileSync(desk.files[0], Buffer.alloc(statSync(desk.files[0]).size, 1));
    utimesSync(desk.files[0], 1000, 1000);
    rmSync(desk.files[6]);
    writeSeries(join(desk.images, 'new'), STACK, OTHER);
  });
  expect(names(client)).toEqual(['OTHER', 'TEST^Slice']);
  expect(client.events.studyList.patients[1].studies[0].series[0].instanceCount).toBe(6);
  expect(client.events.studyList.skipped).toEqual([]);
});

test('a damaged index is rebuilt', async () => {
  const desk = makeDesk();
  const client = await relaunch(desk, () => {
    const bytes = readFileSync(indexFiles(desk)[0]);
    bytes[bytes.length >> 1] ^= 1;
    writeFileSync(indexFiles(desk)[0], bytes);
  });
  expect(frameCounts(client)).toEqual([7]);
});

test.each([
  ['is gone', false],
  ['is an empty mount point', true],
])('a study whose drive %s stays listed, and comes back with it', async (_, leavesFolder) => {
  const desk = makeDesk();
  const client = await relaunch(desk, () => {
    renameSync(desk.images, `${desk.images}-away`);
    if (leavesFolder) mkdirSync(desk.images);
  });
  expect(client.study).toMatchObject({ missingFrom: desk.images, series: [{ missing: true, stacks: [] }] });
  await client.close();
  const next = await connect(desk.profile);
  expect(next.study.missingFrom).toBe(desk.images);
  rmSync(desk.images, { recursive: true, force: true });
  renameSync(`${desk.images}-away`, desk.images);
  await next.call('refresh');
  expect([next.study.missingFrom, ...frameCounts(next)]).toEqual([undefined, 7]);
});

test('a moved folder takes the place of the old one', async () => {
  const desk = makeDesk();
  const client = await relaunch(desk, () => renameSync(desk.images, `${desk.images}-moved`));
  await client.open(`${desk.images}-moved`);
  expect(client.study.missingFrom).toBeUndefined();
  expect(codesOf(client.study.series[0].warnings)).not.toContain('series.duplicates');
  expect(indexFiles(desk)).toHaveLength(1);
});

test("another disc's images never show under the name from the index", async () => {
  const desk = makeDesk();
  const client = await connect(desk.profile);
  await client.open(desk.images);
  for (const path of writeSeries(desk.images, STACK, OTHER)) utimesSync(path, 5, 5);
  const [frame] = decodeSlab(await client.services.slab({ stackId: client.stackId, frameIndices: [0] }));
  expect(frame.fault).toMatch(/has changed/);
  expect(await refusalOf(client.call('describeStack'))).toBe('seriesFilesChanged');
  expect(names(client)).toEqual(['OTHER']);
});

test('a removed study stays off the list until it is opened again, and keeps its files', async () => {
  const desk = makeDesk();
  writeSeries(join(desk.images, 'other'), STACK, OTHER);
  const client = await relaunch(desk);
  await client.call('removeStudy', { studyUid: '2.25.1' });
  await client.close();
  const next = await connect(desk.profile);
  expect(names(next)).toEqual(['OTHER']);
  await next.call('removeStudy', { studyUid: '2.25.9' });
  expect([names(next), indexFiles(desk)]).toEqual([[], []]);
  expect(readdirSync(desk.images, { recursive: true })).toHaveLength(15);
  await next.open(desk.images);
  expect(names(next)).toEqual(['OTHER', 'TEST^Slice']);
});

test('a study with unsaved work cannot be removed', async () => {
  const desk = makeDesk();
  const client = await connect(desk.profile);
  await client.open(desk.images);
  await client.dab('a', [[0, 0, 0]]);
  expect(await refusalOf(client.call('removeStudy', { studyUid: '2.25.1' }))).toBe('studyUnsaved');
});

test('folders inside one another, and a zip beside them, are each listed once', async () => {
  const desk = makeDesk();
  const inner = join(desk.images, 'inner');
  writeSeries(inner, stackAt([0, 1]), { uid: '2.25.5' });
  const zipped = writeSeries(join(desk.root, 'source'), stackAt([0, 1, 2]), { uid: '2.25.6' });
  const zip = join(desk.root, 'study.zip');
  writeFileSync(
    zip,
    encodeZip(
      [...zipped, desk.files[0]].map((path, at) => ({
        name: `${at}`,
        bytes: readFileSync(path).subarray(0, at === 3 ? 400 : undefined),
      })),
    ),
  );
  const client = await connect(desk.profile);
  const outcome = await client.call('importPlaces', {
    handles: [inner, zip].map((path) => client.services.grant(path).handle),
  });
  expect(outcome).toMatchObject({ seriesCount: 2, damagedCount: 1 });
  for (const path of [desk.images, inner]) await client.open(path);
  await client.close();

  const next = await connect(desk.profile);
  expect(frameCounts(next)).toEqual([7, 2, 3]);
  expect(next.study.series.flatMap(({ warnings }) => codesOf(warnings))).not.toContain('series.duplicates');
  expect(next.events.studyList.skipped.map(({ file }) => file)).toEqual([join(zip, '3')]);
  expect(indexFiles(desk)).toHaveLength(2);
});

test('a save is listed whole once all of it has arrived, and no longer once it is deleted', async () => {
  const desk = makeDesk();
  const first = await connect(desk.profile);
  await first.open(desk.images);
  await first.dab('a', [[0, 0, 0]]);
  const folder = await first.saveTo(desk.saves);
  await first.close();
  renameSync(join(folder, 'SEG.dcm'), join(desk.root, 'late'));
  const client = await connect(desk.profile);
  await client.open(desk.images);
  expect(client.document.segments).toHaveLength(0);
  renameSync(join(desk.root, 'late'), join(folder, 'SEG.dcm'));
  await client.open(desk.images);
  expect(client.document.segments).toHaveLength(1);
  rmSync(folder, { recursive: true });
  await client.call('refresh');
  expect(client.study.saves).toEqual([]);
});
