// Compares findings by what a file can hold of them, since ids and the last digits do not survive a Save.
import { groupBy } from '../collections';
import { ellipseThrough } from '../geometry/ellipse';
import { addScaled, distance, dot, length, scale, type Vec3 } from '../geometry/vector';
import type { Mask, MaskPlane } from '../mask/plane';
import { isRound } from '../measure/markup';
import { type Code, sameCode } from '../terminology/code';
import type { Document, Segment } from './document';
import { type Evaluation, type Finding, isQuantity } from './finding';
import type { Markup } from './markup';

/** Reports hold coordinates in single precision. */
const TOLERANCE_MM = 0.01;
/** A Long String. Another program's longer text is cut to fit. */
const MAX_LABEL_BYTES = 64;

/** Everything in one study that has one tracking UID. */
export interface TrackedFinding {
  readonly label: string;
  /** None for a segment that stands alone. */
  readonly findings: readonly Finding[];
  readonly segments: readonly Segment[];
  readonly markups: readonly Markup[];
}

/** By tracking UID. `document` holds one study. */
export function trackedFindingsOf(document: Document): Map<string, TrackedFinding> {
  const uids = new Map(document.findings.map(({ id, trackingUid }) => [id, trackingUid]));
  const findings = groupBy(document.findings, ({ trackingUid }) => trackingUid);
  const markups = groupBy(document.markups, ({ findingId }) => uids.get(findingId));
  const segments = groupBy(
    document.segments,
    ({ id, findingId = '', description }) => uids.get(findingId) ?? description.trackingUid ?? id,
  );
  return new Map(
    [...new Set([...findings.keys(), ...segments.keys()])].map((uid) => [
      uid,
      {
        label: findings.get(uid)?.[0].label ?? segments.get(uid)![0].description.label,
        findings: findings.get(uid) ?? [],
        segments: segments.get(uid) ?? [],
        markups: markups.get(uid) ?? [],
      },
    ]),
  );
}

/** Without what DICOM's text cannot hold: padding, controls, backslashes and halves of characters. */
const plain = (text = '') => text.replace(/[\s\p{Cc}\p{Cs}\ufffd\\/]+/gu, ' ').trim();

export const sameText = (a: string | undefined, b: string | undefined) => plain(a) === plain(b);

/** A blank name is replaced when it is written. */
export function sameLabel(given: string, read: string): boolean {
  const isCut = new TextEncoder().encode(given).length > MAX_LABEL_BYTES && plain(given).startsWith(plain(read));
  return plain(given) === '' || sameText(given, read) || isCut;
}

export const sameOptionalCode = (a: Code | undefined, b: Code | undefined) =>
  a && b ? sameCode(a, b) || (sameText(a.value, b.value) && sameLabel(a.scheme, b.scheme)) : a === b;

/** Whether the two lists can be paired off. */
export function pairOff<Item>(a: readonly Item[] = [], b: readonly Item[] = [], same: (a: Item, b: Item) => boolean) {
  const left = [...b];
  const takes = (item: Item) => {
    const at = left.findIndex((other) => same(item, other));
    return at >= 0 && left.splice(at, 1).length > 0;
  };
  return a.length === b.length && a.every(takes);
}

export function sameEvaluation({ name, value: a }: Evaluation, { name: otherName, value: b }: Evaluation): boolean {
  if (!sameOptionalCode(name, otherName)) return false;
  if (typeof a === 'string' || typeof b === 'string')
    return typeof a === 'string' && typeof b === 'string' && sameText(a, b);
  if (isQuantity(a)) return isQuantity(b) && a.number === b.number && sameOptionalCode(a.unit, b.unit);
  return !isQuantity(b) && sameOptionalCode(a, b);
}

function samePlane(a: MaskPlane, b: MaskPlane | undefined): boolean {
  if (a.top !== b?.top || a.left !== b.left || a.columns !== b.columns || a.bits.length !== b.bits.length) return false;
  for (let at = 0; at < a.bits.length; at++) if (a.bits[at] !== b.bits[at]) return false;
  return true;
}

export function sameMask(a: Mask, b: Mask): boolean {
  return a.size === b.size && [...a].every(([frameIndex, plane]) => samePlane(plane, b.get(frameIndex)));
}

/** Colours are left out: a SEG holds them in another colour space, and they change no number. */
export function sameSegment(a: Segment, b: Segment): boolean {
  const [ours, theirs] = [a.description, b.description];
  return (
    a.stackId === b.stackId &&
    a.fraction?.threshold === b.fraction?.threshold &&
    sameLabel(ours.label, theirs.label) &&
    sameText(ours.comment, theirs.comment) &&
    (['category', 'type', 'anatomicRegion'] as const).every((key) => sameOptionalCode(ours[key], theirs[key])) &&
    pairOff(ours.typeModifiers, theirs.typeModifiers, sameOptionalCode) &&
    (!ours.anatomicRegion || pairOff(ours.anatomicRegionModifiers, theirs.anatomicRegionModifiers, sameOptionalCode)) &&
    sameMask(a.mask, b.mask)
  );
}

/** An ellipse may come back with other ends to its axes, so it is known by its centre and its spread along x, y and z. */
function landmarksOf({ shape, points }: Markup): readonly Vec3[] {
  if (!isRound(shape)) return points;
  const { centre, u, v } = ellipseThrough(points);
  const radius = Math.hypot(length(u), length(v));
  const spread = (axis: Vec3) => addScaled(scale(u, dot(u, axis) / radius), v, dot(v, axis) / radius);
  return [centre, spread([1, 0, 0]), spread([0, 1, 0]), spread([0, 0, 1])];
}

export function sameFigure(a: Markup, b: Markup): boolean {
  const [ours, theirs] = [landmarksOf(a), landmarksOf(b)];
  const isAmong = (points: readonly Vec3[]) => (point: Vec3, at: number) =>
    [points[at], ...points].some((other) => other && distance(point, other) < TOLERANCE_MM);
  return a.stackId === b.stackId && ours.every(isAmong(theirs)) && theirs.every(isAmong(ours));
}
