<script setup lang="ts">
import type { PDFDocumentProxy } from 'pdfjs-dist';
import { onBeforeUnmount, onMounted, ref, shallowRef } from 'vue';
import { messageOf } from '../../../shared/errors';
import { countOf } from '../../../shared/words';
import { useConnection } from '../../bridge/connection';
import WarningList from '../WarningList.vue';
import ModalDialog from './ModalDialog.vue';
import PdfPage from './PdfPage.vue';

const MAX_PAGES = 2000;

const props = defineProps<{ handle: string; name: string }>();
const emit = defineEmits<{ close: []; tags: [] }>();
const { bridge } = useConnection();
const pdf = shallowRef<PDFDocumentProxy>();
const title = ref(props.name);
const faults = ref<string[]>([]);
const report = (error: unknown) => (faults.value = [`${props.name} cannot be shown in full: ${messageOf(error)}`]);

async function load(): Promise<void> {
  const [{ openPdf }, document] = await Promise.all([
    import('../../app/pdf'),
    bridge.call('readDocument', { handle: props.handle }),
  ]);
  title.value = document.title || props.name;
  pdf.value = await openPdf(document.bytes);
  if (pdf.value.numPages > MAX_PAGES) report(`it has more than ${MAX_PAGES} pages`);
}

onMounted(() => load().catch(report));
onBeforeUnmount(() => void pdf.value?.loadingTask.destroy());
</script>

<template>
  <ModalDialog :title :width="900" @close="emit('close')">
    <WarningList :warnings="faults" />
    <div class="pages" tabindex="0" autofocus>
      <template v-if="pdf">
        <PdfPage v-for="number in Math.min(pdf.numPages, MAX_PAGES)" :key="number" :pdf :number @fault="report" />
      </template>
    </div>
    <template #buttons>
      <span class="quiet grows">{{ pdf && countOf(pdf.numPages, 'page') }}</span>
      <button class="button" @click="emit('tags')">Tags</button>
      <button class="button primary" @click="emit('close')">Close</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.pages {
  height: calc(92vh - 125px);
  overflow-y: scroll;
  outline: 0;
}
</style>
