<script setup lang="ts">
import { Download, Plus } from '@lucide/vue';
import { computed, ref } from 'vue';
import { EXPORT_FORMATS, EXPORT_NAMES } from '../../../shared/api/views';
import type { SegmentHead } from '../../../shared/document/document';
import { keyText } from '../../app/keys';
import { useCommands } from '../../stores/commands';
import { useExchange } from '../../stores/exchange';
import { useFindings } from '../../stores/findings';
import CommandButton from '../toolbar/CommandButton.vue';
import MenuButton from '../toolbar/MenuButton.vue';
import ResampledSegmentRow from './ResampledSegmentRow.vue';
import SegmentRow from './SegmentRow.vue';

const SEARCHABLE_FROM = 8;

const [findings, commands, exchange] = [useFindings(), useCommands(), useExchange()];
const labelExports = EXPORT_FORMATS.map((format) => ({
  label: EXPORT_NAMES[format],
  run: () => exchange.exportVisible(format),
}));
const structureSetExport = { label: 'RT Structure Set…', run: () => commands.byId('export-rtstruct').run() };
/** Only a structure set also takes the segments of other series. */
const exports = computed(() => [...(findings.segments.length > 0 ? labelExports : []), structureSetExport]);
const typed = ref('');
const isSearchable = computed(() => findings.segments.length + findings.resampledSegments.length >= SEARCHABLE_FROM);

function matching(segments: readonly SegmentHead[]): readonly SegmentHead[] {
  const words = isSearchable.value ? typed.value.toLowerCase().split(/\s+/).filter(Boolean) : [];
  return segments.filter(({ description: { label, type, anatomicRegion } }) =>
    words.every((word) => `${label} ${type.meaning} ${anatomicRegion?.meaning ?? ''}`.toLowerCase().includes(word)),
  );
}
const own = computed(() => matching(findings.listedSegments));
const resampledSegments = computed(() => matching(findings.resampledSegments));
const keyOf = (id: string) => keyText(commands.byId(id).key);
</script>

<template>
  <div class="head">
    <header class="row">
      <h2 class="heading grows">Segments</h2>
      <button
        v-if="findings.segments.some(({ id }) => findings.hidden.has(id))"
        class="link quiet"
        @click="findings.hidden.clear()"
      >
        Show all
      </button>
      <MenuButton
        v-if="findings.segments.length + findings.resampledSegments.length > 0"
        label="Export the visible segments"
        title="Export the visible segments"
        :entries="exports"
        ><Download :size="15"
      /></MenuButton>
      <CommandButton id="new-segment" small :icon="Plus" />
    </header>
    <input
      v-if="isSearchable"
      v-model="typed"
      class="field"
      type="text"
      aria-label="Search segments"
      :placeholder="`Search ${findings.segments.length + findings.resampledSegments.length} segments`"
      @keydown.esc.stop="typed = ''"
    />
  </div>
  <ul aria-label="Segments">
    <SegmentRow v-for="segment in own" :key="segment.id" :segment />
  </ul>
  <p v-if="findings.listedSegments.length === 0" class="quiet">
    Drag across a lesion with <kbd>{{ keyOf('lesion') }}</kbd>, or paint with the brush <kbd>{{ keyOf('brush') }}</kbd>.
  </p>
  <template v-if="resampledSegments.length > 0">
    <header class="row"><h2 class="heading">Drawn on other series</h2></header>
    <ul aria-label="Segments of other series">
      <ResampledSegmentRow v-for="segment in resampledSegments" :key="segment.id" :segment />
    </ul>
  </template>
</template>

<style scoped>
.head {
  position: sticky;
  z-index: 1;
  top: -8px;
  padding-bottom: 4px;
  background: var(--panel);
}
header {
  gap: 2px;
  height: 32px;
  padding-left: 8px;
}
p {
  padding: 2px 8px;
}
li {
  scroll-margin-top: 64px;
}
</style>
