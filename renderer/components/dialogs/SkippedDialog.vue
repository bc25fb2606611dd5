<script setup lang="ts">
import { computed } from 'vue';
import { countOf } from '../../../shared/words';
import { useStudyList } from '../../stores/study-list';
import ModalDialog from './ModalDialog.vue';

const MAX_SHOWN = 1000;

const studyList = useStudyList();
/** A damaged image matters more than a stray file. */
const skipped = computed(() =>
  [...studyList.view.skipped].sort((a, b) => Number(a.foreign ?? 0) - Number(b.foreign ?? 0)),
);
</script>

<template>
  <ModalDialog :title="`${countOf(skipped.length, 'file')} not opened`" :width="680">
    <p v-for="{ file, reason } in skipped.slice(0, MAX_SHOWN)" :key="file" class="stacked">
      <span>{{ file }}</span>
      <span class="quiet">{{ reason }}</span>
    </p>
    <p v-if="skipped.length > MAX_SHOWN" class="quiet">
      And {{ skipped.length - MAX_SHOWN }} more; <code>voxmark scan</code> lists them all.
    </p>
  </ModalDialog>
</template>

<style scoped>
p {
  user-select: text;
}
</style>
