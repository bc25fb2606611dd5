import * as v from 'valibot';
import { type Change, headOf } from '../document/changes';
import { PALETTE, paletteColor } from '../document/palette';
import { codesOfSegment } from '../document/segment-codes';
import type { SegmentDescription } from '../document/segment-description';
import { type Code, sameCode, sct } from '../terminology/code';
import {
  codeSchema,
  commentSchema,
  defineOperation,
  findOn,
  idSchema,
  labelSchema,
  nextLabel,
  type OperationContext,
  unlocked,
} from './operation';
import { inOneOrgan, placeOf, withType } from './recoding';
import { SIDE_NAMES, sideOf, withSide } from './side';

const channel = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(255));

export function segmentUnlessThere(
  { id, findingId }: { readonly id: string; readonly findingId?: string },
  { document: { segments, findings }, image, newUid }: Pick<OperationContext, 'document' | 'image' | 'newUid'>,
): Change[] {
  if (segments.some((segment) => segment.id === id)) return [];
  const colors = new Set(
    segments.filter(({ stackId }) => stackId === image.id).map((one) => one.description.color.join()),
  );
  const description = {
    label: nextLabel(
      'Lesion',
      segments.map((segment) => segment.description.label),
    ),
    color: PALETTE.find((color) => !colors.has(color.join())) ?? paletteColor(segments.length),
    category: sct('49755003', 'Morphologically Abnormal Structure'),
    type: sct('52988006', 'Lesion'),
    algorithmType: 'MANUAL',
    trackingUid: newUid(),
  } as const;
  // The finding may have been deleted since the gesture began, and the outline is kept all the same.
  const finding = findings.find((one) => one.id === findingId && one.studyUid === image.studyUid);
  return [{ kind: 'segment', head: { id, stackId: image.id, description, warnings: [], findingId: finding?.id } }];
}

export const addSegment = defineOperation({
  label: 'new segment',
  parameters: v.object({ id: idSchema, findingId: v.optional(idSchema) }),
  run: segmentUnlessThere,
});

export const describeSegment = defineOperation({
  label: 'segment details',
  parameters: v.object({
    id: idSchema,
    label: v.optional(labelSchema),
    color: v.optional(v.pipe(v.strictTuple([channel, channel, channel]), v.readonly())),
    coding: v.optional(v.object({ category: codeSchema, type: codeSchema })),
    comment: v.optional(commentSchema),
    category: v.optional(codeSchema),
    side: v.optional(v.picklist(SIDE_NAMES)),
    anatomicRegion: v.nullish(codeSchema),
  }),
  run({ id, label, color, coding, comment, category, side, anatomicRegion }, { document, image }) {
    const head = headOf(unlocked(findOn(document.segments, id, image)));
    const before = head.description;
    const kept = (old: Code | undefined, next: Code | undefined) => (next && !sameCode(old, next) ? next : old);
    const type = kept(before.type, coding?.type)!;
    const site = coding
      ? withType(codesOfSegment(before), { code: type, category: coding.category, site: anatomicRegion ?? undefined })
          .site
      : (anatomicRegion ?? before.anatomicRegion);
    const region = anatomicRegion === null ? undefined : site && kept(before.anatomicRegion, site);
    let description: SegmentDescription = {
      ...before,
      label: label ?? before.label,
      color: color ?? before.color,
      comment: comment === undefined ? before.comment : comment || undefined,
      category: kept(before.category, category ?? coding?.category)!,
      type,
      anatomicRegion: region,
      // An identifier that only repeats the name follows it; the tracking UID keeps the identity.
      trackingId: before.trackingId === before.label ? (label ?? before.label) : before.trackingId,
      // "Left" belonged to the earlier type or region.
      typeModifiers: type === before.type ? before.typeModifiers : undefined,
      anatomicRegionModifiers: region === before.anatomicRegion ? before.anatomicRegionModifiers : undefined,
      // The window does not show these, so they must not contradict a region that the user chose.
      furtherRegions: region === before.anatomicRegion ? before.furtherRegions : undefined,
      primaryStructures: region === before.anatomicRegion ? before.primaryStructures : undefined,
    };
    // A side belongs to its organ. Naming an organ for the first time, or taking it away, keeps the side.
    const [from, to] = [before, description].map((one) => placeOf(codesOfSegment(one)));
    const keepsSide = !from || !to || inOneOrgan(from, to);
    const changesPlace = type !== before.type || region !== before.anatomicRegion;
    if (changesPlace)
      description = withSide(withSide(description, 'none'), side ?? (keepsSide ? sideOf(before) : 'none'));
    else if (side) description = withSide(description, side);
    const keys = Object.keys(description) as (keyof SegmentDescription)[];
    const unchanged = keys.every((key) => JSON.stringify(description[key]) === JSON.stringify(before[key]));
    return unchanged ? [] : [{ kind: 'segment', head: { ...head, description } }];
  },
});

export const lockSegment = defineOperation({
  label: 'lock',
  parameters: v.object({ id: idSchema, locked: v.boolean() }),
  run({ id, locked }, { document, image }) {
    const head = headOf(findOn(document.segments, id, image));
    return locked === (head.locked ?? false)
      ? []
      : [{ kind: 'segment', head: { ...head, locked: locked || undefined } }];
  },
});

export const reorderSegment = defineOperation({
  label: 'segment order',
  parameters: v.object({ id: idSchema, index: v.pipe(v.number(), v.integer(), v.minValue(0)) }),
  run({ id, index }, { document: { segments }, image }) {
    const segment = findOn(segments, id, image);
    const onStack = segments.filter(({ stackId }) => stackId === image.id);
    const displaced = onStack[Math.min(index, onStack.length - 1)]!;
    return displaced === segment
      ? []
      : [{ kind: 'segment', head: headOf(segment), index: segments.indexOf(displaced) }];
  },
});
