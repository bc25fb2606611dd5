<script setup lang="ts">
// One frame of a picture under review, on which rectangles are drawn.
import { computed, ref, shallowRef, useTemplateRef, watch } from 'vue';
import type { Rectangle } from '../../../shared/api/share';
import { clamp } from '../../../shared/collections';
import { messageOf } from '../../../shared/errors';
import { useConnection } from '../../bridge/connection';

const MIN_DRAG_PIXELS = 3;

const props = defineProps<{
  file: string;
  frameIndex: number;
  columns: number;
  rows: number;
  rectangles: readonly Rectangle[];
  isEnlarged: boolean;
}>();
const emit = defineEmits<{ draw: [rectangle: Rectangle] }>();
const { bridge } = useConnection();
const canvas = useTemplateRef('canvas');
const isLoading = ref(false);
const fault = ref('');
const drag = shallowRef<{ from: DOMPoint; to: DOMPoint }>();

/** One request at a time, and then the latest, so that a slider does not queue up frames. */
async function load(): Promise<void> {
  if (isLoading.value) return;
  isLoading.value = true;
  const { file, frameIndex } = props;
  const preview = await bridge.call('previewPicture', { file, frameIndex }).catch(messageOf);
  isLoading.value = false;
  if (file !== props.file || frameIndex !== props.frameIndex) return load();
  fault.value = typeof preview === 'string' ? preview : '';
  if (typeof preview === 'string' || !canvas.value) return;
  const { width, height, rgba } = preview;
  Object.assign(canvas.value, { width, height });
  const context = canvas.value.getContext('2d', { willReadFrequently: true })!;
  context.putImageData(new ImageData(new Uint8ClampedArray(rgba), width), 0, 0);
}
watch(() => [props.file, props.frameIndex], load, { immediate: true });

/** In the picture's own pixels. A drag may start and end beside the picture, so that it can reach the edge. */
function pointOf({ clientX, clientY }: PointerEvent): DOMPoint {
  const { left, top, width, height } = canvas.value!.getBoundingClientRect();
  return new DOMPoint(
    props.columns * clamp((clientX - left) / width, 0, 1),
    props.rows * clamp((clientY - top) / height, 0, 1),
  );
}

const dragged = computed((): Rectangle | undefined => {
  if (!drag.value) return undefined;
  const { from, to } = drag.value;
  if (Math.abs(to.x - from.x) + Math.abs(to.y - from.y) < MIN_DRAG_PIXELS) return undefined;
  const x = Math.floor(Math.min(from.x, to.x));
  const y = Math.floor(Math.min(from.y, to.y));
  const width = Math.ceil(Math.max(from.x, to.x)) - x;
  const height = Math.ceil(Math.max(from.y, to.y)) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
});

function press(event: PointerEvent): void {
  if (event.button !== 0 || fault.value) return;
  (event.currentTarget as Element).setPointerCapture(event.pointerId);
  drag.value = { from: pointOf(event), to: pointOf(event) };
}

function move(event: PointerEvent): void {
  drag.value &&= { ...drag.value, to: pointOf(event) };
}

function release(): void {
  if (dragged.value) emit('draw', dragged.value);
  drag.value = undefined;
}
</script>

<template>
  <div class="frame" role="group" aria-label="Picture" tabindex="0" :aria-busy="isLoading">
    <p v-if="fault" role="alert">This picture cannot be shown: {{ fault }}</p>
    <div
      v-show="!fault"
      class="surface"
      @pointerdown="press"
      @pointermove="move"
      @pointerup="release"
      @pointercancel="drag = undefined"
    >
      <div class="picture" :style="{ '--ratio': columns / rows, '--zoom': isEnlarged ? 2.5 : 1 }">
        <canvas ref="canvas" />
        <svg :viewBox="`0 0 ${columns} ${rows}`" preserveAspectRatio="none" aria-hidden="true">
          <rect v-for="(rectangle, at) in rectangles" :key="at" v-bind="rectangle" />
          <rect v-if="dragged" v-bind="dragged" fill-opacity="0.5" />
        </svg>
      </div>
    </div>
  </div>
</template>

<style scoped>
.frame {
  container-type: size;
  flex: 1;
  overflow: auto;
  border-radius: var(--radius);
  background: var(--page);
}
.frame::-webkit-scrollbar {
  height: 10px;
}
.frame::-webkit-scrollbar-corner {
  background: none;
}
.frame > p {
  padding: 24px;
  color: var(--danger);
}
.surface {
  display: grid;
  place-items: center;
  width: max-content;
  min-width: 100%;
  min-height: 100%;
  padding: 12px;
  cursor: crosshair;
  touch-action: none;
}
.picture {
  position: relative;
  width: calc(var(--zoom) * min(100cqw - 26px, (100cqh - 26px) * var(--ratio)));
  aspect-ratio: var(--ratio);
  outline: 1px solid #39414c;
}
.picture > * {
  position: absolute;
  width: 100%;
  height: 100%;
  overflow: visible;
}
rect {
  fill: #000;
  stroke: var(--accent);
  vector-effect: non-scaling-stroke;
}
</style>
