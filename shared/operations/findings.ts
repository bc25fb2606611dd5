import * as v from 'valibot';
import { isUid } from '../dicom/uid';
import { type Change, headOf, put } from '../document/changes';
import type { Document, Segment, SegmentHead } from '../document/document';
import { type Evaluation, type Finding, type ForeignGroup, summaryIdOf } from '../document/finding';
import { CODE_FIELDS, forEachField, hasObservation } from '../document/finding-fields';
import { membersOf } from '../document/marks';
import type { Markup } from '../document/markup';
import { codesOfSegment } from '../document/segment-codes';
import { InputError } from '../errors';
import { ROLE, siteOnSide } from '../follow-up/fields';
import { isProstateLesion } from '../follow-up/prostate';
import { RESERVED_CONCEPTS } from '../formats/sr/field-codings';
import { message } from '../messages/message';
import { sameCode } from '../terminology/code';
import {
  codeSchema,
  commentSchema,
  defineOperation,
  findOn,
  idSchema,
  labelSchema,
  nextLabel,
  numberSchema,
  type OperationContext,
  unlocked,
  withFields,
} from './operation';
import { withSite, withType } from './recoding';

const MAX_LISTED = 1000;
const listOf = <Schema extends v.GenericSchema>(item: Schema) => v.pipe(v.array(item), v.maxLength(MAX_LISTED));

const valueSchema = v.union([codeSchema, commentSchema, v.object({ number: numberSchema, unit: codeSchema })]);
/** Each sets the evaluation of that name, or with null or empty text takes it away. */
const evaluationsSchema = v.optional(listOf(v.object({ name: codeSchema, value: v.nullable(valueSchema) })));

export const STATED_PARAMETERS = {
  label: v.optional(labelSchema),
  ...forEachField({ code: v.nullish(codeSchema), text: v.nullish(commentSchema) }),
  evaluations: evaluationsSchema,
};
const FIELDS = { ...STATED_PARAMETERS, sampledStackIds: v.nullish(listOf(idSchema)) };
export const trackingUidSchema = v.optional(v.pipe(v.string(), v.check(isUid, 'not a UID')));

function withEvaluations(before: readonly Evaluation[], edits: v.InferOutput<typeof evaluationsSchema> = []) {
  return edits.reduce((all, { name, value }) => {
    const at = all.findIndex((one) => sameCode(one.name, name));
    const others = all.filter((one) => !sameCode(one.name, name));
    if (value && RESERVED_CONCEPTS.some((one) => sameCode(name, one)))
      throw new InputError(message('questionHasOwnField', { question: name.meaning }));
    if (value) others.splice(at < 0 ? others.length : at, 0, { name, value });
    return others;
  }, before);
}

type Context = Pick<OperationContext, 'document' | 'image' | 'newUid'>;

export function findingIn({ document, image }: Omit<Context, 'newUid'>, id: string): Finding {
  const finding = document.findings.find((one) => one.id === id && one.studyUid === image.studyUid);
  if (!finding) throw new InputError(message('findingOfOtherStudy'));
  return finding;
}

/** Numbered among those of all dates, so that a name means one thing throughout. */
export function newFinding(id: string, { document, image, newUid }: Context): Finding {
  const label = nextLabel('Finding', [...new Set(document.findings.map((finding) => finding.label))]);
  return { id, stackId: image.id, studyUid: image.studyUid, label, trackingUid: newUid(), evaluations: [] };
}

/** It takes over the segment's name, codes and, unless another finding has it, tracking UID. */
export function findingFromSegment(id: string, segment: SegmentHead, context: Context): Finding {
  const made = newFinding(id, context);
  const { label, trackingId, trackingUid = '' } = segment.description;
  const isTaken = context.document.findings.some(
    (other) => other.studyUid === made.studyUid && other.trackingUid === trackingUid,
  );
  const tracking = isUid(trackingUid) && !isTaken ? { label: trackingId || label, trackingUid } : {};
  return { ...made, ...codesOfSegment(segment.description), ...tracking };
}

/** A segment that leaves gets a tracking UID of its own, or it would be back after the next Save. */
export function segmentJoining(segment: SegmentHead, findingId: string | undefined, newUid: () => string): Change {
  const { description } = unlocked(segment);
  const own = findingId ? description : { ...description, trackingId: undefined, trackingUid: newUid() };
  return { kind: 'segment', head: { ...headOf(segment), description: own, findingId } };
}

/** A finding goes with its last member, unless the reader has said something of it that stands without one. */
export function unlessNeeded(document: Document, leaving: { id: string; findingId?: string }): Change[] {
  const finding = document.findings.find(({ id }) => id === leaving.findingId);
  if (!finding || membersOf(document, finding).some(({ id }) => id !== leaving.id)) return [];
  const isFollowed = document.findings.some((other) => other !== finding && other.trackingUid === finding.trackingUid);
  const isDescribed = finding.evaluations.length > 0 || hasObservation(finding);
  const holdsMore = finding.carried?.some(({ members }) => members.length === 0);
  return isFollowed || isDescribed || holdsMore ? [] : [{ kind: 'remove', id: finding.id }];
}

