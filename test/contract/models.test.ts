import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readReport } from '../../electron/library';
import { averaging, outputOf, pointwise, writeModel } from '../support/models';
import { connect, makeDesk, refusalOf } from './client';

async function withModel(changes, network) {
  const desk = makeDesk();
  const client = await connect(desk.profile);
  await client.open(desk.images);
  const folder = writeModel(join(desk.root, 'model'), changes, network);
  writeFileSync(join(folder, 'hook.js'), '');
  const modelId = await client.call('addModel', { handle: client.services.grant(folder).handle });
  rmSync(folder, { recursive: true });
  const { stackIds } = await client.call('planModel', { modelId });
  return {
    desk,
    client,
    modelId,
    run: (asProbabilities = false) => client.call('runModel', { modelId, stackIds, asProbabilities }),
  };
}

test('segments are one undo step that survives a crash; a cancelled run leaves nothing', async () => {
  const outputs = [outputOf(1, 'Bright'), outputOf(2, 'Absent')];
  const { desk, client, modelId, run } = await withModel({ outputs }, pointwise([[0], [0.01], [0]], [0, -40, -99]));
  expect(readdirSync(join(desk.profile, 'models', modelId))).toEqual(['0.onnx', 'model.json']);
  expect((await Promise.all([run(), client.call('cancelJob', { kind: 'model' })]))[0]).toBeNull();
  const { token } = await run(true);
  expect(client.services.hasUnsavedWork()).toBe(false);
  expect(client.document.segments).toEqual([]);
  expect(await refusalOf(client.call('acceptResult', { token, patientKey: '0123456789abcdef' }))).toBe('offerGone');
  expect((await client.call('acceptResult', { token })).warnings).toEqual([
    { code: 'model.notFound', labels: 'Absent' },
  ]);
  expect(await refusalOf(client.call('acceptResult', { token }))).toBe('offerGone');
  const { segments } = client.document;
  expect(segments.map(({ mask, fraction }) => [[...mask.keys()], fraction.kind])).toEqual([[[4, 5, 6], 'PROBABILITY']]);
  await client.close();

  const again = await connect(desk.profile);
  await again.open(desk.images);
  expect(again.document.segments).toEqual(segments);
  const [group] = readReport(join(await again.saveTo(desk.saves), 'SR.dcm')).groups;
  const { name, version } = segments[0].description.algorithm;
  expect(group).toMatchObject({ isOwn: true, segmentAlgorithm: { name, version } });
  await again.call('undo');
  expect(again.document.segments).toEqual([]);
  await again.call('removeModel', { modelId });
  expect((await again.call('listModels')).models.map(({ id }) => id)).toEqual(['example-liver', 'example-brain']);
  expect(await refusalOf(again.call('removeModel', { modelId: '../journals' }))).toBe('notAnAddedModel');
});

test('an accepted classification keeps its observer and its number through two Saves', async () => {
  const classifier = { task: 'classification', activation: 'sigmoid', outputs: [outputOf(0, 'Ill')] };
  const { desk, client, run } = await withModel(classifier, averaging([[0]], [Math.log(3)]));
  await client.call('acceptResult', { token: (await run()).token });
  const first = await client.saveTo(desk.saves);

  const other = await connect(join(desk.root, 'other'));
  await other.open(first);
  await other.open(desk.images);
  const [{ id, carried, comment }] = other.document.findings;
  expect([carried[0].values[0].value, comment]).toEqual([expect.closeTo(0.75, 4), undefined]);
  await other.edit('describeFinding', { id, label: 'Renamed' });
  await other.saveTo(desk.saves);
  const text = JSON.stringify(other.document.findings[0].carried);
  for (const words of ['Test model, version 2.1', 'The reader accepted']) expect(text).toContain(words);
  const { reports } = await other.call('readFollowUp');
  expect(reports[0].groups.map(({ measurements }) => measurements[0].value)).toEqual([expect.closeTo(0.75, 4)]);
});
