<script setup lang="ts">
// Chooses among the stacks of the patient on show.
import { computed } from 'vue';
import { groupBy } from '../../../shared/collections';
import { dateText } from '../../app/format';
import { areChannels } from '../../stores/arranging';
import { mainStacks } from '../../stores/layout';
import { type Listing, useStudyList } from '../../stores/study-list';
import { useViewer } from '../../stores/viewer';

const props = defineProps<{ label: string; shown?: Listing; except?: Listing; orNone?: boolean }>();
const emit = defineEmits<{ choose: [stackId: string | undefined] }>();
const [studyList, viewer] = [useStudyList(), useViewer()];

const choices = computed(() =>
  mainStacks(studyList.listings.values()).filter(
    (one) => one.patient.key === viewer.listing?.patient.key && !areChannels(one, props.except),
  ),
);
const chosenId = computed(() => choices.value.find((one) => areChannels(one, props.shown))?.stack.id ?? '');
const nameOf = ({ series, stack }: Listing) =>
  [series.description || `${series.modality} ${series.number ?? ''}`, stack.groupLabel].filter(Boolean).join(', ');
</script>

<template>
  <label class="option">
    <span>{{ label }}</span>
    <select
      class="field"
      :aria-label="label"
      :value="chosenId"
      @change="emit('choose', ($event.target as HTMLSelectElement).value || undefined)"
    >
      <option v-if="orNone || !chosenId" value="">None</option>
      <optgroup
        v-for="[uid, stacks] in groupBy(choices, ({ study }) => study.uid)"
        :key="uid"
        :label="`${dateText(stacks[0].study.date)} ${stacks[0].study.description}`"
      >
        <option v-for="one in stacks" :key="one.stack.id" :value="one.stack.id">{{ nameOf(one) }}</option>
      </optgroup>
    </select>
  </label>
</template>
