// Tells the people in a set of reports apart. Anonymisers reuse IDs, so the name and the date of birth count too.
import { groupBy } from '../collections';
import { dateText, personName } from '../dicom/spelling';
import type { Report } from '../formats/sr/model';
import { type Message, message } from '../messages/message';

export type Identity = Pick<Report['patient'], 'id' | 'name' | 'birthDate'>;

/** What the reader chose to do with reports of several people: take them for one, or only those of the study on show. */
export const PATIENT_CHOICES = ['join', 'separate'] as const;
export type PatientChoice = (typeof PATIENT_CHOICES)[number];

/** Letters and digits in upper case, without the accents of European scripts. */
const plain = (text: string) =>
  text
    .normalize('NFKD')
    .toUpperCase()
    .replace(/[\u0300-\u036f]|[^\p{L}\p{M}\p{N}]/gu, '');

function isSameNameGroup(a: string, b: string): boolean {
  // Some systems put a space or a comma where the caret belongs.
  const wordsOf = (group: string) =>
    group
      .split(/[\s^,]/)
      .map(plain)
      .filter(Boolean)
      .join(' ');
  if (wordsOf(a) === wordsOf(b)) return true;
  const [first = [], second = []] = [a, b].map((group) => group.split('^').map(plain));
  return first[0] === second[0] && first.every((part, at) => !part || !second[at] || part === second[at]);
}

/** Whether two names can be one person's. A missing name, or a missing part after the family name, contradicts none. */
export function isSameName(a: string, b: string): boolean {
  if (!plain(a) || !plain(b)) return true;
  const others = b.split('=');
  const pairs = a
    .split('=')
    .flatMap((group, at) => (plain(group) && plain(others[at] ?? '') ? [[group, others[at]!] as const] : []));
  return pairs.length > 0 && pairs.every(([one, other]) => isSameNameGroup(one, other));
}

const contradicts = (a: Identity, b: Identity) =>
  a.id !== b.id || !isSameName(a.name, b.name) || Boolean(a.birthDate && b.birthDate && a.birthDate !== b.birthDate);

const identityKey = ({ id, name, birthDate }: Identity) => JSON.stringify([id, name, birthDate]);

/**
 * One list for each person. Identities are one person's if they contradict the same others,
 * so a report that could be of either of two people is given to neither.
 */
export function peopleAmong(identities: readonly Identity[]): Identity[][] {
  const distinct = [...groupBy(identities, identityKey).values()].map(([one]) => one);
  return [...groupBy(distinct, ({ id }) => id).values()].flatMap((withId) => [
    ...groupBy(withId, (one) => withId.map((other) => contradicts(one, other)).join()).values(),
  ]);
}

/** Of the current versions only, since a later one may correct a name. */
export function identitiesIn(reports: readonly Report[]): Identity[] {
  const replaced = new Set(reports.flatMap(({ predecessorUids }) => predecessorUids));
  const current = reports.filter(({ sopInstanceUid }) => !replaced.has(sopInstanceUid));
  return (current.length > 0 ? current : reports).map(({ patient }) => patient);
}

export function personText(person: readonly Identity[]): string {
  const name = person.find((one) => plain(one.name))?.name ?? '';
  const born = person.find(({ birthDate }) => birthDate)?.birthDate;
  return `${personName(name)} (ID "${person[0]!.id}"${born ? `, born ${dateText(born)}` : ''})`;
}

/** The reports of one person, with a warning that names the `others` whose reports might be missed. */
export function reportsOfPerson(
  reports: readonly Report[],
  person: readonly Identity[],
  others: readonly Identity[][],
): PatientReports {
  const keys = new Set(person.map(identityKey));
  const isOwn = ({ patient }: Report) => keys.has(identityKey(patient));
  // Earlier versions stay, since they show which of the others are replaced.
  const studyUids = new Set(reports.filter(isOwn).map(({ studyUid }) => studyUid));
  const replaced = new Set(reports.flatMap(({ predecessorUids }) => predecessorUids));
  return {
    reports: reports.filter((one) => isOwn(one) || (replaced.has(one.sopInstanceUid) && studyUids.has(one.studyUid))),
    warnings:
      others.length > 0 ? [message('followUp.othersLeftOut', { people: others.map(personText).join('; ') })] : [],
  };
}

export interface PatientReports {
  readonly reports: readonly Report[];
  readonly warnings: readonly Message[];
  /** Whom the images of each listed study are of, by its UID. */
  readonly identities?: Readonly<Record<string, Identity>>;
}

/**
 * The reports that a study is followed with. Where they are of several people, `people` names them, that of the study
 * first; until the reader has chosen, only the study's own reports count.
 */
export function reportsForStudy(all: PatientReports, studyUid: string | undefined, choice?: PatientChoice) {
  const ofStudy = all.reports.filter((report) => report.studyUid === studyUid);
  const [ofOwnWork] = identitiesIn(ofStudy.filter(({ isSave }) => isSave));
  const own = ofOwnWork ?? all.identities?.[studyUid ?? ''] ?? identitiesIn(ofStudy)[0];
  const people = peopleAmong([...(own ? [own] : []), ...identitiesIn(all.reports)]);
  if (people.length < 2) return { reports: all.reports, warnings: all.warnings, people: [] };
  const chosen =
    choice === 'join'
      ? { reports: all.reports, warnings: [] }
      : reportsOfPerson(choice ? all.reports : ofStudy, people[0]!, choice ? people.slice(1) : []);
  return { reports: chosen.reports, warnings: [...all.warnings, ...chosen.warnings], people: people.map(personText) };
}
