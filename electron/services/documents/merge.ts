// Takes the findings of another version of a study into the reader's own. Nothing of either is lost.
import type { FindingComparison } from '../../../shared/api/saving';
import type { AnnotationGroup } from '../../../shared/document/annotations';
import { type TrackedFinding, trackedFindingsOf } from '../../../shared/document/compare';
import { type Document, EMPTY_DOCUMENT, filterDocument, joinDocuments } from '../../../shared/document/document';
import { type Summary, valueNamed } from '../../../shared/document/finding';
import { sameFinding } from '../../../shared/document/same-finding';
import { RESPONSE_FIELDS, ROLE } from '../../../shared/follow-up/fields';
import { MAX_LABEL_CHARACTERS } from '../../../shared/operations/operation';
import { sameCode } from '../../../shared/terminology/code';
import { newUid } from '../results/uid';

/** One study in three states. Without a common version at hand, `common` is empty. */
export interface Branches {
  readonly ours: Document;
  readonly theirs: Document;
  readonly common: Document;
}

type Outcome = FindingComparison['outcome'];

const SUFFIX = ' (other version)';
const marked = (label: string) => label.slice(0, MAX_LABEL_CHARACTERS - SUFFIX.length) + SUFFIX;

function outcomeOf<Item>(
  [ours, theirs, common]: readonly (Item | undefined)[],
  same: (a: Item, b: Item) => boolean,
): Outcome {
  if (!theirs) return 'only-ours';
  const isTheirsUntouched = common !== undefined && same(common, theirs);
  if (!ours) return isTheirsUntouched ? 'deleted-by-us' : 'only-theirs';
  if (same(ours, theirs)) return 'same';
  if (isTheirsUntouched) return 'changed-by-us';
  return common && same(common, ours) ? 'changed-by-them' : 'changed-by-both';
}

function pairsOf<Item>(
  branches: Branches,
  itemsIn: (of: Document) => Map<string, Item>,
  same: (a: Item, b: Item) => boolean,
) {
  const all = [branches.ours, branches.theirs, branches.common].map(itemsIn);
  return [...new Set([...all[0]!.keys(), ...all[1]!.keys()])].map((uid) => {
    const states = all.map((items) => items.get(uid));
    return { ours: states[0], theirs: states[1], outcome: outcomeOf(states, same) };
  });
}

const findingPairsOf = (branches: Branches) => pairsOf(branches, trackedFindingsOf, sameFinding);

function groupPairsOf(branches: Branches) {
  const groupsIn = ({ annotationGroups, annotationEdits }: Document) =>
    new Map(
      annotationGroups.map((group) => [
        group.description.uid,
        { group, isEdited: annotationEdits.some(({ groupId }) => groupId === group.id) },
      ]),
    );
  return pairsOf(branches, groupsIn, (a, b) => {
    const hasSameShapes = !a.isEdited && !b.isEdited && a.group.stored?.key === b.group.stored?.key;
    return hasSameShapes && a.group.description.label === b.group.description.label;
  });
}

export function compareBranches(branches: Branches): FindingComparison[] {
  return [
    ...findingPairsOf(branches).map(({ ours, theirs, outcome }) => ({ label: (ours ?? theirs)!.label, outcome })),
    ...groupPairsOf(branches).map(({ ours, theirs, outcome }) => ({
      label: (ours ?? theirs)!.group.description.label,
      outcome,
    })),
  ];
}

/** Under its own tracking UID and without a role, so that no sum counts the lesion twice. */
function setApart({ label, findings, segments, markups }: TrackedFinding): TrackedFinding {
  const trackingUid = newUid();
  return {
    label,
    markups,
    findings: findings.map((finding) => ({
      ...finding,
      trackingUid,
      label: marked(finding.label),
      evaluations: finding.evaluations.filter(({ name }) => !sameCode(name, ROLE.name)),
    })),
    segments: segments.map(({ description, ...segment }) => ({
      ...segment,
      description: { ...description, trackingUid, trackingId: undefined, label: marked(description.label) },
    })),
  };
}

function groupSetApart(group: AnnotationGroup): AnnotationGroup {
  return { ...group, description: { ...group.description, uid: newUid(), label: marked(group.description.label) } };
}

/** Where both answer a question, the reader's own answer stays. A response comes with its reason, or not at all. */
function mergedSummary(ours: Summary | undefined, theirs: Summary | undefined): Summary[] {
  if (!ours || !theirs) return [ours ?? theirs ?? []].flat();
  const isAnswered = (name: Summary['evaluations'][number]['name']) => valueNamed(ours.evaluations, name) !== undefined;
  const responseNames = RESPONSE_FIELDS.map(({ name }) => name);
  const added = theirs.evaluations.filter(({ name }) =>
    responseNames.some((one) => sameCode(one, name)) ? !responseNames.some(isAnswered) : !isAnswered(name),
  );
  return [
    {
      ...theirs,
      ...ours,
      timePoint: ours.timePoint ?? theirs.timePoint,
      carried: ours.carried ?? theirs.carried,
      evaluations: [...ours.evaluations, ...added],
    },
  ];
}

/** What only they changed is taken over. What both changed is there twice, for the reader to choose. */
export function mergeBranches(branches: Branches): Document {
  const leaving = new Set<string>();
  const arriving: TrackedFinding[] = [];
  const annotationGroups: AnnotationGroup[] = [];
  for (const { ours, theirs, outcome } of findingPairsOf(branches)) {
    if (outcome === 'changed-by-them')
      for (const { id } of [...ours!.findings, ...ours!.segments, ...ours!.markups]) leaving.add(id);
    if (outcome === 'changed-by-them' || outcome === 'only-theirs') arriving.push(theirs!);
    if (outcome === 'changed-by-both') arriving.push(setApart(theirs!));
  }
  for (const { ours, theirs, outcome } of groupPairsOf(branches)) {
    if (outcome === 'changed-by-them') leaving.add(ours!.group.id);
    if (outcome === 'changed-by-them' || outcome === 'only-theirs') annotationGroups.push(theirs!.group);
    if (outcome === 'changed-by-both') annotationGroups.push(groupSetApart(theirs!.group));
  }
  const merged = joinDocuments(
    filterDocument(branches.ours, ({ id }) => !leaving.has(id)),
    {
      ...EMPTY_DOCUMENT,
      annotationGroups,
      findings: arriving.flatMap(({ findings }) => findings),
      segments: arriving.flatMap(({ segments }) => segments),
      markups: arriving.flatMap(({ markups }) => markups),
    },
  );
  return { ...merged, summaries: mergedSummary(branches.ours.summaries[0], branches.theirs.summaries[0]) };
}
