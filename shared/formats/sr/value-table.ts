// The values of a Measurement Report as rows, for the window, the terminal and CSV.
import { type Evaluation, isQuantity } from '../../document/finding';
import { identityWords } from '../../document/finding-fields';
import type { Code } from '../../terminology/code';
import { unitSymbol } from '../../terminology/units';
import { type Cell, encodeCsv } from '../csv';
import { fieldsOfGroups, observationsOf } from './field-codings';
import type { Report, ReportGroup } from './model';

export interface ValueRow {
  readonly concept?: Code;
  readonly derivation?: Code;
  readonly method?: Code;
  readonly value?: number | string;
  readonly unit?: Code;
  /** Normality and significance, and what sets it apart from the group's other values. */
  readonly remarks?: string;
}

const SHOWN_DIGITS = 6;

/** In the unit that the report states: nothing is converted. */
export function quantityText(value: number, unit?: Code): string {
  const symbol = unit?.scheme === 'UCUM' ? unitSymbol(unit.value) : unit?.meaning;
  const number = Math.abs(value) >= 10 ** SHOWN_DIGITS ? Math.round(value) : Number(value.toPrecision(SHOWN_DIGITS));
  return `${number}${symbol === '°' ? '' : ' '}${symbol ?? ''}`.trim();
}

export function evaluationRow({ name: concept, value }: Evaluation): ValueRow {
  if (isQuantity(value)) return { concept, value: value.number, unit: value.unit };
  return { concept, value: typeof value === 'string' ? value : value.meaning };
}

const meanings = (...codes: (Code | undefined)[]) => codes.flatMap((code) => code?.meaning || []).join(', ');

export function valueRows(group: ReportGroup): ValueRow[] {
  const { measurements, evaluations, isOutdated } = group;
  return [
    ...measurements.map(({ concept, derivation, method, value, unit, normality, significance, sampledSeriesUid }) => {
      const remarks = [
        meanings(normality, significance),
        sampledSeriesUid && `on the series ${sampledSeriesUid}`,
        isOutdated && 'before the outline was edited',
      ];
      return { concept, derivation, method, value, unit, remarks: remarks.filter(Boolean).join(', ') };
    }),
    ...[...observationsOf(group), ...evaluations].map(evaluationRow),
  ];
}

export const rowName = ({ concept, derivation }: ValueRow): string => meanings(concept, derivation) || 'Value';

export function rowValue({ value, unit, remarks }: ValueRow): string {
  const text = typeof value === 'number' ? quantityText(value, unit) : (value ?? 'no value');
  return remarks ? `${text} (${remarks})` : text;
}

/** What and where, such as "Mass, Kidney, Left". */
export const groupCaption = (group: ReportGroup): string => identityWords(fieldsOfGroups([group])).join(', ');

const GROUP_HEADS = ['group', 'trackingId', 'trackingUid', 'finding', 'site', 'laterality', 'timePoint'];
const VALUE_HEADS = ['code', 'scheme', 'meaning', 'derivation', 'method', 'value', 'unit', 'remarks'];

/** One row for each value, unrounded. Those of the study as a whole have no group. */
export function encodeValuesCsv({ groups, evaluations }: Report): Uint8Array {
  const cellsOf = ({ concept, derivation, method, value, unit, remarks }: ValueRow): Cell[] => [
    ...[concept?.value, concept?.scheme, concept?.meaning, derivation?.meaning, method?.meaning],
    ...[value, unit?.value, remarks],
  ];
  const ofGroups = groups.flatMap((group, index) => {
    const { trackingId, trackingUid, finding, site, laterality, timePoint } = group;
    const head = [index + 1, trackingId, trackingUid, finding?.meaning, site?.meaning, laterality?.meaning];
    const rows = valueRows(group);
    return (rows.length > 0 ? rows : [{}]).map((row) => [...head, timePoint?.label, ...cellsOf(row)]);
  });
  const ofStudy = evaluations.map((one) => [...GROUP_HEADS.map(() => ''), ...cellsOf(evaluationRow(one))]);
  return encodeCsv([[...GROUP_HEADS, ...VALUE_HEADS], ...ofGroups, ...ofStudy]);
}
