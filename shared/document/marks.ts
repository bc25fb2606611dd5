// Fingerprints of what was drawn, by which to tell whether another program's numbers still belong to it.
import { getOrCreate } from '../collections';
import { crc32, fingerprint } from '../hash';
import { type Mask, sortedPlanes } from '../mask/plane';
import type { Document, Segment } from './document';
import type { Finding, ForeignGroup } from './finding';
import type { Markup } from './markup';

const maskMarks = new WeakMap<Mask, string>();

export function markOf(drawing: Pick<Segment, 'mask'> | Pick<Markup, 'points' | 'text' | 'properties'>): string {
  if (!('mask' in drawing)) {
    const { points, text = '', properties: { method, normality, significance } = {} } = drawing;
    return fingerprint([points, text, method?.value, normality?.value, significance?.value].join(' '));
  }
  // Frames count from the first, since a series that gains files numbers them anew.
  return getOrCreate(maskMarks, drawing.mask, () => {
    const planes = sortedPlanes(drawing.mask);
    const parts = planes.map(([at, { top, left, columns, bits }]) => [
      at - planes[0]![0],
      top,
      left,
      columns,
      crc32(bits),
    ]);
    return fingerprint(parts.join(' '));
  });
}

export function membersOf({ segments, markups }: Document, { id }: Pick<Finding, 'id'>): (Segment | Markup)[] {
  return [...segments, ...markups].filter(({ findingId }) => findingId === id);
}

/** Whether all that the group was measured on is among `members`, unchanged. */
export function stillHolds(group: ForeignGroup, members: readonly (Segment | Markup)[]): boolean {
  return group.members.every(({ id, mark }) => members.some((member) => member.id === id && markOf(member) === mark));
}
