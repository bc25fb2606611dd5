// The series that are fused over others, for the regions that are measured on them.
import { defineStore } from 'pinia';
import { computed } from 'vue';
import { usePanes } from './panes';

export const useLayers = defineStore('layers', () => {
  const panes = usePanes();
  const all = computed(() =>
    panes.filled.flatMap(({ image, fusion }) => {
      const { stack, shift, isManual } = fusion.value ?? {};
      return stack && shift ? [{ stackId: image.value!.id, fusedId: stack.volume.image.id, isManual }] : [];
    }),
  );

  /** An offset by hand is good enough to look through, but no report could say how its values were placed. */
  const measured = computed<{ stackId: string; fusedId: string }[]>((before) => {
    const next = all.value.filter(({ isManual }) => !isManual).map(({ stackId, fusedId }) => ({ stackId, fusedId }));
    return before && JSON.stringify(before) === JSON.stringify(next) ? before : next;
  });

  return {
    measured,
    uptakeOnShow: computed(() => panes.active.uptake.value),
    over: (id: string) => measured.value.filter(({ stackId }) => stackId === id).map(({ fusedId }) => fusedId),
    hasManualOver: (id: string) => all.value.some(({ stackId, isManual }) => stackId === id && isManual),
  };
});
