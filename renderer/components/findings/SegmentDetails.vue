<script setup lang="ts">
import { ArrowDown, ArrowUp, Focus, Lock, X } from '@lucide/vue';
import { computed } from 'vue';
import type { SegmentHead } from '../../../shared/document/document';
import { followsValues } from '../../../shared/document/segment-description';
import type { ParametersOf } from '../../../shared/operations';
import { MAX_LABEL_CHARACTERS } from '../../../shared/operations/operation';
import { type Side, sideNamedBy, sideOf } from '../../../shared/operations/side';
import type { CodeChoice } from '../../../shared/terminology/choice';
import { sameCode } from '../../../shared/terminology/code';
import { CATEGORIES } from '../../../shared/terminology/segment-types';
import { useFindings } from '../../stores/findings';
import { useProposal } from '../../stores/proposal';
import { choice } from '../../tools/recipe';
import { fractionRecipe } from '../../tools/recipes';
import DeleteButton from '../DeleteButton.vue';
import IconButton from '../IconButton.vue';
import FieldInput from '../workbench/FieldInput.vue';
import CodePicker from './CodePicker.vue';
import NumbersTable from './NumbersTable.vue';
import SampledValues from './SampledValues.vue';
import SegmentFinding from './SegmentFinding.vue';
import TextField from './TextField.vue';

const SIDES = choice('side', 'Side', [
  ['none', 'Not stated'],
  ['left', 'Left'],
  ['right', 'Right'],
  ['both', 'Both'],
]);
const OPACITY = {
  key: 'opacity',
  label: 'Opacity',
  initial: 1,
  min: 0,
  max: 4,
  step: 0.1,
  ends: ['None', 'Solid'],
} as const;
const ALGORITHMS = { MANUAL: 'Drawn by hand', SEMIAUTOMATIC: 'Semi-automatic', AUTOMATIC: 'Automatic' };

const props = defineProps<{ segment: SegmentHead }>();
const [findings, proposal] = [useFindings(), useProposal()];
const id = computed(() => props.segment.id);
const description = computed(() => props.segment.description);
const index = computed(() => findings.segments.findIndex((one) => one.id === id.value));
/** Its own comes first, since another program may have used one that we do not offer. */
const categories = computed(() => [
  description.value.category,
  ...CATEGORIES.filter((one) => !sameCode(one, description.value.category)),
]);

const describe = (changes: Omit<ParametersOf<'describeSegment'>, 'id'>) =>
  findings.edit('describeSegment', { id: id.value, ...changes });

function chooseType({ code: type, category = description.value.category, site, laterality }: CodeChoice): void {
  void describe({ coding: { category, type }, anatomicRegion: site, side: sideNamedBy(laterality)?.side });
}

function adjustThreshold(threshold: number): void {
  proposal.propose(fractionRecipe(threshold), { id: id.value });
}
</script>

<template>
  <fieldset :disabled="segment.locked">
    <TextField
      label="Name"
      :text="description.label"
      :maxlength="MAX_LABEL_CHARACTERS"
      @commit="describe({ label: $event })"
    />
    <CodePicker label="Type" :code="description.type" purpose="type" @choose="chooseType" />
  </fieldset>
  <NumbersTable :id :is-metabolic="followsValues(description)" />
  <SampledValues :member="segment" />
  <SegmentFinding :segment />
  <button v-if="segment.fraction && !segment.locked" class="link" @click="adjustThreshold(segment.fraction.threshold)">
    Change the threshold…
  </button>
  <details>
    <summary class="quiet">Site, side and more</summary>
    <fieldset :disabled="segment.locked">
      <div class="row site">
        <CodePicker
          label="Site"
          :code="description.anatomicRegion"
          purpose="site"
          @choose="describe({ anatomicRegion: $event.code, side: sideNamedBy($event.laterality)?.side })"
        />
        <IconButton
          v-if="description.anatomicRegion"
          small
          :icon="X"
          label="Clear the site"
          @click="describe({ anatomicRegion: null })"
        />
      </div>
      <FieldInput :field="SIDES" :value="sideOf(description)" @change="describe({ side: $event as Side })" />
      <FieldInput
        :field="
          choice(
            'category',
            'Category',
            categories.map(({ value, meaning }) => [value, meaning]),
          )
        "
        :value="description.category.value"
        @change="describe({ category: categories.find(({ value }) => value === $event) })"
      />
      <TextField
        label="Description"
        :text="description.comment ?? ''"
        :maxlength="1024"
        may-be-empty
        @commit="describe({ comment: $event })"
      />
    </fieldset>
    <FieldInput
      :field="OPACITY"
      :value="findings.opacities.get(id) ?? 1"
      @change="findings.opacities.set(id, Number($event))"
    />
    <p class="quiet">
      {{ [ALGORITHMS[description.algorithmType], description.algorithmName].filter(Boolean).join(': ') }}
    </p>
  </details>
  <div class="row actions">
    <IconButton
      small
      :icon="Focus"
      label="Show only this"
      :aria-pressed="findings.isSolo(id)"
      @click="findings.toggleSolo(id)"
    />
    <IconButton
      small
      :icon="Lock"
      label="Lock"
      :aria-pressed="Boolean(segment.locked)"
      @click="findings.edit('lockSegment', { id, locked: !segment.locked })"
    />
    <IconButton
      small
      :icon="ArrowUp"
      label="Move up"
      :disabled="index === 0"
      @click="findings.edit('reorderSegment', { id, index: index - 1 })"
    />
    <IconButton
      small
      :icon="ArrowDown"
      label="Move down"
      :disabled="index === findings.segments.length - 1"
      @click="findings.edit('reorderSegment', { id, index: index + 1 })"
    />
    <span class="grows" />
    <DeleteButton
      :label="`Delete ${description.label}`"
      :disabled="segment.locked"
      @delete="findings.edit('remove', { id })"
    />
  </div>
</template>

<style scoped>
fieldset {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 5px;
  min-width: 0;
  padding: 0;
  border: 0;
}
details > fieldset {
  margin: 6px 0 4px;
}
.actions,
.site {
  gap: 2px;
}
</style>
