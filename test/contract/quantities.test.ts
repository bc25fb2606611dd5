import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readReport } from '../../electron/library';
import { centreOf, normalOf, range, stackAt } from '../support/arbitrary';
import { PET_CHANGES, SUV_PER_BQML, writeDiffusion } from '../support/pet';
import { valueOf, writeSeries } from '../support/written-series';
import { connect, makeDesk, STACK } from './client';

const VOXEL = [3, 5, 7] as const;
const BQML = valueOf(...VOXEL);
const numbersOf = async (client) => (await client.call('measure'))[0].numbers;
const savedMean = (folder) =>
  readReport(join(folder, 'SR.dcm')).groups[0].measurements.find(({ unit }) => unit.value.includes('/ml'));

async function beginPet(changes = []) {
  const desk = makeDesk({ changes: [...PET_CHANGES, ...changes] });
  const client = await connect(desk.profile);
  await client.open(desk.images);
  await client.dab('a', [VOXEL]);
  return { desk, client };
}

test('numbers follow each entry and each change of unit, and the work stays on its stack', async () => {
  const { desk, client } = await beginPet();
  expect(client.study.series[0].suv).toMatchObject({ shown: 'stored', problem: { entry: 'weightKg' } });
  expect(await numbersOf(client)).toMatchObject({ intensity: { mean: BQML }, values: { unit: 'Bq/ml' } });
  expect((await numbersOf(client)).warnings).toContainEqual(
    expect.objectContaining({ code: 'suv.impossible', reason: expect.stringContaining('(0010,1030)') }),
  );

  await expect(client.call('setSuv', { entries: { weightKg: '70000' } })).rejects.toThrow('weight should be');
  for (const weightKg of [70, 35]) {
    await client.call('setSuv', { entries: { weightKg } });
    expect((await numbersOf(client)).intensity.mean).toBeCloseTo(BQML * SUV_PER_BQML * weightKg, 9);
    // A saved report that holds the earlier numbers is out of date.
    expect(savedMean(await client.saveTo(desk.saves))).toMatchObject({
      concept: { value: '126401' },
      value: expect.closeTo(BQML * SUV_PER_BQML * weightKg, 6),
    });
  }
  await client.call('setSuv', { kind: 'lbm', entries: { weightKg: 35 } });
  expect(client.study.series[0].suv.problem.entry).toBe('heightCm');
  await client.call('setSuv', { kind: 'stored', entries: { weightKg: 35 } });
  expect(await numbersOf(client)).toMatchObject({ intensity: { mean: BQML }, uptake: undefined });
  await client.call('setSuv', { kind: 'bw', entries: { weightKg: 35 } });
  await client.call('save');
  await client.close();

  const next = await connect(desk.profile);
  await next.show(client.stackId);
  expect((await numbersOf(next)).intensity.mean).toBeCloseTo(BQML * SUV_PER_BQML * 35, 9);
  expect((await numbersOf(next)).warnings).toContainEqual(
    expect.objectContaining({ code: 'suv.entered', entered: '35 kg' }),
  );
});

test('a threshold is in the unit of the moment, not in that of the first edit', async () => {
  const { client } = await beginPet();
  await client.call('setSuv', { entries: { weightKg: 100 } });
  await client.edit('addSegment', { id: 'b' });
  await client.edit('threshold', { id: 'b', method: { kind: 'range', low: 5.4995, high: 100 }, scope: 'volume' });
  expect((await client.call('measure'))[1].numbers.voxels).toBe(STACK.rows * STACK.columns);
});

