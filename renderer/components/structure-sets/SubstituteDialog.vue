<script setup lang="ts">
import { ref } from 'vue';
import type { Listing } from '../../stores/study-list';
import ModalDialog from '../dialogs/ModalDialog.vue';
import SeriesField from './SeriesField.vue';

const props = defineProps<{ choices: readonly Listing[] }>();
const emit = defineEmits<{ settle: [stackId?: string] }>();
const stackId = ref(props.choices[0]?.stack.id ?? '');
</script>

<template>
  <ModalDialog title="Which series shall the structures lie on?" :width="520" @close="emit('settle')">
    <p>
      The images that they were drawn on are not open. These series are in the same frame of reference, so the contours
      can be placed on one of them by position.
    </p>
    <SeriesField v-model="stackId" :choices />
    <template #buttons>
      <button class="button" @click="emit('settle')">Cancel</button>
      <button class="button primary" @click="emit('settle', stackId)">Open</button>
    </template>
  </ModalDialog>
</template>
