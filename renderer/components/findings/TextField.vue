<script setup lang="ts">
// Text that becomes one edit when the field is left, and not one for each key.
import { ref, watch } from 'vue';

const props = defineProps<{ label: string; text: string; maxlength: number; mayBeEmpty?: boolean }>();
const emit = defineEmits<{ commit: [text: string] }>();
const typed = ref(props.text);
watch(
  () => props.text,
  (text) => (typed.value = text),
);

function commit(): void {
  if (typed.value.trim() === '' && !props.mayBeEmpty) typed.value = props.text;
  else if (typed.value !== props.text) emit('commit', typed.value);
}

function leave({ target, key }: KeyboardEvent): void {
  if (key === 'Escape') typed.value = props.text;
  (target as HTMLElement).blur();
}
</script>

<template>
  <input
    v-model="typed"
    class="field"
    type="text"
    :aria-label="label"
    :placeholder="label"
    :maxlength
    @blur="commit"
    @keydown.enter.esc.stop.prevent="leave"
  />
</template>
