<script setup lang="ts">
import { computed, ref } from 'vue';
import { useStudyList } from '../../stores/study-list';
import ModalDialog from './ModalDialog.vue';

const props = defineProps<{ needsName: boolean }>();
const emit = defineEmits<{ settle: [observer?: { name: string; organization: string }] }>();
const known = useStudyList().settings.observer;
const [family, given] = [0, 1].map((at) => ref(known?.name.split('^')[at] ?? ''));
const organization = ref(known?.organization ?? '');
/** These characters would split a DICOM name in the wrong place. */
const plain = (text = '') => text.replace(/[\^=\\\s]+/g, ' ').trim();
const name = computed(() => `${plain(family!.value)}^${plain(given!.value)}`.replace(/^\^$/, ''));
const isReady = computed(() => !props.needsName || name.value !== '');

function settle(): void {
  if (isReady.value) emit('settle', { name: name.value, organization: organization.value.trim() });
}
</script>

<template>
  <ModalDialog title="Who is reading?" :width="420" @close="emit('settle')">
    <p>
      {{
        needsName ? 'A verified report names the person who verified it.' : 'Your reports name you as their observer.'
      }}
      The menu beside Save changes this later.
    </p>
    <form @keydown.enter.prevent="settle">
      <label>Family name<input v-model="family" class="field" type="text" maxlength="31" autofocus /></label>
      <label>Given name<input v-model="given" class="field" type="text" maxlength="31" /></label>
      <label>Organisation<input v-model="organization" class="field" type="text" maxlength="64" /></label>
    </form>
    <template #buttons>
      <button class="button" @click="emit('settle')">Cancel</button>
      <button class="button primary" :disabled="!isReady" @click="settle">
        {{ name || needsName ? 'Continue' : 'Continue without a name' }}
      </button>
    </template>
  </ModalDialog>
</template>

<style scoped>
form {
  display: grid;
  gap: 8px;
}
label {
  display: grid;
  grid-template-columns: 96px 1fr;
  align-items: center;
}
</style>
