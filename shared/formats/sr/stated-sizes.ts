// Finds the calipers for which another program's report states a length that they do not measure here.
import type { Attributes } from '../../dicom/values';
import type { Document } from '../../document/document';
import type { Finding } from '../../document/finding';
import { isCaliper, type Markup } from '../../document/markup';
import { membersOf, stillHolds } from '../../document/marks';
import { sizesOf } from '../../measure/markup';
import { CONCEPTS } from './concepts';
import { childrenOf, codeIn, isNamed, itemsIn } from './content';
import { differsFromStated, MM_PER_UNIT } from './place-group';

const LENGTHS = [CONCEPTS.length, CONCEPTS.longAxis, CONCEPTS.shortAxis, CONCEPTS.diameter];

export function lengthsIn(group: Attributes): number[] {
  return childrenOf(group).flatMap((item) => {
    const [measured] = itemsIn(item.MeasuredValueSequence);
    if (!measured || !LENGTHS.some((concept) => isNamed(item, concept))) return [];
    const factor = MM_PER_UNIT.get(codeIn(measured.MeasurementUnitsCodeSequence)?.value ?? '');
    return factor ? Number(measured.FloatingPointValue ?? measured.NumericValue) * factor : [];
  });
}

/** The stated length is the one that counts, for as long as the caliper is not touched. */
export function statedOtherwise(
  finding: Finding,
  document: Document,
): { markup: Markup; statedMm: number; measuredMm: number }[] {
  const members = finding.carried ? membersOf(document, finding) : [];
  return (finding.carried ?? []).flatMap((group) => {
    const stated = stillHolds(group, members) ? lengthsIn(group.container) : [];
    return members.flatMap((markup) => {
      if (!('shape' in markup) || !isCaliper(markup) || !group.members.some(({ id }) => id === markup.id)) return [];
      const measuredMm = sizesOf(markup)[0]![1];
      const isOther = stated.length > 0 && stated.every((mm) => differsFromStated(measuredMm, mm));
      return isOther ? [{ markup, statedMm: stated[0]!, measuredMm }] : [];
    });
  });
}
