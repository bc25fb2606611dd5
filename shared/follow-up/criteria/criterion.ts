// What a response criterion states. The window, the PDF, the CSV and the command show it without knowing which it is.
import type { Finding } from '../../document/finding';
import type { Cell } from '../../formats/csv';
import type { Message } from '../../messages/message';
import type { Code } from '../../terminology/code';
import { percentText, type Table } from '../cells';
import { CATEGORIES, type Category, type Field } from '../fields';
import type { Lesion, Size } from '../lesion';
import type { ReportedStudy } from '../reported';
import type { Verdict } from '../response';
import type { Trend } from '../trend';

export interface CourseDate {
  readonly study: ReportedStudy;
  /** One for each lesion. */
  readonly sizes: readonly Size[];
  /** Sums over the targets. */
  readonly productsMm2: Trend;
  readonly volumeMm3: Trend;
}

/** A departure from the criterion's rules that does not stop its arithmetic. */
export interface Breach {
  readonly rule: string;
  readonly text: string;
}

/** One date's part of a row in the lesion table. A row that is empty on all dates is left out. */
export type RowCell = readonly [name: string, text: string | undefined, isTotal?: boolean];
export type CsvEntry = readonly [quantity: string, value: Cell, unit?: string, note?: string];

/** What a criterion makes of one date. */
export interface Assessment {
  readonly verdict?: Verdict;
  /** Of the criterion's `measure`, for the chart. */
  readonly sum?: number;
  /** Beneath the lesions' sizes, and beneath their volumes. Every date has the same rows. */
  readonly rows?: readonly RowCell[];
  readonly closingRows?: readonly RowCell[];
  /** Of this date alone. */
  readonly table?: Table;
  readonly csv?: readonly CsvEntry[];
  /** Keys of the date in the JSON of `response`. */
  readonly json: object;
  /** Sentences for the report. */
  readonly notes?: readonly string[];
  readonly breaches?: readonly Breach[];
  readonly warnings?: readonly Message[];
  /** What the reader could do next. */
  readonly hint?: string;
}

/** Something that the reader enters for a date, and that the report stores as an evaluation. */
export interface Input {
  readonly field: Field<string> | Field<number>;
  readonly label: string;
  /** For the narrow card, if the label is too long. */
  readonly caption?: string;
  readonly placeholder?: string;
}

export interface Criterion {
  readonly name: string;
  /** As the report's Response Evaluation Method. */
  readonly code: Code;
  readonly alsoRead?: Code;
  /** Those that the reader can choose. */
  readonly responses: readonly Category[];
  readonly inputs: readonly Input[];
  /** What the reader says of each lesion. */
  readonly lesionForm: 'role' | 'prostate-sector';
  readonly firstStep: string;
  /** The size that the table and the chart show. */
  readonly measure: 'mm' | 'productMm2';
  /** Whether studies of one day, such as chest and abdomen, are one time point. */
  readonly joinsStudiesOfOneDay?: boolean;
  /** One for each date, the baseline first. None while there is nothing to assess. */
  assess(lesions: readonly Lesion[], dates: readonly CourseDate[]): readonly Assessment[];
  /** The lines at which response and progression begin, for each date's sum. */
  limits?(sums: readonly (number | undefined)[]): Record<'response' | 'progression', (number | undefined)[]>;
  /** For a report that names no criterion. */
  isImpliedBy?(study: ReportedStudy): boolean;
  /** Whether to offer it before the reader has chosen. `words` are the body part and the study's description. */
  suitsSeries?(modality: string, words: string): boolean;
  /** `related` are the findings of its study, and the same lesion on other dates. */
  suitsFinding?(finding: Finding, related: readonly Finding[]): boolean;
}

export const GIVE_A_ROLE = 'Measure a lesion, and give it a role in its details on the right: target or non-target.';

export const trendRows = (name: string, text: string | undefined, { fromBaseline, fromNadir }: Trend): RowCell[] => [
  [name, text, true],
  ['From baseline', percentText(fromBaseline)],
  ['From nadir', percentText(fromNadir)],
];

export const trendEntries = (name: string, unit: string, trend: Trend, note?: string): CsvEntry[] => [
  [name, trend.value, unit, note],
  [`${name}, from baseline`, trend.fromBaseline?.percent, '%'],
  [`${name}, from nadir`, trend.fromNadir?.percent, '%'],
];

export function proposedResponseRows({ response, status, decision, bestResponse }: Partial<Verdict> = {}): RowCell[] {
  const standing = status === 'outdated' ? `proposed; ${decision!.response} is outdated` : status;
  return [
    ['Response', response && `${response} (${standing})`, true],
    ['Best so far', bestResponse],
  ];
}

export function recordedResponseRow({ decision, status }: Verdict): RowCell {
  const text = decision && `${CATEGORIES[decision.response]}${status === 'outdated' ? ' (outdated)' : ''}`;
  return ['Recorded category', text, true];
}
