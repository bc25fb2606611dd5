<script setup lang="ts">
// What other series hold under a segment or markup.
import { computed } from 'vue';
import type { Markup } from '../../../shared/document/markup';
import { valueText } from '../../app/format';
import { meanText } from '../../app/markup-text';
import { uptakeRows } from '../../app/uptake-text';
import { useRegionValues } from '../../stores/region-values';
import WarningList from '../WarningList.vue';
import FusedNote from './FusedNote.vue';
import ValueTable from './ValueTable.vue';

const props = defineProps<{ member: { id: string; stackId: string; points?: Markup['points'] } }>();
const regionValues = useRegionValues();
const others = computed(() => regionValues.of(props.member).filter(({ stackId }) => stackId !== props.member.stackId));
const rows = computed(() =>
  others.value.flatMap((regionValue) => {
    const { series, numbers, unit } = regionValue;
    const hottest = numbers.uptake ? [['Maximum', valueText(numbers.intensity!.max, unit)] as const] : [];
    return [[series, meanText(regionValue) || '–'] as const, ...hottest, ...uptakeRows(numbers)];
  }),
);
</script>

<template>
  <ValueTable :rows :aria-busy="regionValues.isBusy" />
  <WarningList :warnings="others.flatMap(({ numbers }) => numbers.warnings)" />
  <FusedNote :member :sampled="others.map(({ stackId }) => stackId)" />
</template>
