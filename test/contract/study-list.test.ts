import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeSlab } from '../../shared/api/slab';
import { message, word } from '../../shared/messages/message';
import { scalarsFrom } from '../../shared/scalars';
import { CORONAL, stackAt } from '../support/arbitrary';
import { valueOf, writeSeries } from '../support/written-series';
import { connect, makeDesk, refusalOf, STACK } from './client';

test('damaged and foreign files are listed with their reasons, and the rest opens', async () => {
  const desk = makeDesk();
  writeFileSync(join(desk.images, 'notes.dcm'), 'Bring the prior study.');
  writeFileSync(desk.files[6], readFileSync(desk.files[6]).subarray(0, -100));
  const client = await connect(desk.profile);
  expect(await client.open(desk.images)).toMatchObject({ seriesCount: 1, skippedCount: 2 });
  expect(client.study.series[0].stacks[0].frameCount).toBe(6);
  expect(client.events.studyList.skipped).toMatchObject([
    { file: desk.files[6], reason: expect.stringMatching(/cut short/) },
    { file: join(desk.images, 'notes.dcm'), reason: expect.stringMatching(/not a DICOM file/) },
  ]);
});

test('several volumes are no cause for a warning in the study list', async () => {
  const [{ root, profile }, even] = [makeDesk(), stackAt([0, 2, 4])];
  for (const echo of [1, 2]) {
    const changes = [
      [0x0020000e, 'UI', '2.25.5'],
      [0x00180081, 'DS', echo],
    ];
    writeSeries(join(root, 'echoes', `${echo}`), even, { uid: `2.25.5${echo}`, changes });
  }
  const client = await connect(profile);
  await client.open(join(root, 'echoes'));
  expect(client.study.series).toMatchObject([{ stacks: [{}, {}], warnings: [] }]);
});

test('patients with one ID and different names have separate documents', async () => {
  const desk = makeDesk();
  const other = join(desk.root, 'other');
  writeSeries(other, STACK, {
    uid: '2.25.8',
    changes: [
      [0x00100010, 'PN', 'TEST^Other'],
      [0x0020000d, 'UI', '2.25.9'],
    ],
  });
  const client = await connect(desk.profile);
  await client.open(desk.images);
  await client.dab('a', [[0, 0, 0]]);
  const { patientKey } = client;
  await client.open(other);
  expect(client.document.segments).toEqual([]);
  expect(await refusalOf(client.call('edit', { patientKey, operation: 'addSegment', parameters: { id: 'b' } }))).toBe(
    'ofAnotherPatient',
  );
});

test('a cancelled import adds nothing', async () => {
  const desk = makeDesk();
  const client = await connect(desk.profile);
  const [outcome] = await Promise.all([client.open(desk.images), client.call('cancelJob', { kind: 'import' })]);
  expect(outcome.cancelled).toBe(true);
  expect(client.events).toMatchObject({ studyList: { patients: [] } });
  expect(client.events.job?.progress ?? null).toBeNull();
  expect((await client.open(desk.images)).seriesCount).toBe(1);
});

test('a slab holds stored values in stack order, and names a frame that has gone', async () => {
  const desk = makeDesk();
  const client = await connect(desk.profile);
  await client.open(desk.images);
  rmSync(desk.files[2]);
  const [present, missing] = decodeSlab(await client.services.slab({ stackId: client.stackId, frameIndices: [5, 2] }));
  expect(scalarsFrom(present.bytes, present.type)[3 * STACK.columns + 4]).toBe(valueOf(5, 3, 4));
  expect(missing).toEqual({ frameIndex: 2, fault: expect.stringContaining(desk.files[2]) });
  expect(await client.services.slab({ stackId: client.stackId, frameIndices: [7] })).toBe(word(message('noSuchFrame')));
});

test('a thumbnail has the right on the left, however the image is stored', async () => {
  const desk = makeDesk();
  const mirrored = stackAt([0], { orientation: { ...CORONAL, across: [-1, 0, 0] }, rows: 23 });
  writeSeries(join(desk.root, 'm'), mirrored, { value: (_, _row, column) => (column > 15 ? 1000 : -1000) });
  const client = await connect(desk.profile);
  await client.open(join(desk.root, 'm'));
  const { size, rgba } = await client.call('thumbnail');
  expect([rgba[4 * (60 * size + 10)], rgba[4 * (61 * size - 10)]]).toEqual([255, 0]);
});

test('calls outside the contract are refused', async () => {
  const desk = makeDesk();
  const client = await connect(desk.profile);
  await client.open(desk.images);
  expect(await refusalOf(client.call('constructor'))).toBe('noSuchCall');
  expect(await refusalOf(client.call('importPlaces', { handles: [desk.images] }))).toBe('folderNotChosen');
  expect(await refusalOf(client.call('openDocument', { patientKey: '../x' }))).toBe('noSuchPatient');
  expect(
    await refusalOf(
      client.edit('addMarkup', {
        id: 'a',
        shape: 'length',
        points: [
          [0, 0, NaN],
          [1, 1, 1],
        ],
      }),
    ),
  ).toBe('invalidRequest');
  expect(client.services.hasUnsavedWork()).toBe(false);
});
