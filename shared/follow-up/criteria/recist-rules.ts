// Proposes the RECIST 1.1 response of each time point, with its reason in words.
// The rules are those of Eisenhauer et al., Eur J Cancer 45 (2009) 228, as the working group has since clarified them.
import type { Category, Response } from '../fields';
import { atLeast, counts, isNewLesionAssessed, type Lesion, NORMAL_NODE_MM, sizeOf, sizesAt, total } from '../lesion';
import { bestOf, type Decision, type Proposal, type Verdict, verdictOf } from '../response';
import { type Change, changeOf, shownAgainst } from '../trend';

export interface RecistResult {
  /** Of the targets that were assessed; undefined if none was. */
  readonly sumMm?: number;
  readonly isSumWhole: boolean;
  readonly fromBaseline?: Change;
  readonly fromNadir?: Change;
  /** Undefined at baseline. */
  readonly verdict?: Verdict;
}

export const PROGRESSION_SHARE = 0.2;
export const PROGRESSION_MM = 5;
export const RESPONSE_SHARE = 0.3;

type Status = 'gone' | 'present' | 'progressing' | 'equivocal' | 'unassessed';

interface Seen {
  readonly lesion: Lesion;
  readonly status: Status;
  readonly mm?: number;
  /** Of a new lesion that was not assessed on this date. */
  readonly isFromEarlierDate?: boolean;
}

interface Situation {
  readonly targets: readonly Seen[];
  readonly nonTargets: readonly Seen[];
  readonly newLesions: readonly Seen[];
  /** Gone at the latest complete response, and present now. */
  readonly returned: readonly Seen[];
  /** The last response that could be evaluated was partial or complete. */
  readonly isResponding: boolean;
  readonly sumMm: number;
  readonly baselineMm?: number;
  readonly nadirMm?: number;
}

const isNormalNode = ({ isNode }: Lesion, mm: number | undefined) =>
  isNode && mm !== undefined && !atLeast(mm, NORMAL_NODE_MM);

/** It recurs only by unequivocal progression, whatever its size (recist.eortc.org/faq/abnormal-lymph-node-2). */
const isNonTargetNode = ({ lesion }: Seen) => lesion.role === 'non-target' && lesion.isNode;

/**
 * A new lesion stands as it was last assessed. A node under 10 mm is normal, and so is no new lesion
 * (recist.eortc.org/faq/new-lymph-node-lesions). One that was never measured counts on the reader's word.
 */
function seeNewLesion(lesion: Lesion, at: number): Seen {
  const { observations, isNode } = lesion;
  const assessed = observations.filter((_, date) => date > 0 && date <= at && isNewLesionAssessed(lesion, date));
  const state = assessed.at(-1)?.state;
  if (assessed.length === 0 || state === 'absent') return { lesion, status: 'gone' };
  const sinceAbsent = assessed.slice(assessed.findLastIndex((observation) => observation?.state === 'absent') + 1);
  const mm = sinceAbsent.map((observation) => sizeOf(observation, isNode).mm).findLast((size) => size !== undefined);
  const status = state === 'equivocal' ? 'equivocal' : isNormalNode(lesion, mm) ? 'gone' : 'present';
  return { lesion, mm, status, isFromEarlierDate: !isNewLesionAssessed(lesion, at) };
}

function statusOf(lesion: Lesion, at: number, mm: number | undefined): Status {
  const { role, observations } = lesion;
  const state = observations[at]?.state;
  if (role === 'non-target' && state === 'progressing') return 'progressing';
  if (mm !== undefined) return mm === 0 || isNormalNode(lesion, mm) ? 'gone' : 'present';
  const isListed = state === 'present' || (at === 0 && state === undefined);
  return role === 'non-target' && isListed ? 'present' : 'unassessed';
}

const having = (seen: readonly Seen[], status: Status) => seen.filter((one) => one.status === status);
const allGone = (seen: readonly Seen[]) => seen.every(({ status }) => status === 'gone');
const names = (seen: readonly Seen[]) => seen.map(({ lesion }) => lesion.label).join(', ');

