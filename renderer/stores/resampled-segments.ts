// The segments of other series, resampled to each stack on show. The numbers store does this for the active one.
import { defineStore } from 'pinia';
import { computed, shallowRef, watch } from 'vue';
import type { Segment } from '../../shared/document/document';
import { type Mask, withPlanes } from '../../shared/mask/plane';
import { useConnection } from '../bridge/connection';
import { usePanes } from './panes';

interface ResampledMasks {
  /** The segments that the masks were made from. */
  readonly inputs: readonly Segment[];
  readonly masks: ReadonlyMap<string, Mask>;
}

export const useResampledSegments = defineStore('resampled-segments', () => {
  const { bridge, mirror } = useConnection();
  const panes = usePanes();
  const byStack = shallowRef<ReadonlyMap<string, ResampledMasks>>(new Map());
  const wanted = computed(() => ({
    listings: panes.showsSeveralStacks ? panes.filled.map(({ stack }) => stack.value!.listing) : [],
    segments: mirror.document.value.segments,
  }));
  let isBusy = false;

  async function refresh({ listings, segments }: typeof wanted.value): Promise<void> {
    byStack.value = new Map([...byStack.value].filter(([id]) => listings.some(({ stack }) => stack.id === id)));
    for (const { patient, stack } of listings) {
      const inputs = segments.filter(({ stackId }) => stackId !== stack.id);
      const known = byStack.value.get(stack.id)?.inputs ?? [];
      if (inputs.length === known.length && inputs.every((input, at) => input === known[at])) continue;
      const resampledSegments = await bridge.call('resampledSegments', { patientKey: patient.key, stackId: stack.id });
      const masks = new Map(resampledSegments.map(({ id, planes }) => [id, withPlanes(new Map(), planes)]));
      byStack.value = new Map(byStack.value).set(stack.id, { inputs, masks });
    }
  }

  /** One request at a time; edits made meanwhile are caught up with in one more. */
  watch(wanted, async () => {
    if (isBusy) return;
    isBusy = true;
    try {
      for (let done; done !== wanted.value;) await refresh((done = wanted.value));
    } finally {
      isBusy = false;
    }
  });

  function masksOn(stackId: string): ReadonlyMap<string, Mask> | undefined {
    const ofActive = mirror.resampledSegments.value;
    return byStack.value.get(stackId)?.masks ?? (ofActive?.stackId === stackId ? ofActive.masks : undefined);
  }

  return { masksOn };
});