export const addFindings = defineOperation({
  label: 'new finding',
  parameters: v.object({
    findings: listOf(v.object({ id: idSchema, trackingUid: trackingUidSchema, ...FIELDS })),
  }),
  run({ findings }, context) {
    const all = [...context.document.findings];
    return findings.flatMap(({ id, evaluations, ...fields }) => {
      const blank = newFinding(id, { ...context, document: { ...context.document, findings: all } });
      const made = withFields(blank, { ...fields, evaluations: withEvaluations([], evaluations) });
      const isThere = all.some(
        (other) => other.id === id || (other.studyUid === made.studyUid && other.trackingUid === made.trackingUid),
      );
      if (isThere) return [];
      all.push(made);
      return [put('findings', made)];
    });
  },
});

const choiceSchema = v.object({
  code: codeSchema,
  category: v.optional(codeSchema),
  site: v.optional(codeSchema),
  laterality: v.optional(codeSchema),
});

/** Takes what the reader chose in a search for a type or a site. */
export const codeFinding = defineOperation({
  label: 'finding details',
  parameters: v.object({ id: idSchema, as: v.picklist(['type', 'site']), choice: choiceSchema }),
  run({ id, as, choice }, context) {
    const before = findingIn(context, id);
    const isLesion = isProstateLesion(before) || ROLE.read(before.evaluations) !== undefined;
    const codes = { ...before, ...(as === 'site' ? withSite(before, choice) : withType(before, choice, isLesion)) };
    const after = withFields(before, Object.fromEntries(CODE_FIELDS.map((key) => [key, codes[key] ?? null])));
    return after === before ? [] : [put('findings', after)];
  },
});

export const describeFinding = defineOperation({
  label: 'finding details',
  parameters: v.object({ id: idSchema, ...FIELDS }),
  run({ id, evaluations, ...fields }, context) {
    const before = findingIn(context, id);
    const described = withFields(before, { ...fields, evaluations: withEvaluations(before.evaluations, evaluations) });
    const isPlaced = fields.site !== undefined || fields.laterality !== undefined;
    const after = isPlaced
      ? withFields(described, { site: siteOnSide(described.site, described.laterality) })
      : described;
    return after === before ? [] : [put('findings', after)];
  },
});

/** What another program reported gives way to what its outlines measure here, as it does after an edit of them. */
export const measureHere = defineOperation({
  label: 'use of the sizes measured here',
  parameters: v.object({ id: idSchema }),
  run({ id }, context) {
    const finding = findingIn(context, id);
    const carried = finding.carried?.map((group) => ({
      ...group,
      members: group.members.map((member) => ({ ...member, mark: '' })),
    }));
    const after = withFields(finding, { carried });
    return after === finding ? [] : [put('findings', after)];
  },
});

/** What another program stated of a member goes with it; so does the rest, if the finding that it leaves ends. */
function withForeignGroupsMoved(document: Document, member: Segment | Markup, to: Finding): Change[] {
  const from = document.findings.find(({ id }) => id === member.findingId);
  const ending = unlessNeeded(document, member);
  const goes = ({ members }: ForeignGroup) =>
    ending.length > 0 || (members.length === 1 && members[0]!.id === member.id);
  const moved = from?.carried?.filter(goes) ?? [];
  if (!from || moved.length === 0) return [...(document.findings.includes(to) ? [] : [put('findings', to)]), ...ending];
  const left = put('findings', { ...from, carried: from.carried!.filter((group) => !goes(group)) });
  return [put('findings', { ...to, carried: [...(to.carried ?? []), ...moved] }), ...(ending[0] ? ending : [left])];
}

/** Puts a segment or markup into a finding, which is made if it is not there. With null, a segment stands alone. */
export const joinFinding = defineOperation({
  label: 'move to a finding',
  parameters: v.object({ id: idSchema, findingId: v.nullable(idSchema) }),
  run({ id, findingId }, context) {
    const { document, image, newUid } = context;
    const member = findOn([...document.segments, ...document.markups], id, image);
    if (member.findingId === (findingId ?? undefined)) return [];
    if (findingId === null) {
      if (!('mask' in member)) throw new InputError(message('markupNeedsFinding'));
      return [segmentJoining(member, undefined, newUid), ...unlessNeeded(document, member)];
    }
    const to = document.findings.some((finding) => finding.id === findingId)
      ? findingIn(context, findingId)
      : 'mask' in member
        ? findingFromSegment(findingId, member, context)
        : newFinding(findingId, context);
    return [
      ...withForeignGroupsMoved(document, member, to),
      'mask' in member ? segmentJoining(member, findingId, newUid) : put('markups', { ...member, findingId }),
    ];
  },
});

export const describeStudy = defineOperation({
  label: 'study details',
  parameters: v.object({
    timePoint: v.nullish(
      v.object({ label: labelSchema, type: v.optional(codeSchema), order: v.optional(numberSchema) }),
    ),
    evaluations: evaluationsSchema,
  }),
  run({ timePoint, evaluations }, { document, image: { id: stackId, studyUid } }) {
    const id = summaryIdOf(studyUid);
    const before = document.summaries.find((one) => one.id === id) ?? { id, stackId, studyUid, evaluations: [] };
    const after = withFields(before, { timePoint, evaluations: withEvaluations(before.evaluations, evaluations) });
    return after === before ? [] : [put('summaries', after)];
  },
});
