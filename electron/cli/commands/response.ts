import { normaliseDate } from '../../../shared/dicom/dates';
import { codedError, InputError } from '../../../shared/errors';
import { followUpCsv } from '../../../shared/follow-up/csv';
import { buildFollowUp } from '../../../shared/follow-up/history';
import { followUpJson } from '../../../shared/follow-up/json';
import {
  identitiesIn,
  type Identity,
  isSameName,
  type PatientReports,
  peopleAmong,
  personText,
  reportsOfPerson,
} from '../../../shared/follow-up/patients';
import { printoutLines, printoutOf } from '../../../shared/follow-up/printout';
import { joinReports } from '../../../shared/formats/sr/join';
import { readReport, type Report } from '../../../shared/formats/sr/read';
import { about, freeText, word } from '../../../shared/messages/message';
import { withDicomFile } from '../../services/files/dicom-file';
import type { Arguments } from '../arguments';
import { type Command, FORCE_OPTION, JSON_OPTION, UsageError } from '../command';
import { checkOutput, writeOutput } from '../output';
import { scanGiven } from '../source';
import { tableLines, type Terminal } from '../terminal';

/** A file that cannot be read stops no other, but may be a missing date, so it is named. */
function reportsIn(paths: readonly string[], terminal: Terminal) {
  const { files, skipped } = scanGiven(paths, terminal);
  const isNamed = ({ file, foreign }: (typeof skipped)[number]) => !foreign || paths.includes(file);
  const unread = skipped.filter(isNamed).map(({ file, reason }) => about(file, freeText(reason)));
  const reports = files.flatMap(({ path, result }) => {
    try {
      return result?.kind === 'sr' ? [withDicomFile(path, readReport)] : [];
    } catch (error) {
      unread.push(codedError(error));
      return [];
    }
  });
  if (reports.length > 0) return { reports: joinReports(reports), unread };
  throw new InputError(
    [`there is no measurement report (TID 1500) in ${paths.join(', ')}`, ...unread.slice(0, 5).map(word)].join('\n'),
  );
}

function birthDateOf(args: Arguments): string | undefined {
  const typed = args.value('born');
  const date = typed && normaliseDate(typed);
  if (date === '') throw new UsageError(`--born takes a date such as 1960-03-24, not "${typed}"`);
  return date;
}

function ofPatient(all: readonly Report[], args: Arguments): PatientReports {
  const id = args.value('patient');
  const name = args.value('name');
  const birthDate = birthDateOf(args);
  const everyone = peopleAmong(identitiesIn(all));
  const withId = everyone.filter(([one]) => id === undefined || one!.id === id);
  const chosen = withId.filter(
    (person) =>
      (name === undefined || person.some((one) => /[\p{L}\p{N}]/u.test(one.name) && isSameName(one.name, name))) &&
      (birthDate === undefined || person.some((one) => one.birthDate === birthDate)),
  );
  const listed = (people: readonly Identity[][]) => people.map((person) => `\n  ${personText(person)}`).join('');
  if (chosen.length === 0) throw new InputError(`no report is of that patient, but of these:${listed(everyone)}`);
  if (chosen.length > 1 && !args.has('join')) {
    const haveOneId = chosen.every(([one]) => one!.id === chosen[0]![0]!.id);
    const cause = haveOneId
      ? 'the reports have one patient ID, but different names or dates of birth; choose with --name or --born'
      : 'the reports are of different patients; choose one with --patient';
    throw new InputError(`${cause}, or use --join if they are one person:${listed(chosen)}`);
  }
  const namesakes = withId.filter(
    (person) => !chosen.includes(person) && chosen.some(([one]) => one!.id === person[0]!.id),
  );
  return reportsOfPerson(all, chosen.flat(), namesakes);
}

export const command: Command = {
  operand: 'PATH...',
  description:
    "Follows one patient's lesions over the dates of their TID 1500 reports: sizes, sums, change from baseline and\n" +
    'nadir, and the RECIST 1.1 response with its reason. The latest version of each report counts. No images are needed.',
  options: {
    patient: { value: 'ID', help: 'the patient, if the reports are of several' },
    name: { value: 'NAME', help: 'the patient, as Family^Given, if one ID has several names' },
    born: { value: 'DATE', help: 'the patient, if one ID has several dates of birth' },
    join: { help: 'take different IDs, names or dates of birth for one person, with a warning' },
    study: { value: 'UID', help: 'the study to report on; by default the last' },
    csv: { value: 'FILE', help: 'write every number and statement as a table' },
    ...FORCE_OPTION,
    ...JSON_OPTION,
  },
  example: 'voxmark response results --csv follow-up.csv',
  async run(args, terminal) {
    const [csvPath, force, studyUid] = [args.value('csv'), args.has('force'), args.value('study')];
    if (csvPath) checkOutput(csvPath, force, args.operands);
    const { reports, unread } = reportsIn(args.operands, terminal);
    const own = ofPatient(reports, args);
    const followUp = buildFollowUp(own.reports, studyUid, [...unread, ...own.warnings]);
    const { study, timePoints, warnings } = followUp;
    if (!study) throw new InputError(`none of the reports is of the study ${studyUid}`);
    terminal.warn(...warnings);
    const studies = studyUid === undefined ? timePoints.map((point) => point.study) : [study];
    if (csvPath) await writeOutput(csvPath, [followUpCsv(followUp, studies)], force);
    if (args.has('json')) return terminal.printJson(followUpJson(followUp));
    terminal.print(...printoutLines(printoutOf({ ...followUp, warnings: [] }, study), tableLines));
  },
};
