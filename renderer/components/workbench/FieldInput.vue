<script setup lang="ts">
import { ref } from 'vue';
import { useTypedNumbers } from '../../app/typed-numbers';
import type { Field } from '../../tools/recipe';

const props = defineProps<{ field: Field; value: number | string }>();
const emit = defineEmits<{ change: [value: number | string] }>();
const typedNumbers = useTypedNumbers();

/** Kept apart from the value, or a preview that arrives would write over a number that is half typed. */
const typing = ref<string>();

function read({ target }: Event): void {
  const { value } = target as HTMLInputElement;
  emit('change', 'choices' in props.field ? value : Number(value));
}

async function readTyped({ target }: Event): Promise<void> {
  const { value } = target as HTMLInputElement;
  typing.value = undefined;
  const number = value.trim() ? await typedNumbers.read(props.field.label, value) : undefined;
  if (number !== undefined) emit('change', number);
}

/** With the focus, a field would take the keys that work on the images. */
const leave = ({ target }: Event) => (target as HTMLElement).blur();
</script>

<template>
  <div class="row setting">
    <span class="quiet name">{{ field.label }}</span>
    <select
      v-if="'choices' in field"
      class="field"
      :aria-label="field.label"
      :value
      @change="(read($event), leave($event))"
    >
      <option v-for="[one, label] in field.choices" :key="one" :value="one">{{ label }}</option>
    </select>
    <template v-else>
      <span v-if="field.ends" class="quiet">{{ field.ends[0] }}</span>
      <input
        type="range"
        :aria-label="field.label"
        :min="field.min"
        :max="field.max"
        :step="field.step"
        :value
        @input="read"
        @pointerup="leave"
      />
      <span v-if="field.ends" class="quiet">{{ field.ends[1] }}</span>
      <template v-else>
        <input
          class="field number"
          type="text"
          inputmode="decimal"
          :aria-label="`${field.label}, typed`"
          :value="typing ?? value"
          @input="typing = ($event.target as HTMLInputElement).value"
          @change="readTyped"
          @blur="typing = undefined"
          @keydown.enter.prevent="leave"
        />
        <span v-if="field.unit" class="quiet">{{ field.unit }}</span>
      </template>
    </template>
  </div>
</template>

<style scoped>
.setting {
  gap: 5px;
  min-height: 26px;
}
.name {
  flex: 0 0 60px;
}
input[type='range'] {
  flex: 1;
  width: 0;
  accent-color: var(--accent);
}
.field {
  height: 26px;
}
.number {
  width: 48px;
  padding: 0 4px;
  text-align: right;
}
</style>