function changeInWords({ from, by, percent }: Change, name: string): string {
  const reference = `the ${name} of ${from.toFixed(1)} mm`;
  if (atLeast(0, Math.abs(by))) return `equal to ${reference}`;
  const share = percent === undefined ? '' : ` (${shownAgainst(Math.abs(percent), by > 0 ? 20 : 30)}%)`;
  return `${shownAgainst(Math.abs(by), PROGRESSION_MM)} mm${share} ${by > 0 ? 'above' : 'below'} ${reference}`;
}

/** The first rule that matches wins. */
function applyRules(now: Situation): [Response, string] {
  const { targets, nonTargets, newLesions, sumMm, baselineMm, nadirMm } = now;
  const recurred = now.returned.filter((one) => !isNonTargetNode(one));
  const [appeared, progressing] = [having(newLesions, 'present'), having(nonTargets, 'progressing')];
  if (appeared.length > 0) return ['PD', `New lesion: ${names(appeared)}.`];
  if (progressing.length > 0) return ['PD', `Unequivocal progression of a non-target: ${names(progressing)}.`];
  if (recurred.length > 0) return ['PD', `Recurrence after complete response: ${names(recurred)}.`];

  if (targets.length + nonTargets.length === 0) return ['NE', 'No target or non-target was recorded at baseline.'];
  if (allGone(targets) && allGone(nonTargets)) return ['CR', 'All lesions are gone, and any nodes are under 10 mm.'];

  const [missed, unseen] = [having(targets, 'unassessed'), having(nonTargets, 'unassessed')];
  const addends = targets.flatMap(({ mm }) => mm?.toFixed(1) ?? []);
  const sum = `The sum${missed.length > 0 ? ' of the assessed targets alone' : ''}, ${
    addends.length > 1 ? `${addends.join(' + ')} = ` : ''
  }${sumMm.toFixed(1)} mm,`;
  const rise = changeOf(sumMm, nadirMm);
  if (rise && !allGone(targets) && atLeast(rise.by, Math.max(PROGRESSION_MM, PROGRESSION_SHARE * rise.from))) {
    return ['PD', `${sum} is ${changeInWords(rise, 'nadir')}: at least 20% and 5 mm.`];
  }

  if (targets.length === 0) {
    return unseen.length > 0
      ? ['NE', `There were no targets at baseline, and a non-target was not assessed: ${names(unseen)}.`]
      : ['non-CR/non-PD', `There were no targets at baseline. Still present: ${names(having(nonTargets, 'present'))}.`];
  }
  if (missed.length > 0) return ['NE', `A target was not assessed: ${names(missed)}.`];
  if (allGone(targets)) {
    const left = nonTargets.filter(({ status }) => status !== 'gone');
    return ['PR', `The targets meet the complete rule, but non-targets remain or were not assessed: ${names(left)}.`];
  }

  const fall = changeOf(sumMm, baselineMm);
  if (!fall || !rise) return ['NE', 'A target was not measured at baseline, so there is no baseline sum.'];
  const fromBaseline = `${sum} is ${changeInWords(fall, 'baseline')}`;
  const noProgression = `It is ${changeInWords(rise, 'nadir')}; progression needs a rise of 20% and 5 mm.`;
  if (fall.from > 0 && atLeast(-fall.by, RESPONSE_SHARE * fall.from)) {
    return ['PR', `${fromBaseline}: at least 30%.${rise.by > 0 ? ` ${noProgression}` : ''}`];
  }
  // recist.eortc.org/recist-1-1-2, on the definition of SD, and /faq/managing-pr-when-tp-measurements-change-slightly-over-time.
  if (now.isResponding) {
    return ['PR', `${fromBaseline}, but a partial response lasts until progression. ${noProgression}`];
  }
  return ['SD', `${fromBaseline}; partial response needs a fall of 30%. ${noProgression}`];
}

