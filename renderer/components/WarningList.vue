<script setup lang="ts">
import { TriangleAlert } from '@lucide/vue';
import { computed } from 'vue';
import { type Message, word } from '../../shared/messages/message';

const props = defineProps<{ warnings: readonly (Message | string)[] }>();
const sentences = computed(() => new Set(props.warnings.map((one) => (typeof one === 'string' ? one : word(one)))));
</script>

<template>
  <ul v-if="warnings.length > 0" class="warnings">
    <li v-for="sentence in sentences" :key="sentence"><TriangleAlert :size="13" />{{ sentence }}</li>
  </ul>
</template>

<style scoped>
.warnings {
  display: grid;
  gap: 5px;
  color: var(--warning);
  font-size: 11.5px;
  overflow-wrap: anywhere;
}
li {
  display: flex;
  gap: 6px;
}
svg {
  margin-top: 2px;
}
</style>
