// The chosen segment and finding, and what the next gesture goes to. A gesture is bound to both when it begins.
import { defineStore } from 'pinia';
import { computed, reactive, ref, shallowReactive, watch } from 'vue';
import type { Finding } from '../../shared/document/finding';
import { isCaliper, type Shape } from '../../shared/document/markup';
import { membersOf } from '../../shared/document/marks';
import { ROLE, STATE } from '../../shared/follow-up/fields';
import { partsAwaited } from '../../shared/follow-up/lesion';
import { useConnection } from '../bridge/connection';
import { useViewer } from './viewer';

/** The segment or markup that a gesture draws. It need not exist yet. */
export interface Target {
  readonly id: string;
  /** The finding that it joins, if it is new. */
  readonly findingId?: string;
  /** It takes the place of one of that finding's calipers. */
  readonly replaces?: boolean;
  /** Called once, when the gesture has been cancelled or its edit has been answered. */
  readonly release?: () => void;
}

export interface MarkupTarget extends Target {
  /** Chooses the markup once it is made, unless the reader has gone on to another finding. */
  readonly select: (findingId: string) => void;
}

/** What the reader has asked of the next gesture. Without this, a finding takes only the parts that it awaits. */
type Intent = 'add' | 'replace' | 'leave';

interface Claim extends Target {
  holders: number;
}

