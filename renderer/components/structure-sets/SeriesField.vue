<script setup lang="ts">
import { groupBy } from '../../../shared/collections';
import { countOf } from '../../../shared/words';
import { dateText } from '../../app/format';
import type { Listing } from '../../stores/study-list';
import { seriesNameOf } from './series-name';

defineProps<{ choices: readonly Listing[] }>();
const stackId = defineModel<string>({ required: true });
</script>

<template>
  <label class="row">
    <span>Series</span>
    <select v-model="stackId" class="field" aria-label="Series">
      <optgroup
        v-for="[uid, stacks] in groupBy(choices, ({ study }) => study.uid)"
        :key="uid"
        :label="`${dateText(stacks[0].study.date)} ${stacks[0].study.description}`"
      >
        <option v-for="one in stacks" :key="one.stack.id" :value="one.stack.id">
          {{ seriesNameOf(one) }} ({{ countOf(one.stack.frameCount, 'slice') }})
        </option>
      </optgroup>
    </select>
  </label>
</template>

<style scoped>
label {
  padding: 2px;
}
span {
  flex: none;
}
</style>
