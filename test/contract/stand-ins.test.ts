// Unsaved work on images whose UIDs identify nothing. The profile in fixtures/stored-words was made with
// 0.2.0 and VOXMARK_WRITE_FIXTURE. Never write it again.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { centreOf } from '../support/arbitrary';
import { ROOT } from '../support/outside';
import { valueOf, writeSeries } from '../support/written-series';
import { connect, makeDesk, STACK } from './client';

const STORED = join(ROOT, 'test/fixtures/stored-words');
const VOXELS = [
  [3, 5, 7],
  [4, 5, 7],
];
const changesOf = (word, date) => [
  ...[0x0020000d, 0x0020000e, 0x00080018, 0x00200052].map((tag) => [tag, 'UI', word]),
  [0x00080020, 'DA', date],
];
const writeOtherDate = (desk, word) =>
  writeSeries(join(desk.root, 'later'), STACK, { changes: changesOf(word, '20240612'), value: () => 7 });

/** One voxel is saved. Another, and a length, are not. */
async function work(desk) {
  const client = await connect(desk.profile);
  await client.open(desk.images);
  await client.dab('a', [VOXELS[0]]);
  await client.saveTo(desk.saves);
  await client.dab('a', [VOXELS[1]]);
  const points = [centreOf(STACK, 2, 1, 1), centreOf(STACK, 2, 1, 9)];
  await client.edit('addMarkup', { id: 'b', shape: 'length', points });
  return client;
}

async function expectWorkOnItsImages(client) {
  await client.call('openDocument');
  const { segments, markups, findings } = client.document;
  await client.show(segments[0].stackId);
  const { studyUid } = await client.call('describeStack');
  expect([segments.length, markups[0].stackId, findings[0].studyUid]).toEqual([1, client.stackId, studyUid]);
  const [{ numbers }] = await client.call('measure');
  expect(numbers.intensity.mean).toBe((valueOf(...VOXELS[0]) + valueOf(...VOXELS[1])) / 2);
  expect(client.status.studies.filter(({ unsaved }) => unsaved).map(({ uid }) => uid)).toEqual([studyUid]);
}

test('unsaved work stays on its images when another date with the same UIDs is opened', async () => {
  const desk = makeDesk({ changes: changesOf('1.2.3.4', '20240312') });
  const client = await work(desk);
  writeOtherDate(desk, '1.2.3.4');
  await client.open(join(desk.root, 'later'));
  await expectWorkOnItsImages(client);
});

test('unsaved work of 0.2.0 on images with a word for every UID goes on from its Save', async () => {
  const desk = makeDesk({ changes: changesOf('anonymized', '20240312') });
  if (process.env.VOXMARK_WRITE_FIXTURE) {
    await (await work(desk)).close();
    cpSync(join(desk.profile, 'journals'), join(STORED, 'journals'), { recursive: true });
    return cpSync(desk.saves, join(STORED, 'saves'), { recursive: true });
  }
  rmSync(desk.saves, { recursive: true });
  cpSync(join(STORED, 'saves'), desk.saves, { recursive: true });
  cpSync(join(STORED, 'journals'), join(desk.profile, 'journals'), { recursive: true });
  writeOtherDate(desk, 'anonymized');
  const client = await connect(desk.profile);
  await client.open(join(desk.root, 'later'));
  await client.open(desk.saves);
  await client.open(desk.images);
  await expectWorkOnItsImages(client);
  await client.saveTo(desk.saves);
  const saves = client.events.studyList.patients[0].studies.flatMap((study) => study.saves);
  expect(saves.map(({ isReplaced }) => isReplaced)).toEqual([undefined, true]);
});