export const useSelection = defineStore('selection', () => {
  const { mirror } = useConnection();
  const viewer = useViewer();

  const stackId = computed(() => viewer.image?.id ?? '');
  const segmentsOnShow = computed(() => mirror.document.value.segments.filter((one) => one.stackId === stackId.value));
  /** By stack. Undefined means that none is chosen, and the next stroke begins a new one. */
  const segmentIds = reactive(new Map<string, string | undefined>());
  const segmentId = computed(() => segmentIds.get(stackId.value));

  const markupId = ref<string>();
  const chosenId = ref<string>();
  const intent = ref<Intent>();
  /** Goes up with each choice of a finding. */
  let choices = 0;
  /** Goes up with each click on a finding or segment in a list. */
  const picks = ref(0);
  /** By id: what gestures are drawing, and the document has yet to get. */
  const claims = shallowReactive(new Map<string, Claim>());

  /** On another date, the same lesion is the chosen one. */
  const finding = computed(() => {
    const { findings } = mirror.document.value;
    const chosen = findings.find(({ id }) => id === chosenId.value);
    const isOnShow = ({ studyUid }: Finding) => studyUid === viewer.image?.studyUid;
    if (!chosen || isOnShow(chosen)) return chosen;
    return findings.find((one) => isOnShow(one) && one.trackingUid === chosen.trackingUid);
  });
  const members = computed(() => (finding.value ? membersOf(mirror.document.value, finding.value) : []));

  const awaitsPart = computed(() => {
    if (!finding.value) return false;
    const { id, evaluations, carried = [] } = finding.value;
    const coming = [...claims.values()].filter(
      (claim) => claim.findingId === id && !claim.replaces && !members.value.some((one) => one.id === claim.id),
    );
    const segments = members.value.filter((one) => 'mask' in one).length;
    const parts = Math.max(segments, members.value.length - segments, carried.length) + coming.length;
    return parts < partsAwaited(ROLE.read(evaluations), STATE.read(evaluations));
  });

  /** Whether what is drawn next joins the chosen finding. */
  const isJoining = computed({
    get: () =>
      finding.value !== undefined && (intent.value === 'add' || (intent.value !== 'leave' && awaitsPart.value)),
    set: (joins) => (intent.value = joins ? 'add' : 'leave'),
  });

  /** Whether the next length is a new measurement of the chosen finding. */
  const isRemeasuring = computed(() => {
    const isMeasured = members.value.some((one) => 'mask' in one || isCaliper(one)) || Boolean(finding.value?.carried);
    return intent.value === 'replace' && !isJoining.value && isMeasured;
  });

  /** With `isPick`, the reader clicked it in the list or the table, and may now measure it again. */
  function chooseFinding(id: string | undefined, isPick = false): void {
    if (isPick) picks.value++;
    choices++;
    const isSame = id === finding.value?.id;
    chosenId.value = id;
    if (!isSame || intent.value !== 'add') intent.value = isPick ? 'replace' : undefined;
    if (!isPick || !finding.value) return;
    const own = members.value.filter((one) => 'mask' in one && one.stackId === stackId.value);
    if (isJoining.value) segmentIds.set(stackId.value, undefined);
    else if (own[0] && !own.some((one) => one.id === segmentId.value)) segmentIds.set(stackId.value, own[0].id);
  }

  /** The next stroke goes into it, whatever the chosen finding awaits. */
  function chooseSegment(id: string): void {
    picks.value++;
    if (isJoining.value) intent.value = 'leave';
    else if (!members.value.some((one) => one.id === id)) intent.value = undefined;
    segmentIds.set(stackId.value, id);
  }

  /** What comes to nothing leaves the choice as it was, unless the reader has chosen anew. */
  function claim(target: Omit<Target, 'id'>, onNothing: (id: string) => void): Target {
    const id = crypto.randomUUID();
    const earlier = { intent: intent.value, choices };
    const release = () => {
      if (--made.holders > 0) return;
      const { segments, markups } = mirror.document.value;
      const isMade = [...segments, ...markups].some((one) => one.id === id);
      if (!isMade) onNothing(id);
      if (!isMade && choices === earlier.choices && !intent.value) intent.value = earlier.intent;
      claims.delete(id);
    };
    const made: Claim = { ...target, id, release, holders: 1 };
    claims.set(id, made);
    if (intent.value !== 'leave') intent.value = undefined;
    return made;
  }

  /** The id is good for the next edit at once, since edits keep their order. */
  function newSegment(): Target {
    const before = { stackId: stackId.value, segmentId: segmentId.value };
    const target = claim({ findingId: isJoining.value ? finding.value!.id : undefined }, (id) => {
      if (segmentIds.get(before.stackId) === id) segmentIds.set(before.stackId, before.segmentId);
    });
    segmentIds.set(before.stackId, target.id);
    return target;
  }

  /** The chosen segment, or a new one if none is chosen. */
  function currentSegment(): Target {
    const coming = claims.get(segmentId.value ?? '');
    if (coming) coming.holders++;
    const id = segmentsOnShow.value.find((one) => one.id === segmentId.value)?.id;
    if (id && intent.value === 'replace') intent.value = undefined;
    return coming ? { ...coming } : id ? { id } : newSegment();
  }

  function newMarkup(shape: Shape): MarkupTarget {
    const replaces = isRemeasuring.value && isCaliper({ shape });
    const target = claim(
      { findingId: replaces || isJoining.value ? finding.value!.id : undefined, replaces },
      () => {},
    );
    const choicesThen = choices;
    function select(findingId: string): void {
      if (choices !== choicesThen) return;
      if (findingId !== finding.value?.id) chooseFinding(findingId);
      markupId.value = target.id;
    }
    return { ...target, select };
  }

  // A stack opens with its first segment chosen, or the one that has followed its series there. It then stays that one.
  watch(
    segmentsOnShow,
    (segments) => {
      if (segments.length === 0 || segmentIds.has(stackId.value)) return;
      const followed = segments.find(({ id }) => [...segmentIds.values()].includes(id));
      segmentIds.set(stackId.value, isJoining.value ? undefined : (followed ?? segments[0]!).id);
    },
    { flush: 'sync', immediate: true },
  );
  // What joins a finding is a new part of it, and not more of some other segment.
  watch(
    () => isJoining.value && `${finding.value!.id} ${stackId.value} ${intent.value === 'add'}`,
    (joins) =>
      joins &&
      claims.get(segmentId.value ?? '')?.findingId !== finding.value!.id &&
      segmentIds.set(stackId.value, undefined),
    { flush: 'sync' },
  );

  return {
    ...{ segmentId, markupId, picks, finding, isJoining, isRemeasuring },
    ...{ chooseFinding, chooseSegment, newSegment, currentSegment, newMarkup },
  };
});
