import { expect, test } from 'vitest';
import * as fields from '../../../shared/follow-up/fields';
import { buildFollowUp } from '../../../shared/follow-up/history';
import { isSameName, reportsForStudy } from '../../../shared/follow-up/patients';
import { lesionTable } from '../../../shared/follow-up/tables';
import { course, DATES, group, report, target } from './reports';

test.each([
  ['DOE^JANE', 'Doe^Jane^^^', true],
  ['DOE^JANE', ' doe ^ jane ', true],
  ['DOE^JANE', 'Doe, Jane', true],
  ['Van Der Berg^Jo', 'VANDERBERG^JO', true],
  ['Müller^Zoë', 'MULLER^ZOE', true],
  ['Doe^Jane', 'Doe^Jane^Q^Dr', true],
  ['Doe^Jane', '^^', true],
  ['Yamada^Tarou=山田^太郎', '=山田^太郎', true],
  ['Doe^Jane', 'Doe^John', false],
  ['Doe^Jane^A', 'Doe^Jane^B', false],
  ['Ann^Alee', 'Anna^Lee', false],
  ['Case 1', 'Case 2', false],
  ['Иванов^Иван', 'Петров^Иван', false],
  ['Yamada^Tarou=山田^太郎', 'Yamada^Tarou=山田^太朗', false],
])('"%s" and "%s" can be one person: %s', (a, b, expected) => {
  expect([isSameName(a, b), isSameName(b, a)]).toEqual([expected, expected]);
});

const born = (...dates) =>
  course().map((one, at) => ({ ...one, patient: { ...one.patient, birthDate: dates[at] ?? '' } }));
const datesFor = (all, at, choice) =>
  reportsForStudy({ warnings: [], ...all }, `8.${DATES[at]}`, choice).reports.map(({ studyDate }) => studyDate);

test('a missing date of birth contradicts none, but is given to neither of two people', () => {
  expect(datesFor({ reports: born('19500101', '', '19500101') }, 2)).toEqual(DATES);
  const reports = born('19500101', '', '19600101');
  expect(datesFor({ reports }, 2, 'separate')).toEqual([DATES[2]]);
  expect(datesFor({ reports }, 2, 'join')).toEqual(DATES);
});

test("an unread study does not take over another person's lesions", () => {
  const reports = born('19500101', '19500101').slice(0, 2);
  const identities = { [`8.${DATES[2]}`]: { ...reports[0].patient, birthDate: '19600101' } };
  expect(datesFor({ reports, identities }, 2)).toEqual([]);
  expect(datesFor({ reports, identities }, 2, 'separate')).toEqual([]);
});

test('a version that corrects the name leaves one patient', () => {
  const reports = course();
  const wrong = report(DATES[0], [target('A', 90)], { patient: { ...reports[0].patient, name: 'Wrong^Name' } });
  reports[0].predecessorUids = [wrong.sopInstanceUid];
  expect(reportsForStudy({ reports: [wrong, ...reports], warnings: [] }, `8.${DATES[2]}`).people).toEqual([]);
});

test('a new lesion that was only carried over is not assessed', () => {
  const reports = course();
  for (const later of reports.slice(1)) later.groups.push(group('N', [], { evaluations: [fields.ROLE.edit('new')] }));
  expect(lesionTable(buildFollowUp(reports)).rows[1].cells.slice(2)).toEqual(['–', 'Present', 'Not assessed']);
});
