<script setup lang="ts">
import type { Question } from '../../stores/dialogs';
import ModalDialog from './ModalDialog.vue';

defineProps<{ question: Question }>();
const emit = defineEmits<{ settle: [answer?: string] }>();
</script>

<template>
  <ModalDialog :title="question.title" :width="480" @close="emit('settle')">
    <p>{{ question.text }}</p>
    <template #buttons>
      <button class="button" @click="emit('settle')">Cancel</button>
      <button
        v-for="(label, answer) in question.answers"
        :key="answer"
        class="button"
        :class="{ primary: !question.hasNoDefault && answer === Object.keys(question.answers).at(-1) }"
        @click="emit('settle', answer)"
      >
        {{ label }}
      </button>
    </template>
  </ModalDialog>
</template>

<style scoped>
p {
  white-space: pre-line;
  user-select: text;
}
</style>
