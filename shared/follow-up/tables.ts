// The follow-up as tables of text, which the window, the PDF and the terminal all show.
import { groupBy } from '../collections';
import { type Evaluation, isQuantity } from '../document/finding';
import type { Measurement, ReportGroup } from '../formats/sr/model';
import type { Code } from '../terminology/code';
import { unitSymbol } from '../terminology/units';
import { CATEGORIES, CLINICAL_STATUS } from './fields';
import { dayOf, type FollowUp, type TimePoint, type Trend } from './history';
import { isNewLesionAssessed, type Lesion, ROLES, STATES } from './lesion';
import type { ProstateReading } from './prostate';
import { type Change, RESPONSES, shownAgainst } from './recist';
import { readersOf, type ReportedFinding, type ReportedStudy } from './reported';

export interface Row {
  readonly cells: readonly string[];
  readonly trackingUid?: string;
  readonly isTotal?: boolean;
}

export interface Table {
  readonly title: string;
  readonly head: readonly string[];
  /** How many columns at the left say what a row is. They are repeated where a table is too wide for a page. */
  readonly stubs: number;
  readonly rows: readonly Row[];
}

const NONE = '–';

export const unitText = (unit = '') => unitSymbol(unit).replace(/[{}]/g, '');
const tenths = (value: number | undefined) => value?.toFixed(1) ?? NONE;
const millilitres = (mm3: number | undefined) => (mm3 === undefined ? NONE : (mm3 / 1000).toFixed(2));
export const numberText = (value: number) =>
  String(Number(Math.abs(value) >= 10 ? value.toFixed(1) : value.toPrecision(3)));
const withUnit = (value: number, unit?: string) => `${numberText(value)} ${unitText(unit)}`.trim();
const joined = (parts: readonly (string | false | undefined)[], by = ', ') => parts.filter(Boolean).join(by);

function percentText(change: Change | undefined): string {
  if (!change) return NONE;
  if (change.percent === undefined) return change.by > 0 ? 'up from 0' : '0.0%';
  const size = shownAgainst(Math.abs(change.percent), change.by > 0 ? 20 : 30);
  return `${Number(size) === 0 ? '' : change.by > 0 ? '+' : '−'}${size}%`;
}

export function sizeText(lesion: Lesion, index: number, { sizes, recorded }: TimePoint, at: number): string {
  const { mm, note, used, productMm2 } = sizes[index]!;
  const { role, readings } = lesion;
  const state = readings[at]?.state;
  const measured =
    recorded && productMm2 !== undefined && used.length === 1
      ? `${tenths(used[0]!.longMm)} × ${tenths(used[0]!.shortMm)}`
      : tenths(mm);
  const size = `${measured}${note ? ` (${note})` : ''}`;
  if (!role) return size;
  if (role === 'target') return mm !== undefined ? size : readings[0] ? STATES['not-assessed'] : NONE;
  if (state === 'absent') return STATES.absent;
  if (mm !== undefined) return joined([size, state && state !== 'present' && STATES[state].toLowerCase()]);
  if (state) return STATES[state];
  if (readings[at] && (role === 'new' ? isNewLesionAssessed(lesion, at) : at === 0)) return STATES.present;
  return readings.slice(0, at).some(Boolean) ? STATES['not-assessed'] : NONE;
}

