// The settings of the outlining tools.
import { defineStore } from 'pinia';
import { computed, reactive, ref, shallowRef, watch } from 'vue';
import { MAX_BRUSH_MM, MIN_BRUSH_MM } from '../../shared/api/preferences';
import { clamp } from '../../shared/collections';
import type { Vec3 } from '../../shared/geometry/vector';
import type { Limits } from '../../shared/operations/limits';
import { useConnection } from '../bridge/connection';
import { useLayers } from './layers';
import { useViewer } from './viewer';
import { tidy } from '../app/format';

export const useWorkbench = defineStore('workbench', () => {
  const { bridge, mirror } = useConnection();
  const [viewer, layers] = [useViewer(), useLayers()];
  const brushMm = ref(10);
  const isSphere = ref(false);
  const mode = ref<'add' | 'erase'>('add');
  const range = shallowRef<readonly [number, number]>();
  const withinId = ref<string>();
  const overlap = ref<NonNullable<Limits['overlap']>>('allow');
  /** The outline that a gesture has drawn so far. */
  const sketch = shallowRef<{ plane: string; points: readonly Vec3[]; isClosed: boolean }>();

  const limits = computed((): Limits => {
    const exists = mirror.document.value.segments.some(({ id }) => id === withinId.value);
    return { range: range.value, withinId: exists ? withinId.value : undefined, overlap: overlap.value };
  });

  function resizeBrush(step: number): void {
    const size = brushMm.value * 1.2 ** step;
    brushMm.value = clamp(step > 0 ? Math.ceil(size) : Math.floor(size), MIN_BRUSH_MM, MAX_BRUSH_MM);
  }

  watch(
    () => viewer.tool === 'lesion',
    (isTaken) => isTaken && bridge.call('prepareLesionTool', {}),
  );
  /** The values by which the tools choose voxels: in a fused view, those of the PET. */
  const values = computed(() => {
    const uptake = layers.uptakeOnShow;
    const { id, unit = '' } = uptake?.volume.image ?? viewer.image ?? {};
    return { key: `${id} ${unit}`, unit, width: (uptake?.firstWindow ?? viewer.window).width };
  });

  // Values mean something else in another series. At once: the press that makes another viewport the active one also
  // begins a stroke there.
  watch(
    () => `${viewer.image?.id} ${viewer.image?.unit}`,
    () => (range.value = withinId.value = undefined),
    { flush: 'sync' },
  );

  const tolerances = reactive(new Map<string, number>());
  /** How far from the value under the pointer the threshold brush and region growing reach. */
  const tolerance = computed({
    get: () => tolerances.get(values.value.key) ?? tidy(values.value.width / 10, values.value.width),
    set: (value) => tolerances.set(values.value.key, value),
  });

  return { brushMm, isSphere, mode, tolerance, values, range, withinId, overlap, sketch, limits, resizeBrush };
});
