// Where a lesion of a report is drawn in the open document.
import { groupBy } from '../collections';
import type { Document, Segment } from '../document/document';
import { membersOf } from '../document/marks';
import { isCaliper, type Markup } from '../document/markup';
import { distance } from '../geometry/vector';

export interface Drawings {
  readonly stackId: string;
  /** The longest caliper first. */
  readonly markups: readonly Markup[];
  readonly segments: readonly Segment[];
}

const caliperMm = (markup: Markup) => (isCaliper(markup) ? distance(markup.points[0]!, markup.points[1]!) : 0);

/** Those on one stack, which is that of its longest caliper if it has any. A segment needs no finding to be reported. */
export function drawingsOfLesion(
  document: Document,
  studyOfStack: (stackId: string) => string | undefined,
  studyUid: string,
  trackingUid: string,
): Drawings | undefined {
  const finding = document.findings.find((one) => one.studyUid === studyUid && one.trackingUid === trackingUid);
  const members = finding
    ? membersOf(document, finding)
    : document.segments.filter(
        ({ description, stackId }) => description.trackingUid === trackingUid && studyOfStack(stackId) === studyUid,
      );
  const markups = members.filter((one) => 'points' in one).sort((a, b) => caliperMm(b) - caliperMm(a));
  const segments = members.filter((one) => 'mask' in one).filter(({ mask }) => mask.size > 0);
  const [stackId] = groupBy([...markups, ...segments], (one) => one.stackId).keys();
  if (stackId === undefined) return undefined;
  const isThere = (one: Markup | Segment) => one.stackId === stackId;
  return { stackId, markups: markups.filter(isThere), segments: segments.filter(isThere) };
}
