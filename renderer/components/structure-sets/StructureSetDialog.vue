<script setup lang="ts">
import { computed } from 'vue';
import type { InterpretedType } from '../../../shared/formats/rt/interpreted-type';
import { countOf } from '../../../shared/words';
import { cssColor } from '../../app/format';
import { useStructureSets } from '../../stores/structure-sets';
import ModalDialog from '../dialogs/ModalDialog.vue';
import { seriesNameOf } from './series-name';
import SeriesField from './SeriesField.vue';

const TYPE_NAMES: Record<InterpretedType, string> = {
  GTV: 'GTV',
  CTV: 'CTV',
  PTV: 'PTV',
  ORGAN: 'Organ',
  AVOIDANCE: 'Avoidance',
  EXTERNAL: 'External',
  NONE: 'None',
};

const sets = useStructureSets();
const tickedCount = computed(() => sets.rows.filter(({ isTicked }) => isTicked).length);
const isChecked = ({ target }: Event) => (target as HTMLInputElement).checked;
const typeIn = ({ target }: Event) => (target as HTMLSelectElement).value as InterpretedType;

function tickAll(event: Event): void {
  for (const { id } of sets.rows) sets.ticks.set(id, isChecked(event));
}
</script>

<template>
  <ModalDialog title="Export an RT Structure Set" :width="600" @close="sets.closeExport">
    <SeriesField v-model="sets.targetId" :choices="sets.targets" />
    <p class="quiet">The contours lie on the slices of this series. The planning system needs its images too.</p>
    <div class="structures">
      <header class="row quiet">
        <label class="row grows">
          <input
            type="checkbox"
            :checked="tickedCount === sets.rows.length"
            :indeterminate="tickedCount > 0 && tickedCount < sets.rows.length"
            @change="tickAll"
          />All segments
        </label>
        <span class="type">Interpreted type</span>
      </header>
      <ul aria-label="Structures">
        <li v-for="{ id, description, drawnOn, isTicked, interpretedType } in sets.rows" :key="id" class="row">
          <label class="row grows">
            <input type="checkbox" :checked="isTicked" @change="sets.ticks.set(id, isChecked($event))" />
            <span class="swatch" :style="{ background: cssColor(description.color) }" />
            <span class="stacked grows">
              <span class="clipped" :title="description.label">{{ description.label }}</span>
              <span class="quiet clipped">
                {{ description.type.meaning }}{{ drawnOn ? ` · resampled from ${seriesNameOf(drawnOn)}` : '' }}
              </span>
            </span>
          </label>
          <select
            class="field type"
            :aria-label="`Interpreted type of ${description.label}`"
            :value="interpretedType"
            :disabled="!isTicked"
            @change="sets.types.set(id, typeIn($event))"
          >
            <option v-for="(name, value) in TYPE_NAMES" :key="value" :value>{{ name }}</option>
          </select>
        </li>
      </ul>
    </div>
    <p v-if="sets.fault" class="fault" role="alert">{{ sets.fault }}</p>
    <template #buttons>
      <button class="button" :disabled="sets.isWriting" @click="sets.closeExport">Cancel</button>
      <button class="button primary" :disabled="tickedCount === 0 || sets.isWriting" @click="sets.write">
        {{ sets.isWriting ? 'Exporting…' : `Export ${countOf(tickedCount, 'structure')}…` }}
      </button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.structures {
  max-height: 55vh;
  padding: 0 2px;
  overflow-y: auto;
}
header,
li {
  padding: 4px 0;
}
.swatch {
  flex: none;
  width: 15px;
  height: 15px;
  border-radius: 4px;
}
.type {
  flex: none;
  width: 120px;
}
.fault {
  color: var(--danger);
}
.fault::first-letter {
  text-transform: uppercase;
}
</style>
