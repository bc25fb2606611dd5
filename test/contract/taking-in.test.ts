// What a colleague corrected, besides findings, is not lost by taking their version in or by looking at an earlier one.
import { expect, test } from 'vitest';
import { PSA } from '../../shared/follow-up/criteria/pi-rads';
import { STEROID_DOSE } from '../../shared/follow-up/criteria/rano';
import { RESPONSE, RESPONSE_REASON } from '../../shared/follow-up/fields';
import { codesOf } from '../support/messages';
import { PET_CHANGES, SUV_PER_BQML } from '../support/pet';
import { valueOf } from '../support/written-series';
import { makeDesk } from './client';
import { outline, sitDown } from './two-readers';

const VOXEL = [3, 5, 7];
const say = (client, ...evaluations) => client.edit('describeStudy', { evaluations });
const weigh = (client, weightKg) => client.call('setSuv', { entries: weightKg ? { weightKg } : {} });
const weightOf = async (client) =>
  Math.round((await client.call('measure'))[0].numbers.intensity.mean / (valueOf(...VOXEL) * SUV_PER_BQML));

/** Ann saves, and goes on while Bob saves a later version. */
async function fork({ common, ours, theirs }) {
  const desk = makeDesk({ changes: [...PET_CHANGES, [0x00101030, 'DS', 70]] });
  const ann = await sitDown(desk, 'Ann');
  await outline(ann, 'One', VOXEL);
  await common(ann);
  await ann.call('save');
  const bob = await sitDown(desk, 'Bob');
  await outline(bob, "Bob's", [1, 1, 1]);
  await theirs?.(bob);
  await bob.call('save');
  await outline(ann, "Ann's", [2, 2, 2]);
  await ours?.(ann);
  const resultId = (await ann.studyStatus()).otherVersions[0].id;
  const { findings } = await ann.call('compareVersion', { resultId });
  const { warnings } = await ann.call('takeInVersion', { resultId });
  return { ann, findings, warnings };
}

test('what only the colleague changed about the study is shown and taken over', async () => {
  const { ann, findings } = await fork({
    common: (one) => say(one, PSA.edit(1.25), STEROID_DOSE.edit(4), RESPONSE.edit('SD'), RESPONSE_REASON.edit('Old')),
    theirs: (one) => say(one, PSA.edit(1250), RESPONSE.edit('PD'), RESPONSE_REASON.edit(undefined)),
    ours: (one) => say(one, STEROID_DOSE.edit(undefined)),
  });
  expect(findings).toContainEqual({ label: PSA.name.meaning, outcome: 'changed-by-them' });
  const { evaluations } = ann.document.summaries[0];
  expect([PSA, RESPONSE, RESPONSE_REASON, STEROID_DOSE].map((field) => field.read(evaluations))).toEqual([
    1250,
    'PD',
    undefined,
    undefined,
  ]);
});

test("where both changed an answer, the reader's stays and the other is named", async () => {
  const { ann, warnings } = await fork({
    common: (one) => say(one, PSA.edit(1)),
    theirs: (one) => say(one, PSA.edit(2)),
    ours: (one) => say(one, PSA.edit(3)),
  });
  expect(PSA.read(ann.document.summaries[0].evaluations)).toBe(3);
  expect(warnings).toContainEqual({
    code: 'document.answerClash',
    question: 'Prostate Specific Antigen',
    answer: '2 ng/mL',
  });
});

test.each([90, undefined])('a weight that only the colleague changed (to %s) is taken over, undoably', async (kg) => {
  const { ann } = await fork({ common: (one) => weigh(one, 80), theirs: (one) => weigh(one, kg) });
  expect(await weightOf(ann)).toBe(kg ?? 70);
  await ann.call('undo');
  expect(await weightOf(ann)).toBe(80);
  await ann.call('redo');
  expect(await weightOf(ann)).toBe(kg ?? 70);
});

test('a weight that the reader withdrew does not come back, and one that both changed is named', async () => {
  const common = (one) => weigh(one, 80);
  expect(await weightOf((await fork({ common, ours: (one) => weigh(one) })).ann)).toBe(70);
  const { ann, warnings } = await fork({ common, ours: (one) => weigh(one, 85), theirs: (one) => weigh(one, 90) });
  expect(await weightOf(ann)).toBe(85);
  expect(codesOf(warnings)).toContain('document.suvClash');
});

test('undoing the opening of an earlier version brings the corrected weight back', async () => {
  const ann = await sitDown(makeDesk({ changes: [...PET_CHANGES, [0x00101030, 'DS', 70]] }), 'Ann');
  await outline(ann, 'One', VOXEL);
  await ann.call('save');
  const first = ann.study.saves[0].id;
  await weigh(ann, 90);
  await ann.call('save');
  await ann.call('openResult', { resultId: first });
  expect(await weightOf(ann)).toBe(70);
  await ann.call('undo');
  expect(await weightOf(ann)).toBe(90);
  expect((await ann.studyStatus()).standing).toBe('saved');
});
