<script setup lang="ts">
// What the reader enters for a date: the criterion's own fields and, where none is proposed, the response.
import { computed } from 'vue';
import type { Evaluation } from '../../../shared/document/finding';
import type { Criterion, Input } from '../../../shared/follow-up/criteria/criterion';
import { CATEGORIES, type Category } from '../../../shared/follow-up/fields';
import { outdatedText, type Verdict } from '../../../shared/follow-up/response';
import { useFollowUp } from '../../stores/follow-up';
import TextField from '../findings/TextField.vue';
import WarningList from '../WarningList.vue';
import AmountField from './AmountField.vue';
import ChoiceField from './ChoiceField.vue';

const props = defineProps<{ criterion: Criterion; evaluations: readonly Evaluation[]; recorded?: Verdict }>();
const followUp = useFollowUp();
const categories = computed(() => Object.fromEntries(props.criterion.responses.map((key) => [key, CATEGORIES[key]])));

const optionsOf = ({ codes = {} }: Input['field']) =>
  Object.fromEntries(Object.entries(codes).map(([key, { meaning }]) => [key, meaning]));
const enter = (field: Input['field'], value: unknown) => followUp.describe(field.edit(value as never));
</script>

<template>
  <div
    v-if="recorded || criterion.inputs.length > 0"
    class="card"
    role="group"
    :aria-label="recorded ? 'Response' : criterion.name"
  >
    <template v-if="recorded">
      <span class="quiet">Category</span>
      <ChoiceField
        label="Category"
        blank="Not recorded"
        :options="categories"
        :value="recorded.decision?.response"
        @choose="followUp.decide($event as Category)"
      />
      <div v-if="recorded.status === 'outdated'" class="whole">
        <WarningList :warnings="[outdatedText(recorded)!]" />
        <button class="link" @click="followUp.decide(recorded.decision!.response)">It still holds</button>
      </div>
    </template>
    <template v-for="{ field, label, caption, placeholder } in criterion.inputs" :key="label">
      <span class="quiet">{{ caption ?? label }}</span>
      <ChoiceField
        v-if="field.kind === 'choice'"
        :label
        blank="Not recorded"
        :options="optionsOf(field)"
        :value="field.read(evaluations) as string"
        @choose="enter(field, $event)"
      />
      <AmountField
        v-else-if="field.kind === 'amount'"
        :label
        :placeholder
        :value="field.read(evaluations) as number"
        @commit="enter(field, $event)"
      />
      <TextField
        v-else
        :label
        :placeholder
        :text="String(field.read(evaluations) ?? '')"
        :maxlength="64"
        may-be-empty
        @commit="enter(field, $event)"
      />
    </template>
  </div>
</template>

<style scoped>
.card {
  display: grid;
  grid-template-columns: auto minmax(0, 1fr);
  align-items: center;
  gap: 6px 8px;
}
.whole {
  grid-column: 1 / -1;
}
</style>
