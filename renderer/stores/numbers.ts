// Keeps the numbers of the segments on show, and the resampled ones from other series, in step with the document.
import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import { withPlanes } from '../../shared/mask/plane';
import type { SegmentNumbers } from '../../shared/measure/segment';
import { useConnection } from '../bridge/connection';
import { useStudyList } from './study-list';
import { useViewer } from './viewer';

const NO_NUMBERS: ReadonlyMap<string, SegmentNumbers> = new Map();

export const useNumbers = defineStore('numbers', () => {
  const { bridge, mirror } = useConnection();
  const [viewer, studyList] = [useViewer(), useStudyList()];
  const valuesKey = computed(() => studyList.listings.get(viewer.place?.stackId ?? '')?.stack.valuesKey);
  const measured = shallowRef<{ stackId: string; valuesKey?: string; byId: ReadonlyMap<string, SegmentNumbers> }>();
  /** A segment has other numbers on each series and in each unit, so those of the last one shown are never used. */
  const byId = computed(() =>
    measured.value && measured.value.stackId === viewer.place?.stackId && measured.value.valuesKey === valuesKey.value
      ? measured.value.byId
      : NO_NUMBERS,
  );
  /** True while the numbers are those of before the last edit. */
  const isStale = ref(false);
  let resampledFrom: unknown[] = [];

  async function refresh(place: NonNullable<typeof viewer.place>): Promise<void> {
    const { stackId } = place;
    const inputs = [stackId, ...mirror.document.value.segments.filter((segment) => segment.stackId !== stackId)];
    if (inputs.length !== resampledFrom.length || inputs.some((input, index) => input !== resampledFrom[index])) {
      const resampledSegments = inputs.length > 1 ? await bridge.call('resampledSegments', place) : [];
      mirror.resampledSegments.value = {
        stackId,
        masks: new Map(resampledSegments.map(({ id, planes }) => [id, withPlanes(new Map(), planes)])),
      };
      resampledFrom = inputs;
    }
    const key = valuesKey.value;
    const results = await bridge.call('measure', place);
    measured.value = { stackId, valuesKey: key, byId: new Map(results.map(({ id, numbers }) => [id, numbers])) };
  }

  const wanted = computed(() => ({
    place: viewer.place,
    valuesKey: valuesKey.value,
    segments: mirror.document.value.segments,
  }));

  /** One request at a time; edits made meanwhile are caught up with in one more. */
  watch(wanted, async () => {
    if (isStale.value) return;
    isStale.value = true;
    try {
      for (let done; done !== wanted.value;) {
        done = wanted.value;
        if (done.place) await refresh(done.place);
      }
    } catch (error) {
      measured.value = undefined;
      throw error;
    } finally {
      isStale.value = false;
    }
  });

  return { byId, isStale };
});
