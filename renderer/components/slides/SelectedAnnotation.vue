<script setup lang="ts">
import { computed, useTemplateRef, watch } from 'vue';
import { measuredName, unitText } from '../../../shared/formats/ann/measurement-names';
import { sizesOf } from '../../../shared/measure/markup';
import { countText, sizingOf, valueText } from '../../app/format';
import { SIZE_NAMES, sizeText } from '../../app/markup-text';
import { useAnnotations } from '../../stores/annotations';
import { useViewer } from '../../stores/viewer';
import DeleteButton from '../DeleteButton.vue';
import ValueTable from '../findings/ValueTable.vue';
import RegionCounts from './RegionCounts.vue';

const [annotations, viewer] = [useAnnotations(), useViewer()];
const card = useTemplateRef('card');
const shown = computed(() => {
  if (!annotations.selected) return undefined;
  const { layer, key, figure, groupId } = annotations.selected;
  const { label, type, measurements } = layer.group.description;
  const stated = layer.valuesOf(key).flatMap((value, at) => {
    const one = measurements[at]!;
    return Number.isNaN(value)
      ? []
      : [[measuredName(one), `${valueText(value)} ${unitText(one.unit)}`.trim()] as const];
  });
  const sizes = sizesOf(figure).map((size) => [SIZE_NAMES[size[0]], sizeText(size, sizingOf(viewer.image))] as const);
  const title = `${label}, ${typeof key === 'number' ? `no. ${countText(key + 1)}` : 'drawn here'}`;
  return { title, figure, groupId, stated, rows: [['Type', type.meaning] as const, ...sizes] };
});
watch(
  () => shown.value?.title,
  () => card.value?.scrollIntoView({ block: 'nearest' }),
  { flush: 'post' },
);
</script>

<template>
  <section v-if="shown" ref="card" class="card" aria-label="Selected annotation">
    <div class="row">
      <strong class="clipped grows">{{ shown.title }}</strong>
      <DeleteButton label="Delete this annotation" @delete="annotations.removeSelected" />
    </div>
    <ValueTable :rows="shown.rows" />
    <template v-if="shown.stated.length > 0">
      <h3 class="heading">Stated in its file</h3>
      <ValueTable :rows="shown.stated" />
    </template>
    <RegionCounts :figure="shown.figure" :except-group-id="shown.groupId" />
    <p class="quiet">Drag it to move it.</p>
  </section>
</template>

<style scoped>
.card {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 4px;
  margin-top: 6px;
  padding: 4px 6px 8px 10px;
  border-radius: var(--radius);
  background: var(--raised);
  box-shadow: inset 2px 0 #fff;
}
</style>
