<script setup lang="ts">
import { ref } from 'vue';
import { useTypedNumbers } from '../../app/typed-numbers';
import TextField from '../findings/TextField.vue';

const props = defineProps<{ label: string; value?: number }>();
const emit = defineEmits<{ commit: [value: number | undefined] }>();
const typedNumbers = useTypedNumbers();
/** Each refusal puts the stored value back. */
const refusals = ref(0);

async function commit(typed: string): Promise<void> {
  if (typed.trim() === '') return emit('commit', undefined);
  const value = await typedNumbers.read(props.label, typed, { min: 0 });
  if (value !== undefined && value !== props.value) emit('commit', value);
  else refusals.value++;
}
</script>

<template>
  <TextField
    :key="refusals"
    :label
    :text="value?.toString() ?? ''"
    :maxlength="10"
    may-be-empty
    inputmode="decimal"
    @commit="commit"
  />
</template>
