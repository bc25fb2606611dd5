// What a group says of its finding, as opposed to what it measures.
import type { Attributes } from '../../dicom/values';
import { type Evaluation, isQuantity, type TimePoint } from '../../document/finding';
import type { SegmentDescription } from '../../document/segment-description';
import { type Code, ucum } from '../../terminology/code';
import { isSide } from '../../terminology/sides';
import { CONCEPTS } from './concepts';
import { code, codedItem, contentItem, numeric, text, uid } from './content';
import { type ContentNode, isOf } from './tree';

export function trackingItems(tracking: { id: string; uid: string }): Attributes[] {
  return [
    contentItem('HAS OBS CONTEXT', CONCEPTS.trackingId, text(tracking.id)),
    contentItem('HAS OBS CONTEXT', CONCEPTS.trackingUid, uid(tracking.uid)),
  ];
}

export function timePointItems({ label, type, order }: TimePoint) {
  return [
    contentItem('HAS OBS CONTEXT', CONCEPTS.timePoint, text(label)),
    codedItem('HAS OBS CONTEXT', CONCEPTS.timePointType, type),
    order === undefined
      ? undefined
      : contentItem('HAS OBS CONTEXT', CONCEPTS.timePointOrder, numeric(order, ucum('1', 'no units'))),
  ];
}

function modifierItems(codes: readonly (Code | undefined)[] = []) {
  const conceptOf = (modifier: Code) => (isSide(modifier) ? CONCEPTS.laterality : CONCEPTS.topographicalModifier);
  return codes.map((modifier) => modifier && codedItem('HAS CONCEPT MOD', conceptOf(modifier), modifier));
}

export function segmentCodeItems({ category, type, typeModifiers, ...where }: SegmentDescription) {
  return [
    codedItem('CONTAINS', CONCEPTS.findingCategory, category),
    codedItem('CONTAINS', CONCEPTS.finding, type, modifierItems(typeModifiers)),
    codedItem(
      'HAS CONCEPT MOD',
      CONCEPTS.findingSite,
      where.anatomicRegion,
      modifierItems(where.anatomicRegionModifiers),
    ),
  ];
}

/** Tells a comment or number that the reader entered from those that were computed. */
export const BY_A_PERSON = [codedItem('HAS OBS CONTEXT', CONCEPTS.observerType, CONCEPTS.person)];

export function isByAPerson({ children }: ContentNode): boolean {
  return children.length === 1 && isOf(children[0]!, CONCEPTS.observerType);
}

export function evaluationItem({ name, value }: Evaluation): Attributes {
  if (isQuantity(value)) return contentItem('CONTAINS', name, numeric(value.number, value.unit), BY_A_PERSON);
  return contentItem('CONTAINS', name, typeof value === 'string' ? text(value) : code(value));
}