/** About lesions that count otherwise than a reader might expect. */
function remarksOn({ newLesions, returned }: Situation): string[] {
  const remark = (text: string, seen: readonly Seen[]) => (seen.length > 0 ? [`${text}: ${names(seen)}.`] : []);
  const appeared = having(newLesions, 'present');
  return [
    ...remark('Equivocal, and not counted until confirmed', having(newLesions, 'equivocal')),
    ...remark(
      'A new node counts only from a short axis of 10 mm, and is under that',
      having(newLesions, 'gone').filter(({ lesion, mm }) => isNormalNode(lesion, mm)),
    ),
    ...remark(
      'A new node without a short axis is taken to be 10 mm or more',
      appeared.filter(({ lesion, mm }) => lesion.isNode && mm === undefined),
    ),
    ...remark(
      'Not assessed on this date, and counted as last seen',
      newLesions.filter((one) => one.isFromEarlierDate),
    ),
    ...remark('A non-target node recurs only by unequivocal progression', returned.filter(isNonTargetNode)),
  ];
}

function propose(now: Situation): { proposal: Proposal; basis: string } {
  const [response, reason] = applyRules(now);
  const figure = (mm: number | undefined) => mm?.toFixed(2) ?? 'none';
  const listed = (words: string[]) => words.sort().join(' ') || 'none';
  const basis = [
    response,
    `targets ${listed(now.targets.map(({ mm }) => figure(mm)))}`,
    `baseline ${figure(now.baselineMm)}`,
    `nadir ${figure(now.nadirMm)}`,
    `non-targets ${listed(now.nonTargets.map(({ status }) => status))}`,
    `new ${listed(now.newLesions.flatMap(({ status }) => (status === 'gone' ? [] : status)))}`,
  ].join('; ');
  return { proposal: { response, reason: [reason, ...remarksOn(now)].join(' ') }, basis };
}

/** The first time point is the baseline. `decisions` has an entry, or undefined, for each time point. */
export function assessRecist(all: readonly Lesion[], decisions: readonly (Decision | undefined)[]): RecistResult[] {
  const lesions = all.filter(counts);
  const responses: Category[] = [];
  /** What was gone at the latest complete response. */
  let cleared = new Set<Lesion>();
  let baselineMm: number | undefined;
  let nadirMm: number | undefined;

  return decisions.map((decision, at) => {
    const seen = sizesAt(lesions, at).map(({ mm }, index): Seen => {
      const lesion = lesions[index]!;
      return lesion.role === 'new' ? seeNewLesion(lesion, at) : { lesion, mm, status: statusOf(lesion, at, mm) };
    });
    const inRole = (role: Lesion['role']) => seen.filter(({ lesion }) => lesion.role === role);
    const targets = inRole('target');
    const sizes = targets.flatMap(({ mm }) => mm ?? []);
    const isSumWhole = sizes.length > 0 && sizes.length === targets.length;
    const sumMm = total(sizes);
    const wholeMm = isSumWhole ? sumMm : undefined;
    const figures = { sumMm: sizes.length > 0 ? sumMm : undefined, isSumWhole };
    if (at === 0) {
      baselineMm = nadirMm = wholeMm;
      return figures;
    }

    const returned = having(seen, 'present').filter(({ lesion }) => cleared.has(lesion));
    const lastEvaluable = responses.findLast((response) => response !== 'NE');
    const isResponding = lastEvaluable === 'PR' || lastEvaluable === 'CR';
    const [nonTargets, newLesions] = [inRole('non-target'), inRole('new')];
    const now = { targets, nonTargets, newLesions, returned, isResponding, sumMm, baselineMm, nadirMm };
    const { proposal, basis } = propose(now);
    const returnedTargets = returned.filter((one) => targets.includes(one));
    const [targetResponse] = applyRules({ ...now, nonTargets: [], newLesions: [], returned: returnedTargets });
    const standing = verdictOf(basis, decision, proposal);
    const changes = { fromBaseline: changeOf(wholeMm, baselineMm), fromNadir: changeOf(wholeMm, nadirMm) };
    responses.push(standing.response!);
    if (standing.response === 'CR') cleared = new Set(having(seen, 'gone').map(({ lesion }) => lesion));
    if (wholeMm !== undefined) nadirMm = Math.min(nadirMm ?? Infinity, wholeMm);
    return { ...figures, ...changes, verdict: { ...standing, targetResponse, bestResponse: bestOf(responses) } };
  });
}
