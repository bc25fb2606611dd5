<script setup lang="ts">
// Below a series' card: what its values are, and what can be made of them.
import { computed } from 'vue';
import type { SeriesView, StackView } from '../../../shared/api/views';
import type { SuvChoice } from '../../../shared/suv/entries';
import { SUV_KIND_IDS, SUV_KINDS } from '../../../shared/terminology/suv-kinds';
import { valueUnitSymbol } from '../../../shared/terminology/units';
import { bValuesOf, useQuantities } from '../../stores/quantities';
import { useStudyList } from '../../stores/study-list';

const props = defineProps<{ series: SeriesView; shown: StackView }>();
const [quantities, studyList] = [useQuantities(), useStudyList()];
const suv = computed(() => props.series.suv);

async function choose({ target }: Event): Promise<void> {
  const select = target as HTMLSelectElement;
  const [{ id }, kind] = [props.shown, select.value as SuvChoice['kind']];
  // With the focus, the list would take the arrow keys that scroll slices.
  select.blur();
  select.value = suv.value!.shown;
  await quantities.setSuv(id, kind, suv.value!.entries);
  if (studyList.listings.get(id)?.series.suv?.problem?.entry) quantities.open('suv', id);
}
</script>

<template>
  <div v-if="suv" class="values stacked">
    <label class="row">
      <span class="quiet">Unit</span>
      <select class="field" :value="suv.shown" @change="choose">
        <option v-for="kind in SUV_KIND_IDS" :key="kind" :value="kind">{{ SUV_KINDS[kind].quantity.meaning }}</option>
        <option value="stored">{{ valueUnitSymbol(suv.storedUnit) }} as stored</option>
      </select>
    </label>
    <button class="link" @click="quantities.open('suv', shown.id)">
      {{ suv.problem?.entry ? 'Enter what SUV lacks…' : 'Weight, dose and times…' }}
    </button>
  </div>
  <div v-else-if="bValuesOf(series, shown.group).length > 1" class="values stacked">
    <button class="link" @click="quantities.open('adc', shown.id)">Compute an ADC map…</button>
  </div>
  <p v-else-if="shown.quantity" class="values quiet">{{ shown.quantity }}</p>
</template>

<style scoped>
.values {
  gap: 4px;
  padding: 4px 4px 2px 8px;
}
label span {
  flex: 0 0 62px;
}
.link {
  min-height: 24px;
  text-align: left;
}
</style>
