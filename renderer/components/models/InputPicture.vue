<script setup lang="ts">
// The model's input after preprocessing, slice by slice, with no turning or windowing of our own.
import { computed, ref, useTemplateRef, watchEffect } from 'vue';
import type { ModelPicture } from '../../../shared/api/models';
import { clamp } from '../../../shared/collections';
import { inTensorOrder, type Manifest } from '../../../shared/models/manifest';
import { valueText } from '../../app/format';
import { useConnection } from '../../bridge/connection';
import WarningList from '../WarningList.vue';

const props = defineProps<{ manifest: Manifest; picture: ModelPicture }>();
const { bridge } = useConnection();
const [columns, rows, slices] = props.picture.size;
const canvas = useTemplateRef('canvas');
const input = ref(0);
const index = ref(slices >> 2);
const shape = [props.manifest.inputs.length, ...inTensorOrder(props.manifest, props.picture.size)];
const range = computed(() => props.picture.ranges[input.value]!.map((value) => valueText(value)));

watchEffect(async (onCleanup) => {
  const context = canvas.value?.getContext('2d');
  let isStale = false;
  onCleanup(() => (isStale = true));
  const slice = await bridge.call('modelInputSlice', { input: input.value, index: index.value });
  if (!context || !slice || isStale) return;
  const image = context.createImageData(columns, rows);
  image.data.fill(255);
  slice.greys.forEach((grey, at) => image.data.fill(grey, 4 * at, 4 * at + 3));
  context.putImageData(image, 0, 0);
});
</script>

<template>
  <section class="stacked picture" aria-label="What the model sees">
    <canvas
      ref="canvas"
      role="img"
      :aria-label="`Slice ${index + 1} of the model's input`"
      :width="columns"
      :height="rows"
      @wheel.prevent="index = clamp(index + Math.sign($event.deltaY), 0, slices - 1)"
    />
    <div class="row">
      <select v-if="manifest.inputs.length > 1" v-model="input" class="field" aria-label="Input">
        <option v-for="({ name }, at) in manifest.inputs" :key="name" :value="at">{{ name }}</option>
      </select>
      <input v-model.number="index" class="grows" type="range" min="0" :max="slices - 1" aria-label="Slice" />
      <span class="count">{{ index + 1 }} / {{ slices }}</span>
    </div>
    <p class="quiet">
      Shape {{ shape.join(' × ') }} (inputs, {{ manifest.axes.join(', ') }}). Voxels of
      {{ picture.spacingMm.map((mm) => valueText(mm)).join(' × ') }} mm. Black is {{ range[0] }}, white is
      {{ range[1] }}.
    </p>
    <WarningList :warnings="picture.warnings" />
  </section>
</template>

<style scoped>
.picture {
  gap: 8px;
}
canvas {
  flex: 1;
  width: 100%;
  min-height: 0;
  background: #000;
  object-fit: contain;
  image-rendering: pixelated;
}
select.field {
  width: 130px;
}
input {
  accent-color: var(--accent);
}
.count {
  min-width: 64px;
  text-align: right;
}
</style>
