// Deals a Save's groups out to as few files as OHIF and 3D Slicer can load. docs/reference/reports.md has the rules.
import { getOrCreate } from '../../collections';
import type { Attributes } from '../../dicom/values';
import { PRODUCT } from '../../product';
import type { Code } from '../../terminology/code';
import { CONCEPTS } from './concepts';
import { childrenOf, codeIn, isNamed, itemsIn } from './content';
import { kindOf } from './rewrite-foreign';

/** What the viewers make of a group. */
export interface DealtGroup {
  readonly group: Attributes;
  /** Among all the groups. */
  readonly place: number;
  readonly trackingUid: unknown;
  readonly isOwn: boolean;
  /** It has coordinates where OHIF looks for them. */
  readonly isDrawn: boolean;
  readonly segUid?: string;
  readonly segmentNumber: number;
  /** Slicer reads an Image Region only with a type and a site. */
  readonly region?: 'coded' | 'uncoded';
  /** Slicer fills its table by position. */
  readonly columns: readonly string[];
}

const isGraphic = ({ ValueType }: Attributes) => ValueType === 'SCOORD' || ValueType === 'SCOORD3D';
const unitOf = (item: Attributes) => codeIn(itemsIn(item.MeasuredValueSequence)[0]?.MeasurementUnitsCodeSequence);

export function describeGroup(group: Attributes, place: number): DealtGroup {
  const items = childrenOf(group);
  const named = (concept: Code) => items.find((item) => isNamed(item, concept));
  const numbers = items.filter(({ ValueType }) => ValueType === 'NUM');
  const [segment] = itemsIn(named(CONCEPTS.referencedSegment)?.ReferencedSOPSequence);
  const isCoded = named(CONCEPTS.finding) && named(CONCEPTS.findingSite);
  return {
    group,
    place,
    trackingUid: named(CONCEPTS.trackingUid)?.UID,
    isOwn: named(CONCEPTS.algorithmName)?.TextValue === PRODUCT.name,
    isDrawn: [...items, ...numbers.flatMap(childrenOf)].some(isGraphic),
    segUid: segment && String(segment.ReferencedSOPInstanceUID),
    segmentNumber: Number(segment?.ReferencedSegmentNumber ?? Number.MAX_SAFE_INTEGER),
    region: named(CONCEPTS.imageRegion) && (isCoded ? 'coded' : 'uncoded'),
    columns: numbers.map((item) => `${kindOf(item)} ${unitOf(item)?.value}`),
  };
}

function fits(one: DealtGroup, part: readonly DealtGroup[]): boolean {
  const hasItsColumns = one.region || one.columns.every((column, at) => column === part[0]!.columns[at]);
  // OHIF draws all groups of a tracking UID on the image of the first. Other programs' groups stay as they came.
  const isSecond = one.isOwn && one.isDrawn && part.some(({ trackingUid }) => trackingUid === one.trackingUid);
  return Boolean(hasItsColumns) && !isSecond;
}

/** Segments come first, in the order of their SEG as Slicer expects, and the files without coordinates last. */
export function splitGroups(groups: readonly DealtGroup[]): DealtGroup[][] {
  const byKind = new Map<string, DealtGroup[][]>();
  const inOrder = [...groups].sort(
    (a, b) => Number(b.isDrawn) - Number(a.isDrawn) || a.segmentNumber - b.segmentNumber,
  );
  for (const one of inOrder) {
    const parts = getOrCreate(byKind, [one.isDrawn, one.isDrawn && one.isOwn, one.segUid, one.region].join(), () => []);
    const part = parts.find((candidate) => fits(one, candidate));
    if (part) part.push(one);
    else parts.push([one]);
  }
  return [...byKind.values()].flat();
}
