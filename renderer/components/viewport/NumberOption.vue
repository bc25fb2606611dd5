<script setup lang="ts">
import { computed, ref } from 'vue';
import { useTypedNumbers } from '../../app/typed-numbers';

/** `onSet` is no event, because a question about the number closes the popover that this field is in. */
const props = defineProps<{
  label: string;
  value: number;
  min?: number;
  max?: number;
  onSet: (value: number) => void;
}>();
const typedNumbers = useTypedNumbers();
const shown = computed(() => String(Number(props.value.toPrecision(5))));
const typing = ref<string>();

async function commit(): Promise<void> {
  const typed = typing.value;
  typing.value = undefined;
  const value = typed?.trim() ? await typedNumbers.read(props.label, typed, props) : undefined;
  if (value !== undefined) props.onSet(value);
}
</script>

<template>
  <input
    class="field"
    type="text"
    inputmode="decimal"
    :aria-label="label"
    :title="label"
    :value="typing ?? shown"
    @input="typing = ($event.target as HTMLInputElement).value"
    @change="commit"
    @keydown.enter.prevent="commit"
  />
</template>
