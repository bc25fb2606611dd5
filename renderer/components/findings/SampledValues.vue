<script setup lang="ts">
// What other series hold under a segment or markup.
import { computed } from 'vue';
import type { Markup } from '../../../shared/document/markup';
import { valueText } from '../../app/format';
import { meanText } from '../../app/markup-text';
import { uptakeRows } from '../../app/uptake-text';
import { useReadings } from '../../stores/region-values';
import CautionList from '../WarningList.vue';
import FusedNote from './FusedNote.vue';
import ValueTable from './ValueTable.vue';

const props = defineProps<{ member: { id: string; stackId: string; points?: Markup['points'] } }>();
const readings = useReadings();
const others = computed(() => readings.of(props.member).filter(({ stackId }) => stackId !== props.member.stackId));
const rows = computed(() =>
  others.value.flatMap((reading) => {
    const { series, numbers, unit } = reading;
    const hottest = numbers.uptake ? [['Maximum', valueText(numbers.intensity!.max, unit)] as const] : [];
    return [[series, meanText(reading) || '–'] as const, ...hottest, ...uptakeRows(numbers)];
  }),
);
</script>

<template>
  <ValueTable :rows :aria-busy="readings.isBusy" />
  <CautionList :warnings="others.flatMap(({ numbers }) => numbers.warnings)" />
  <FusedNote :member :sampled="others.map(({ stackId }) => stackId)" />
</template>
