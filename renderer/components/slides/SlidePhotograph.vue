<script setup lang="ts">
import { onMounted, ref, useTemplateRef } from 'vue';
import type { PictureKind } from '../../../shared/dicom/image/tiled-header';
import { fetchPicture } from '../../bridge/slide-data';
import WarningList from '../WarningList.vue';

const NAMES: Record<PictureKind, string> = { LABEL: 'Label of the slide', OVERVIEW: 'Photograph of the whole glass' };

const props = defineProps<{ stackId: string; index: number; kind: PictureKind }>();
const canvas = useTemplateRef('canvas');
const faults = ref<string[]>([]);

onMounted(async () => {
  const { pixels, fault } = await fetchPicture({ kind: 'photograph', stackId: props.stackId, index: props.index });
  faults.value = fault ? [fault] : [];
  if (!canvas.value) return;
  // It comes in the middle of a square, whose margins are clear.
  const first = Math.max(0, new Uint32Array(pixels.data.buffer, 0, pixels.data.length / 4).findIndex(Boolean));
  const [left, top] = [first % pixels.width, Math.floor(first / pixels.width)];
  Object.assign(canvas.value, { width: pixels.width - 2 * left, height: pixels.height - 2 * top });
  canvas.value.getContext('2d')!.putImageData(pixels, -left, -top);
});
</script>

<template>
  <canvas ref="canvas" role="img" :aria-label="NAMES[kind]" :title="NAMES[kind]" />
  <WarningList :warnings="faults" />
</template>

<style scoped>
canvas {
  justify-self: center;
  max-width: 100%;
  max-height: 180px;
}
</style>
