<script setup lang="ts">
import type { Table } from '../../../shared/follow-up/cells';

/** `current` is a column; `dates` makes the heads after the stubs buttons. */
defineProps<{ table: Table; chosenUid?: string; current?: number; dates?: boolean }>();
const emit = defineEmits<{ lesion: [trackingUid: string]; date: [at: number] }>();
</script>

<template>
  <table :aria-label="table.title">
    <thead>
      <tr>
        <th v-for="(text, at) in table.head" :key="at" :class="{ stub: at < table.stubs, current: at === current }">
          <button
            v-if="dates && at >= table.stubs && at !== current"
            title="Show beside the current study"
            @click="emit('date', at - table.stubs)"
          >
            {{ text }}
          </button>
          <template v-else>{{ text }}</template>
        </th>
      </tr>
    </thead>
    <tbody>
      <tr
        v-for="({ cells, trackingUid, isTotal }, row) in table.rows"
        :key="row"
        :class="{ total: isTotal, lesion: trackingUid }"
        :aria-current="trackingUid !== undefined && trackingUid === chosenUid"
        @click="trackingUid && emit('lesion', trackingUid)"
      >
        <th scope="row" class="stub" :title="cells[0]">
          <button v-if="trackingUid" class="clipped">{{ cells[0] }}</button>
          <template v-else>{{ cells[0] }}</template>
        </th>
        <td
          v-for="(text, at) in cells.slice(1)"
          :key="at"
          :class="{ stub: at + 1 < table.stubs, current: at + 1 === current }"
        >
          {{ text }}
        </td>
      </tr>
    </tbody>
  </table>
</template>

<style scoped>
table {
  width: 100%;
  border-spacing: 0;
  font-size: 12px;
}
th,
td {
  padding: 2px 6px;
  font-weight: inherit;
  text-align: right;
  vertical-align: top;
  white-space: pre-line;
}
th {
  white-space: nowrap;
}
thead th {
  position: sticky;
  top: 0;
  border-bottom: 1px solid var(--line);
  background: var(--panel);
  color: var(--quiet);
}
thead button:hover {
  color: var(--text);
  text-decoration: underline;
}
tbody button {
  display: block;
  max-width: 150px;
}
.stub {
  text-align: left;
}
td.stub {
  color: var(--quiet);
}
thead .current {
  color: var(--accent);
}
td.current {
  background: #ffffff0a;
}
.total {
  font-weight: 600;
}
.total > * {
  border-top: 1px solid var(--line);
}
.lesion {
  cursor: pointer;
}
.lesion:hover {
  background: var(--hover);
}
.lesion[aria-current='true'] {
  background: var(--accent-wash);
}
</style>
