<script setup lang="ts">
import { computed } from 'vue';
import type { ShareOutcome } from '../../../shared/api/share';
import WarningList from '../WarningList.vue';

const MAX_ROWS = 500;

const props = defineProps<{ outcome: ShareOutcome }>();
const lists = computed(() => {
  const { failed, warned, leftOut, keptText } = props.outcome;
  const rowsOf = (faults: ShareOutcome['failed']) =>
    faults.map(({ file, reason }) => ({ text: file.split(/[\\/]/).slice(-2).join('/'), title: file, reason }));
  return [
    { name: 'Not stored', rows: rowsOf(failed) },
    { name: 'Stored with a warning', rows: rowsOf(warned) },
    { name: 'Left out', rows: rowsOf(leftOut) },
    { name: 'Text that is kept', rows: keptText.map((text) => ({ text, title: undefined, reason: '' })) },
  ].filter(({ rows }) => rows.length > 0);
});
</script>

<template>
  <WarningList :warnings="outcome.warnings" />
  <section v-for="{ name, rows } in lists" :key="name">
    <h3 class="heading">{{ name }} ({{ rows.length }})</h3>
    <ul :aria-label="name" tabindex="0">
      <li v-for="({ text, title, reason }, at) in rows.slice(0, MAX_ROWS)" :key="at" :title>
        {{ text }} <span class="quiet">{{ reason }}</span>
      </li>
      <li v-if="rows.length > MAX_ROWS" class="quiet">and {{ rows.length - MAX_ROWS }} more</li>
    </ul>
  </section>
</template>

<style scoped>
section ul {
  max-height: 150px;
  margin-top: 4px;
  padding: 5px 8px;
  overflow-y: auto;
  border-radius: var(--radius);
  background: var(--page);
  user-select: text;
}
</style>