test('a segment drawn on the CT gets the SUV of the PET voxels under it', async () => {
  const desk = makeDesk();
  const fine = stackAt(
    range(16).map((n) => 2 * n - 1),
    { rowSpacingMm: 1, columnSpacingMm: 1 },
  );
  const coarse = stackAt(
    range(8).map((n) => 4 * n),
    { rowSpacingMm: 4, columnSpacingMm: 4 },
  );
  writeSeries(join(desk.root, 'both/ct'), fine, { uid: '2.25.3' });
  const value = (f, r, c) => (f === 3 && r === 3 && c === 3 ? 20_000 : 5000);
  writeSeries(join(desk.root, 'both/pet'), coarse, {
    uid: '2.25.4',
    changes: [...PET_CHANGES, [0x00101030, 'DS', 50]],
    value,
  });
  const client = await connect(desk.profile);
  await client.open(join(desk.root, 'both'));
  const [ct, pet] = ['CT', 'PT'].map(
    (wanted) => client.study.series.find(({ modality }) => modality === wanted).stacks[0].id,
  );
  await client.show(ct);
  await client.edit('addSegment', { id: 'a' });
  for (const frameIndex of [6, 7]) {
    const points = [centreOf(fine, frameIndex, 12, 12)];
    await client.edit('paint', { id: 'a', points, normal: normalOf(fine), radiusMm: 4.9 });
  }
  await client.show(pet);
  const { voxels, intensity, uptake } = await numbersOf(client);
  // The hot voxel and its four neighbours. It fills 0.064 of the 1 mL sphere.
  expect([voxels, intensity.max, intensity.mean]).toEqual([5, expect.closeTo(10, 9), expect.closeTo(4, 9)]);
  expect(uptake).toEqual({
    peak: expect.closeTo(2.5 + 7.5 * 0.064, 2),
    metabolicVolumeMl: expect.closeTo(0.32, 9),
    glycolysis: expect.closeTo(1.28, 9),
  });
});

test('an uncorrected series opens without SUV, with the reason', async () => {
  const { client } = await beginPet([
    [0x00101030, 'DS', 70],
    [0x00280051, 'CS', 'DECY'],
  ]);
  expect(client.study.series[0].warnings[0]).toMatchObject({
    code: 'suv.impossible',
    reason: expect.stringContaining('attenuation'),
  });
  expect((await client.call('describeStack')).unit).toBe('Bq/ml');
});

test.each(['{"version": 1, "series": {"a": {"entries": {"weightKg": -4}}}}', '{"version": 2}', '{"ver'])(
  'entries that cannot be read are kept aside: %s',
  async (text) => {
    const { desk, client } = await beginPet();
    await client.close(true);
    writeFileSync(join(desk.profile, 'suv.json'), text);
    expect((await connect(desk.profile)).started.warnings).toContainEqual(
      expect.objectContaining({ code: 'profile.suvDamaged' }),
    );
    const kept = readdirSync(desk.profile).find((name) => name.startsWith('suv.json.'));
    expect(readFileSync(join(desk.profile, kept), 'utf8')).toBe(text);
  },
);

test('an ADC map is listed under its study, also after a restart, and a cancelled one leaves nothing', async () => {
  const desk = makeDesk();
  writeDiffusion(join(desk.root, 'dwi'), STACK, [0, 1000], () => 900);
  const client = await connect(desk.profile);
  await client.open(join(desk.root, 'dwi'));
  await client.call('setSaveFolder', { handle: client.services.grant(desk.saves).handle });
  const [cancelled] = await Promise.all([
    client.call('computeAdc', { bValues: [0, 1000] }),
    client.call('cancelJob', { kind: 'import' }),
  ]);
  expect([cancelled, readdirSync(desk.saves)]).toEqual([null, []]);
  const { stackId } = await client.call('computeAdc', { bValues: [0, 1000] });
  await client.close();

  const next = await connect(desk.profile);
  await next.show(stackId);
  await next.dab('a', [VOXEL]);
  expect(await numbersOf(next)).toMatchObject({
    intensity: { mean: expect.closeTo(900, 0) },
    values: { unit: 'um2/s', quantity: { value: '113041' } },
  });
  await next.saveTo(desk.saves);
  await next.call('removeStudy', { studyUid: next.study.uid });
  expect(next.events.studyList.patients).toEqual([]);
});
