<script setup lang="ts">
import { computed } from 'vue';
import { statedWindow } from '../../../shared/dicom/image/voi';
import { valueUnitSymbol } from '../../../shared/terminology/units';
import { useFindings } from '../../stores/findings';
import { useViewer } from '../../stores/viewer';
import { useWorkbench } from '../../stores/workbench';
import { choice } from '../../tools/recipe';
import { valueField } from '../../tools/recipes';
import FieldInput from './FieldInput.vue';

const OVERLAP = choice('overlap', 'Overlap', [
  ['allow', 'Allowed'],
  ['avoid', 'Stop at other segments'],
  ['replace', 'Take from other segments'],
]);
const VALUES = choice('values', 'Values', [
  ['any', 'Any'],
  ['from', 'Only above a limit'],
  ['range', 'Only within a range'],
]);

const [workbench, findings, viewer] = [useWorkbench(), useFindings(), useViewer()];
const within = computed(() =>
  choice('within', 'Inside', [
    ['', 'Anywhere'],
    ...findings.segments.map(({ id, description }) => [id, description.label] as const),
  ]),
);
const ends = computed(() => {
  const [window, { image }] = [statedWindow(viewer.window), viewer];
  const around = { window, unit: valueUnitSymbol(image?.unit ?? '') };
  return [
    valueField('low', 'Lowest', window.center - window.width / 2, around),
    valueField('high', 'Highest', window.center + window.width / 2, around),
  ] as const;
});
/** A limit that is forgotten makes a tool seem broken, so it is named even while the settings are closed. */
const inForce = computed(() => {
  const { range, withinId, overlap } = workbench.limits;
  return [range && 'values', withinId && 'inside a segment', overlap !== 'allow' && 'no overlap']
    .filter(Boolean)
    .join(', ');
});

function limitValues(how: number | string): void {
  const low = workbench.range?.[0] ?? ends.value[0].initial;
  workbench.range = how === 'any' ? undefined : [low, how === 'from' ? Infinity : Math.max(low, ends.value[1].initial)];
}

function setEnd(end: number, value: number): void {
  const [low, high] = workbench.range!;
  workbench.range = end === 0 ? [value, Math.max(value, high)] : [Math.min(low, value), value];
}
</script>

<template>
  <details>
    <summary class="quiet clipped">
      Limits: <span :class="{ set: inForce }">{{ inForce || 'none' }}</span>
    </summary>
    <FieldInput
      :field="OVERLAP"
      :value="workbench.overlap"
      @change="workbench.overlap = $event as typeof workbench.overlap"
    />
    <FieldInput
      :field="within"
      :value="workbench.limits.withinId ?? ''"
      @change="workbench.withinId = String($event) || undefined"
    />
    <FieldInput
      :field="VALUES"
      :value="!workbench.range ? 'any' : workbench.range[1] === Infinity ? 'from' : 'range'"
      @change="limitValues"
    />
    <FieldInput
      v-for="(value, end) in workbench.range?.filter(Number.isFinite)"
      :key="end"
      :field="ends[end]!"
      :value
      @change="setEnd(end, Number($event))"
    />
  </details>
</template>

<style scoped>
.set {
  color: var(--warning);
}
details > div {
  margin-top: 4px;
}
</style>