function* lesionRows({ lesions, timePoints, criteria }: FollowUp): Generator<Row> {
  const row = (name: string, cellOf: (point: TimePoint) => string | undefined, isTotal = false): Row[] => {
    const cells = timePoints.map((point) => cellOf(point) ?? NONE);
    return cells.some((cell) => cell !== NONE) ? [{ cells: [name, '', ...cells], isTotal }] : [];
  };
  const changes = (trendOf: (point: TimePoint) => Omit<Trend, 'value'> | undefined) => [
    ...row('From baseline', (point) => percentText(trendOf(point)?.fromBaseline)),
    ...row('From nadir', (point) => percentText(trendOf(point)?.fromNadir)),
  ];
  const kindOf = ({ role, isNode, site }: Lesion) => joined([role && ROLES[role], isNode && 'short axis', site]);

  for (const [index, lesion] of lesions.entries()) {
    const cells = timePoints.map((point, at) => sizeText(lesion, index, point, at));
    yield { cells: [lesion.label, kindOf(lesion), ...cells], trackingUid: lesion.trackingUid };
  }
  const sumOf = ({ recist }: TimePoint) =>
    recist?.sumMm === undefined ? undefined : `${tenths(recist.sumMm)}${recist.isSumWhole ? '' : ' (incomplete)'}`;
  yield* row('Sum of targets, mm', sumOf, true);
  yield* changes(({ recist }) => recist);
  const responseOf = ({ recist: { response, status, decision } = { isSumWhole: false } }: TimePoint) =>
    response && `${response} (${status === 'outdated' ? `proposed; ${decision?.response} is outdated` : status})`;
  yield* row('Response', responseOf, true);
  yield* row('Best so far', ({ recist }) => recist?.bestResponse);
  if (criteria === 'rano') {
    yield* row('Sum of products, mm²', ({ productsMm2 }) => tenths(productsMm2.value), true);
    yield* changes(({ productsMm2 }) => productsMm2);
  }
  for (const [index, { label, trackingUid }] of lesions.entries()) {
    if (!timePoints.some(({ sizes }) => sizes[index]!.volumeMm3)) continue;
    const volumes = timePoints.map(({ sizes }) => sizes[index]!.volumeMm3);
    const [first] = volumes;
    const cells = volumes.map((mm3, at) => {
      if (at === 0 || !first || mm3 === undefined) return millilitres(mm3);
      return `${millilitres(mm3)} (${percentText({ from: first, by: mm3 - first, percent: (100 * mm3) / first - 100 })})`;
    });
    yield { cells: [label, 'Volume, mL', ...cells], trackingUid };
  }
  if (timePoints.some(({ volumeMm3 }) => volumeMm3.value)) {
    yield* row('Volume of targets, mL', ({ volumeMm3 }) => millilitres(volumeMm3.value), true);
    yield* changes(({ volumeMm3 }) => volumeMm3);
  }
  const categoryOf = ({ recorded }: TimePoint) =>
    recorded?.category && `${CATEGORIES[recorded.category]}${recorded.isOutdated ? ' (outdated)' : ''}`;
  yield* row('Recorded category', categoryOf, true);
  yield* row('Criteria version', ({ recorded }) => recorded?.version);
  yield* row('Steroid, mg a day', ({ recorded }) => recorded?.steroidMgPerDay?.toString());
  const statuses: Partial<Record<string, Code>> = CLINICAL_STATUS.codes;
  yield* row('Clinical status', ({ recorded }) => statuses[recorded?.clinicalStatus ?? '']?.meaning);
  yield* row('PSA, ng/mL', ({ prostate }) => prostate?.psaNgPerMl?.toString());
  yield* row('PSA density, ng/mL²', ({ prostate }) => prostate?.psaDensity?.toFixed(3));
  if (lesions.length === 0) return;
  yield* row('Read by', ({ study }) => readersOf(study) || undefined);
  yield* row('Report', ({ study }) => study.state);
}

export function lesionTable(followUp: FollowUp): Table {
  const head = ['Lesion, size in mm', 'Role', ...followUp.timePoints.map(({ study }) => dayOf(study))];
  return { title: 'Lesions', head, stubs: 2, rows: [...lesionRows(followUp)] };
}

export function prostateTable({ lesions }: ProstateReading): Table {
  const rows = lesions.map(({ trackingUid, label, isIndex, category, side, zone, level, longMm, volumeMm3, mean }) => {
    const caveat =
      mean && joined([mean.unit === '1' && 'no unit stated', !mean.isAdc && 'series not stated to be ADC']);
    const adc = mean ? `${withUnit(mean.value, mean.unit)}${caveat ? ` (${caveat})` : ''}` : NONE;
    const place = joined([side, zone, level]) || NONE;
    const name = `${label}${isIndex ? ' (index)' : ''}`;
    return { trackingUid, cells: [name, place, category ?? NONE, tenths(longMm), millilitres(volumeMm3), adc] };
  });
  return { title: 'Prostate lesions', head: ['Lesion', 'Place', 'PI-RADS', 'mm', 'mL', 'Mean ADC'], stubs: 2, rows };
}

