// Writes again what was kept of other programs' measurement groups.
import type { Attributes } from '../../dicom/values';
import { message } from '../../messages/message';
import { type Code, codeKey, sameCode, sct } from '../../terminology/code';
import { CONCEPTS } from './concepts';
import { childrenOf, codeIn, container, contentItem, isNamed } from './content';
import { warningItems } from './warnings';

/** They would contradict the edited outline, and a follow-up would add them to it. */
const SIZES: readonly Code[] = [
  ...(['length', 'longAxis', 'shortAxis', 'pathLength', 'angle', 'area', 'volume'] as const).map(
    (key) => CONCEPTS[key],
  ),
  ...(['diameter', 'majorAxis', 'minorAxis', 'perimeter'] as const).map((key) => CONCEPTS[key]),
  sct('131184002', 'Area of defined region'),
  sct('131189007', 'Perpendicular Axis'),
  sct('131190003', 'Radius'),
  sct('74551000', 'Circumference'),
];

export function withSegmentReference(group: Attributes, reference: Attributes): Attributes {
  const repointed = (item: Attributes) =>
    isNamed(item, CONCEPTS.referencedSegment) ? { ...item, ReferencedSOPSequence: reference } : item;
  return { ...group, ContentSequence: childrenOf(group).map(repointed) };
}

/** What a number is of: its concept and derivation. */
export function kindOf(item: Attributes): string {
  const derivation = childrenOf(item).find((child) => isNamed(child, CONCEPTS.derivation));
  return [item.ConceptNameCodeSequence, derivation?.ConceptCodeSequence]
    .map(codeIn)
    .map((code) => code && codeKey(code))
    .join();
}

const isOutline = (item: Attributes) =>
  item.ValueType === 'SCOORD' || item.ValueType === 'SCOORD3D' || isNamed(item, CONCEPTS.referencedSegment);

/** The group without its outline and the numbers that are `computed` anew; undefined if it then says nothing. */
export function outdatedRemains(group: Attributes, computed: readonly Attributes[]): Attributes | undefined {
  const kinds = new Set(computed.flatMap(childrenOf).map(kindOf));
  const isReplaced = (item: Attributes) =>
    item.ValueType === 'NUM' &&
    (kinds.has(kindOf(item)) || SIZES.some((size) => sameCode(codeIn(item.ConceptNameCodeSequence), size)));
  const items = childrenOf(group)
    .filter((item) => !isOutline(item) && !isReplaced(item) && !isNamed(item, CONCEPTS.sourceSeries))
    .map((item) => {
      const below = childrenOf(item).filter((child) => !isOutline(child));
      return { ...item, ContentSequence: below.length > 0 ? below : undefined };
    });
  const describesOnly = (item: Attributes) =>
    item.RelationshipType === 'HAS OBS CONTEXT' ||
    item.ValueType === 'IMAGE' ||
    [CONCEPTS.algorithmName, CONCEPTS.algorithmVersion, CONCEPTS.method].some((concept) => isNamed(item, concept));
  if (items.every(describesOnly)) return undefined;
  const hasNumbers = items.some((item) => item.ValueType === 'NUM' && item.RelationshipType === 'CONTAINS');
  return contentItem('CONTAINS', CONCEPTS.group, container('1501'), [
    ...items,
    ...warningItems(hasNumbers ? [message('report.outdated')] : []),
  ]);
}
