<script setup lang="ts">
// Chooses the other series whose values under a finding's outlines are shown and saved.
import { computed } from 'vue';
import type { Finding } from '../../../shared/document/finding';
import { shareFrameOfReference } from '../../../shared/series/relation';
import { useStudyList } from '../../stores/study-list';
import { useViewer } from '../../stores/viewer';
import MenuButton from '../toolbar/MenuButton.vue';

const props = defineProps<{ finding: Finding }>();
const emit = defineEmits<{ change: [stackIds: string[]] }>();
const [studyList, viewer] = [useStudyList(), useViewer()];

const entries = computed(() => {
  const chosen = props.finding.sampledStackIds ?? [];
  return [...studyList.listings.values()].flatMap(({ patient, series, stack }) => {
    const isOffered =
      shareFrameOfReference(stack, viewer.listing?.stack) &&
      patient.key === viewer.place?.patientKey &&
      !stack.resultId;
    const checked = chosen.includes(stack.id);
    if (!checked && (!isOffered || stack.id === viewer.image?.id)) return [];
    const label = [series.number, series.description || series.modality, stack.label].filter(Boolean).join(' ');
    return [
      {
        label,
        checked,
        run: () => emit('change', checked ? chosen.filter((id) => id !== stack.id) : [...chosen, stack.id]),
      },
    ];
  });
});
</script>

<template>
  <MenuButton v-if="entries.length > 0" label="Also measure on" :entries>Also measure on</MenuButton>
</template>