export function glandText({ glandMl, glandMethod, psaNgPerMl, psaDensity }: ProstateReading): string {
  return joined(
    [
      glandMl !== undefined && `Gland volume ${tenths(glandMl)} mL (${glandMethod}).`,
      psaNgPerMl !== undefined && `PSA ${psaNgPerMl} ng/mL.`,
      psaDensity !== undefined && `PSA density ${psaDensity.toFixed(3)} ng/mL².`,
    ],
    ' ',
  );
}

export function valueText(value: Evaluation['value']): string {
  return typeof value === 'string'
    ? value
    : isQuantity(value)
      ? withUnit(value.number, value.unit.value)
      : value.meaning;
}

export function quantityName({ concept, derivation, sampledSeriesUid }: Measurement): string {
  return joined([
    concept?.meaning ?? 'Value',
    derivation?.meaning.toLowerCase(),
    sampledSeriesUid && 'on another series',
  ]);
}

export const placeText = ({ type, site, laterality, modifier }: ReportedFinding) =>
  joined([type, site, laterality, modifier].map((code) => code?.meaning));

/** Its first sizes, for a caption. */
export function briefSize({ groups }: ReportedFinding): string {
  const values = groups
    .flatMap(({ measurements }) => measurements)
    .filter(({ value, derivation }) => value !== undefined && !derivation);
  return joined(values.slice(0, 3).map(({ value, unit }) => withUnit(value!, unit?.value)));
}

/** The statistics of one quantity share a line. */
function valueLines({ measurements, segment }: ReportGroup, namesSegment: boolean): string[] {
  const keyOf = (one: Measurement) =>
    one.derivation ? [one.concept?.meaning, one.unit?.value, one.sampledSeriesUid].join() : one;
  return [...groupBy(measurements, keyOf).values()].map((alike) => {
    const values = alike.map(({ derivation, value }) => {
      const name = derivation?.meaning.toLowerCase().replace('standard deviation', 'SD');
      return joined([name, value === undefined ? 'no value' : numberText(value)], ' ');
    });
    const name = quantityName({ ...alike[0], derivation: undefined }) + (segment && namesSegment ? ' (segment)' : '');
    return `${name}: ${joined(values)} ${unitText(alike[0].unit?.value)}`.trim();
  });
}

export function findingTable(study: ReportedStudy): Table {
  const rows = study.findings.map((finding) => {
    const values = finding.groups.flatMap((group) => valueLines(group, finding.groups.length > 1));
    const said = finding.evaluations.map(({ name, value }) => `${name.meaning}: ${valueText(value)}`);
    return [finding.label, placeText(finding), values.join('\n'), [...said, ...finding.comments].join('\n')];
  });
  const filled = (cells: readonly string[]) => cells.filter((_, at) => rows.some((row) => row[at]));
  const head = filled(['Finding', 'Type and site', 'Measurements', 'Notes']);
  const title = `Findings of ${dayOf(study)}`;
  return { title, head, stubs: head.length, rows: rows.map((cells) => ({ cells: filled(cells) })) };
}

/** A time point's response in sentences: what stands, and why. */
export function responseText({ recist }: TimePoint): { headline: string; reasons: string[] } | undefined {
  if (!recist?.proposal || !recist.response) return undefined;
  const { proposal, decision, status, response } = recist;
  const given = decision?.reason ? ` The reader's reason: ${decision.reason}` : '';
  const reasons = {
    proposed: [proposal.reason],
    confirmed: [proposal.reason],
    overridden: [`${RESPONSES[proposal.response]} was proposed. ${proposal.reason}`, given.trim()],
    outdated: [proposal.reason, decision && outdatedText(RESPONSES[decision.response]) + given],
  }[status!];
  const standing = status === 'outdated' ? 'proposed' : status;
  return { headline: `${RESPONSES[response]} (${standing})`, reasons: reasons.flatMap((one) => one || []) };
}

export const outdatedText = (category: string) =>
  `${category} was recorded before the lesions, their sizes or the proposal changed, and needs to be reviewed.`;
