<script setup lang="ts">
// What a segment of this series and a resampled one from another have in common in the list.
import { Eye, EyeOff, Lock, TriangleAlert } from '@lucide/vue';
import { computed } from 'vue';
import type { SegmentHead } from '../../../shared/document/document';
import { word } from '../../../shared/messages/message';
import { volumeText } from '../../app/format';
import { useFindings } from '../../stores/findings';
import { useNumbers } from '../../stores/numbers';
import FindingRow from './FindingRow.vue';

const props = defineProps<{ segment: SegmentHead; isOpen: boolean }>();
const emit = defineEmits<{ choose: [] }>();
const [findings, numbers] = [useFindings(), useNumbers()];
const isHidden = computed(() => findings.hidden.has(props.segment.id));
const warnings = computed(() => numbers.byId.get(props.segment.id)?.warnings.map(word).join('\n'));
const figure = computed(() => {
  const { voxels, volumeMm3 } = numbers.byId.get(props.segment.id) ?? {};
  return voxels === 0 ? 'Empty' : volumeMm3 === undefined ? '–' : volumeText(volumeMm3);
});

function toggle({ altKey }: MouseEvent): void {
  const { id } = props.segment;
  if (altKey) findings.toggleSolo(id);
  else if (!findings.hidden.delete(id)) findings.hidden.add(id);
}
</script>

<template>
  <FindingRow :label="segment.description.label" :figure :is-open @choose="emit('choose')">
    <template #before><slot name="swatch" /></template>
    <template #after>
      <Lock v-if="segment.locked" :size="13" color="var(--quiet)" />
      <span v-if="!isOpen && warnings" class="row" :title="warnings"
        ><TriangleAlert :size="13" color="var(--warning)"
      /></span>
      <button
        class="icon-button small"
        title="Hide or show. With Alt: show only this"
        :aria-label="`${isHidden ? 'Show' : 'Hide'} ${segment.description.label}`"
        @click="toggle"
      >
        <component :is="isHidden ? EyeOff : Eye" :size="15" :stroke-width="1.75" />
      </button>
    </template>
    <slot />
  </FindingRow>
</template>
