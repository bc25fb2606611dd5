// One row for each number or statement, unrounded, so that the files of many patients can be joined and filtered.
import { concatBytes } from '../bytes';
import { type Evaluation, isQuantity } from '../document/finding';
import { type Cell, encodeCsv } from '../formats/csv';
import { isFollowed } from './hand-over';
import type { FollowUp, TimePoint, Trend } from './history';
import { currentEvaluations } from './open-points';
import { readersOf, type ReportedStudy } from './reported';
import { placeText, quantityName, valueText } from './tables';

const HEAD = 'patientId patientName studyDate studyUid finding trackingUid role site quantity value unit note'.split(
  ' ',
);
/** Without it, Excel misreads names that are not ASCII. */
const BYTE_ORDER_MARK = Uint8Array.of(0xef, 0xbb, 0xbf);

type Entry = readonly [quantity: string, value: Cell, unit?: string, note?: string];

const ofEvaluation = ({ name, value }: Evaluation): Entry =>
  isQuantity(value) ? [name.meaning, value.number, value.unit.value] : [name.meaning, valueText(value)];

const ofTrend = (name: string, unit: string, { value, fromBaseline, fromNadir }: Trend, note?: string): Entry[] => [
  [name, value, unit, note],
  [`${name}, from baseline`, fromBaseline?.percent, '%'],
  [`${name}, from nadir`, fromNadir?.percent, '%'],
];

function totalsOf({ recist, productsMm2, volumeMm3, recorded, prostate, breaches }: TimePoint): Entry[] {
  const sum = { ...recist, value: recist?.sumMm };
  return [
    ...ofTrend('Sum of diameters', 'mm', sum, recist?.isSumWhole ? '' : 'incomplete'),
    ...(recorded ? ofTrend('Sum of products', 'mm2', productsMm2) : []),
    ...ofTrend('Sum of volumes', 'mm3', volumeMm3),
    ['Proposed response', recist?.proposal?.response, '', recist?.proposal?.reason],
    ['Response', recist?.response, '', recist?.status === 'outdated' ? 'proposed' : recist?.status],
    ['Response', recorded?.isOutdated ? undefined : recorded?.category, '', 'recorded'],
    ['Best response so far', recist?.bestResponse],
    ['Gland volume', prostate?.glandMl, 'mL', prostate?.glandMethod],
    ['PSA density', prostate?.psaDensity, 'ng/mL2'],
    ...breaches.map(({ rule, text }): Entry => ['Rule breach', rule, '', text]),
  ];
}

function* rowsOf(followUp: FollowUp, study: ReportedStudy): Generator<Cell[]> {
  const point = followUp.timePoints.find((one) => one.study === study);
  const start = [study.patient.id, study.patient.name, study.date.replace(/(....)(..)(..)/, '$1-$2-$3')];
  const rows = (about: Cell[], entries: Entry[]) =>
    entries.flatMap(([name, value, unit, note]) =>
      value === undefined ? [] : [[...start, ...about, name, value, unit, note]],
    );

  for (const finding of study.findings) {
    const index = followUp.lesions.findIndex(({ trackingUid }) => trackingUid === finding.key);
    const [role, size] = [followUp.lesions[index]?.role, point?.sizes[index]];
    const measured = finding.groups.flatMap(({ measurements, segment }) =>
      measurements.map((one): Entry => [quantityName(one), one.value, one.unit?.value, segment && 'segment']),
    );
    const entries: Entry[] = [
      ...(role === 'target' ? [['Counted diameter', size?.mm ?? '', 'mm', size?.note] as const] : []),
      ...measured,
      ...finding.evaluations.map(ofEvaluation),
      ...finding.comments.map((comment): Entry => ['Comment', comment]),
    ];
    yield* rows(
      [finding.studyUid, finding.label, finding.key, role, placeText(finding)],
      entries.length > 0 ? entries : [['', '']],
    );
  }
  const warnings = study === followUp.study ? (isFollowed(followUp) ? followUp : study).warnings : [];
  yield* rows(
    [study.studyUid, '', '', '', ''],
    [
      ...(point ? totalsOf(point) : []),
      ...currentEvaluations(study, point).map(ofEvaluation),
      ['Read by', readersOf(study) || undefined],
      ['Report state', study.state],
      ...warnings.map((warning): Entry => ['Warning', '', '', warning]),
    ],
  );
}

/** Every date of a follow-up; else the one study. */
export function followUpCsv(followUp: FollowUp, studies: readonly ReportedStudy[]): Uint8Array {
  const all = isFollowed(followUp) ? followUp.timePoints.map(({ study }) => study) : studies;
  return concatBytes([BYTE_ORDER_MARK, encodeCsv([HEAD, ...all.flatMap((study) => [...rowsOf(followUp, study)])])]);
}
