<script setup lang="ts">
// The settings of the outlining tool in hand or, while there is one, the proposal.
import { computed } from 'vue';
import { MAX_BRUSH_MM, MIN_BRUSH_MM } from '../../../shared/api/preferences';
import { valueUnitSymbol } from '../../../shared/terminology/units';
import { useProposal } from '../../stores/proposal';
import { useViewer } from '../../stores/viewer';
import { tidy } from '../../app/format';
import { useWorkbench } from '../../stores/workbench';
import { TOOLS } from '../../tools';
import { choice, type Field } from '../../tools/recipe';
import type { ToolOption } from '../../tools/tool';
import { clamp } from '../../../shared/collections';
import FieldInput from './FieldInput.vue';
import LimitSettings from './LimitSettings.vue';
import ProposalCard from './ProposalCard.vue';

const [viewer, workbench, proposal] = [useViewer(), useWorkbench(), useProposal()];
const tool = computed(() => TOOLS[viewer.tool]);

const settings = computed(
  (): Record<ToolOption, { field: Field; value: number | string; set(value: number | string): void }> => {
    const { image } = viewer;
    const { width, unit } = workbench.values;
    return {
      size: {
        field: {
          key: 'size',
          label: 'Size',
          initial: 10,
          min: MIN_BRUSH_MM,
          max: MAX_BRUSH_MM,
          step: 1,
          unit: image?.calibration === 'pixels' ? 'px' : 'mm',
        },
        value: workbench.brushMm,
        set: (value) => (workbench.brushMm = clamp(Number(value), MIN_BRUSH_MM, MAX_BRUSH_MM)),
      },
      shape: {
        field: choice('shape', 'Shape', [
          ['disc', 'Disc, on this slice'],
          ['sphere', 'Sphere'],
        ]),
        value: workbench.isSphere ? 'sphere' : 'disc',
        set: (value) => (workbench.isSphere = value === 'sphere'),
      },
      mode: {
        field: choice('mode', 'Action', [
          ['add', 'Add (Alt cuts)'],
          ['erase', 'Cut (Alt adds)'],
        ]),
        value: workbench.mode,
        set: (value) => (workbench.mode = value === 'add' ? 'add' : 'erase'),
      },
      tolerance: {
        field: {
          key: 'tolerance',
          label: 'Tolerance',
          initial: 0,
          min: 0,
          max: tidy(width, width),
          step: tidy(width / 200, width / 10),
          unit: valueUnitSymbol(unit),
        },
        value: workbench.tolerance,
        set: (value) => (workbench.tolerance = Math.abs(Number(value))),
      },
    };
  },
);
</script>

<template>
  <div v-if="proposal.recipe || tool.edits" class="workbench">
    <ProposalCard v-if="proposal.recipe" :recipe="proposal.recipe" />
    <template v-else-if="tool.edits">
      <h2>{{ tool.label }}</h2>
      <p class="quiet">{{ tool.edits.hint }}</p>
      <FieldInput
        v-for="option in tool.edits.options"
        :key="option"
        :field="settings[option].field"
        :value="settings[option].value"
        @change="settings[option].set"
      />
    </template>
    <LimitSettings />
  </div>
</template>

<style scoped>
.workbench {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 5px;
  padding: 10px 12px;
  border-bottom: 1px solid var(--line);
}
</style>
