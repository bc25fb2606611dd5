<script setup lang="ts">
import { ref } from 'vue';
import type { SegmentHead } from '../../../shared/document/document';
import { cssColor } from '../../app/format';
import { useExchange } from '../../stores/exchange';
import { useFindings } from '../../stores/findings';
import NumbersTable from './NumbersTable.vue';
import SegmentLine from './SegmentLine.vue';

const props = defineProps<{ segment: SegmentHead }>();
const [findings, exchange] = [useFindings(), useExchange()];
const isOpen = ref(false);

function choose(): void {
  isOpen.value = !isOpen.value;
  if (isOpen.value) findings.goToSegment(props.segment.id);
}
</script>

<template>
  <SegmentLine :segment :is-open @choose="choose">
    <template #swatch><span class="swatch" :style="{ borderColor: cssColor(segment.description.color) }" /></template>
    <NumbersTable :id="segment.id" />
    <button class="link" @click="exchange.copyHere(segment.id)">Copy to this series, to edit and save</button>
  </SegmentLine>
</template>

<style scoped>
.swatch {
  flex: none;
  width: 15px;
  height: 15px;
  border: 2px solid;
  border-radius: 4px;
}
</style>
