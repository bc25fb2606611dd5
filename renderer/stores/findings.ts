// The segments on the stack on show, the findings of its study, and the ways to change them. Masks stay in the mirror.
import { defineStore } from 'pinia';
import { computed, reactive } from 'vue';
import { getOrCreate } from '../../shared/collections';
import { headOf, idOf } from '../../shared/document/changes';
import { drawingsOf, type Item, itemsOf, type Segment, type SegmentHead } from '../../shared/document/document';
import { membersOf } from '../../shared/document/marks';
import type { Markup } from '../../shared/document/markup';
import { pointInside } from '../../shared/mask/inside';
import type { OperationName, ParametersOf } from '../../shared/operations';
import { useConnection } from '../bridge/connection';
import { useLayers } from './layers';
import { useNumbers } from './numbers';
import { useProposal } from './proposal';
import { type Target, useSelection } from './selection';
import { useViewer } from './viewer';

/** A segment that has not changed keeps its head, so that its row in a long list is not drawn again. */
const heads = new WeakMap<Segment, SegmentHead>();
const stableHeadOf = (segment: Segment) => getOrCreate(heads, segment, () => headOf(segment));

export const useFindings = defineStore('findings', () => {
  const { mirror, volume } = useConnection();
  const [viewer, numbers, proposal] = [useViewer(), useNumbers(), useProposal()];
  const layers = useLayers();
  const selection = useSelection();
  const isOnShow = ({ stackId }: { stackId: string }) => stackId === viewer.image?.id;

  const segments = computed(() => mirror.document.value.segments.filter(isOnShow).map(stableHeadOf));
  const resampledSegments = computed(() => {
    const resampled = mirror.resampledSegments.value;
    if (!resampled || !isOnShow(resampled)) return [];
    return mirror.document.value.segments.filter(({ id }) => resampled.masks.has(id)).map(stableHeadOf);
  });
  const isOfStudy = ({ studyUid }: { studyUid: string }) => studyUid === viewer.image?.studyUid;
  const studyFindings = computed(() => mirror.document.value.findings.filter(isOfStudy));
  const summary = computed(() => mirror.document.value.summaries.find(isOfStudy));
  const status = computed(() => mirror.status.value);
  const hidden = reactive(new Set<string>());
  /** How strongly each segment is filled, as a share of the usual. */
  const opacities = reactive(new Map<string, number>());
  /** With the one that a proposal would add, so that it can be named and coded before it is accepted. */
  const listedSegments = computed(() => {
    const { newSegment } = proposal;
    const isListed = !newSegment || !isOnShow(newSegment) || segments.value.some(({ id }) => id === newSegment.id);
    return isListed ? segments.value : [...segments.value, newSegment];
  });
  const activeSegment = computed(() => listedSegments.value.find(({ id }) => id === selection.segmentId));

  /** How many segments and markups lie on each of the patient's other stacks. */
  const elsewhere = computed(() =>
    status.value.sources
      .filter((source) => !isOnShow(source))
      .map((source) => ({
        ...source,
        count: drawingsOf(mirror.document.value).filter(({ stackId }) => stackId === source.stackId).length,
      }))
      .filter(({ count }) => count > 0),
  );

  async function edit<Name extends OperationName>(operation: Name, parameters: ParametersOf<Name>): Promise<void> {
    const { place } = viewer;
    if (!place) return;
    const sampledStackIds = layers.over(place.stackId);
    await mirror.change('edit', { ...place, sampledStackIds, operation, parameters });
  }

  async function undoOrRedo(method: 'undo' | 'redo'): Promise<void> {
    // A proposal is the newest step, so there is nothing to redo while it is on show.
    if (proposal.recipe) return method === 'undo' ? proposal.cancel() : undefined;
    const { place } = viewer;
    if (!place) return;
    const before = itemsOf(mirror.document.value);
    const { changes } = await mirror.change(method, place);
    // A step on another series is shown, or the user could take back work without seeing it go.
    const ids = changes.map(idOf);
    const touched = [...itemsOf(mirror.document.value), ...before].filter(({ id }) => ids.includes(id));
    const isSeen = (item: Item) => ('studyUid' in item ? item.studyUid === viewer.image?.studyUid : isOnShow(item));
    const drawn = touched.filter((item) => !('studyUid' in item));
    const [first, ...others] = drawn.length > 0 ? drawn : touched;
    if (first && ![first, ...others].some(isSeen)) await viewer.show(first.stackId);
  }

  async function addSegment(): Promise<void> {
    const { id, findingId, release } = selection.newSegment();
    await edit('addSegment', { id, findingId }).finally(release);
  }

  /** The segment that a tool works on, made visible, since nobody should paint blind. */
  function target(isNew = false): Target {
    const chosen = isNew ? selection.newSegment() : selection.currentSegment();
    hidden.delete(chosen.id);
    viewer.showsMasks = true;
    selection.markupId = undefined;
    return chosen;
  }

  function goToSegment(id: string): void {
    const own = mirror.document.value.segments.find((segment) => segment.id === id && isOnShow(segment));
    if (own) selection.chooseSegment(id);
    selection.markupId = undefined;
    revealSegment(id);
  }

  function revealSegment(id: string): void {
    const own = mirror.document.value.segments.find((segment) => segment.id === id && isOnShow(segment));
    const mask = own?.mask ?? mirror.resampledSegments.value?.masks.get(id);
    const point = mask && volume.value && pointInside(mask, volume.value.grid, numbers.byId.get(id)?.axes?.frameIndex);
    if (point) viewer.reveal(point);
  }

  function stepSegment(step: number): void {
    const all = segments.value;
    const at = all.findIndex((one) => one === activeSegment.value);
    const next = all.at(((at < 0 && step < 0 ? 0 : at) + step) % all.length);
    if (next) goToSegment(next.id);
  }

  const isSolo = (id: string) =>
    segments.value.length > 1 && segments.value.every((one) => hidden.has(one.id) === (one.id !== id));

  function toggleSolo(id: string): void {
    const others = isSolo(id) ? [] : [...segments.value, ...resampledSegments.value].filter((one) => one.id !== id);
    hidden.clear();
    for (const other of others) hidden.add(other.id);
  }

  async function goToMarkup(markup: Markup, isPick = false): Promise<void> {
    if (!isOnShow(markup)) await viewer.show(markup.stackId);
    if (!isOnShow(markup)) return;
    selection.chooseFinding(markup.findingId, isPick);
    selection.markupId = markup.id;
    await viewer.revealOutline(markup.points);
  }

  /** To a markup before a segment, since calipers are on the slice that matters, and on the stack on show if it can. */
  async function goToFinding(id: string, isPick = false): Promise<void> {
    selection.chooseFinding(id, isPick);
    selection.markupId = undefined;
    const members = membersOf(mirror.document.value, { id });
    const ranked = [...members.filter((one) => 'shape' in one), ...members.filter((one) => 'mask' in one)];
    const member = ranked.find(isOnShow) ?? ranked[0];
    if (!member) return;
    if ('shape' in member) return goToMarkup(member, isPick);
    if (!isOnShow(member)) await viewer.show(member.stackId);
    if (isPick && selection.finding?.id === id) selection.chooseFinding(id, true);
    revealSegment(member.id);
  }

  return {
    ...{
      segments,
      listedSegments,
      resampledSegments,
      studyFindings,
      summary,
      status,
      hidden,
      opacities,
      activeSegment,
      elsewhere,
    },
    ...{
      edit,
      undoOrRedo,
      addSegment,
      target,
      goToSegment,
      stepSegment,
      isSolo,
      toggleSolo,
      goToMarkup,
      goToFinding,
    },
  };
});
