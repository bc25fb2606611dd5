<script setup lang="ts">
// A bin. After a deletion the next row's bin moves under the pointer, so the second half of a double click is ignored.
import { Trash2 } from '@lucide/vue';
import IconButton from './IconButton.vue';

defineProps<{ label: string }>();
const emit = defineEmits<{ delete: [] }>();
</script>

<template>
  <IconButton small :icon="Trash2" :label @click="(event: MouseEvent) => event.detail <= 1 && emit('delete')" />
</template>
