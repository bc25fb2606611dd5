// How each file of a report that is spread over several says which report it belongs to.
import { readCode } from '../../dicom/codes';
import type { DataSet } from '../../dicom/data-set';
import type { Attributes } from '../../dicom/values';
import { type Code, sameCode, ucum } from '../../terminology/code';
import { container, contentItem, numeric, uid } from './content';

export interface ReportPart {
  /** The SOP Instance UID of the first part, which stands for the whole and holds what is said of the study. */
  readonly reportUid: string;
  /** Of the files. */
  readonly count: number;
  /** For each of its groups: where that stands among those of the whole, from 0. */
  readonly places: readonly number[];
}

const own = (value: string, meaning: string): Code => ({ value, scheme: '99VOXMARK', meaning });

export const PART = own('ReportPart', 'Part of a report');
const FIRST = own('FirstPart', 'First part of the report');
const COUNT = own('PartCount', 'Parts of the report');
const PLACE = own('GroupPlace', 'Position of a group in the report');
const NO_UNITS = ucum('1', 'no units');

export function partItem({ reportUid, count, places }: ReportPart): Attributes {
  return contentItem('CONTAINS', PART, container(), [
    contentItem('CONTAINS', FIRST, uid(reportUid)),
    contentItem('CONTAINS', COUNT, numeric(count, NO_UNITS)),
    ...places.map((place) => contentItem('CONTAINS', PLACE, numeric(place, NO_UNITS))),
  ]);
}

export function readPart(report: DataSet): ReportPart | undefined {
  const named = (holder: DataSet, concept: Code) =>
    holder.items('ContentSequence').filter((item) => sameCode(readCode(item.item('ConceptNameCodeSequence')), concept));
  const [part] = named(report, PART);
  if (!part) return undefined;
  const numbers = (concept: Code) =>
    named(part, concept).map((item) => item.item('MeasuredValueSequence')?.number('NumericValue') ?? 0);
  const reportUid = named(part, FIRST)[0]?.text('UID');
  return reportUid ? { reportUid, count: numbers(COUNT)[0] ?? 1, places: numbers(PLACE) } : undefined;
}
