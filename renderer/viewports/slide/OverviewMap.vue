<script setup lang="ts">
// The whole slide, with the part that is on show. A press or a drag goes there.
import { computed, shallowRef, useTemplateRef, watch, watchPostEffect } from 'vue';
import { viewTileToBase } from '../../../shared/api/slides';
import { clamp } from '../../../shared/collections';
import { type Affine, chained, pixelsToSlide } from '../../../shared/dicom/image/tile-matrix';
import type { Vec2 } from '../../../shared/geometry/vector';
import { slideToPlane } from '../../../shared/slide/plane';
import { baseOf, type SlideImage } from '../../../shared/slide/slide';
import type { Camera } from '../camera';
import { placeIn } from '../slice-input';
import type { SliceView } from '../slice-view';
import { pyramidOf, shrinkOfWhole, type TileLayer } from './tile-layers';

const MAX_SIDE = 150;
/** So that it can be seen at any magnification. */
const MIN_MARK = 5;

const props = defineProps<{ image: SlideImage; view: SliceView; camera: Camera; tissue: TileLayer }>();
const canvas = useTemplateRef('canvas');
const square = { shrink: shrinkOfWhole(pyramidOf(props.image)), x: 0, y: 0 };
const picture = shallowRef<ImageBitmap>();
watch(
  () => props.tissue,
  async (tissue) => {
    const loaded = await createImageBitmap(await tissue.load(square));
    if (tissue === props.tissue) picture.value = loaded;
  },
  { immediate: true },
);

const map = computed(() => {
  const { left, top, right, bottom } = props.view.plane.bounds;
  const scale = Math.min(MAX_SIDE, Math.min(...props.camera.size.value) / 3) / Math.max(right - left, bottom - top);
  return { left, top, scale, width: (right - left) * scale, height: (bottom - top) * scale };
});

const mark = computed(() => {
  const [{ left, top, scale }, { centre, size, pixelsPerMm }] = [map.value, props.camera];
  const [width, height] = size.value.map((side) => Math.max(MIN_MARK, (side / pixelsPerMm.value) * scale)) as [
    number,
    number,
  ];
  const [x, y] = [(centre.value[0] - left) * scale - width / 2, (centre.value[1] - top) * scale - height / 2];
  return { width: `${width}px`, height: `${height}px`, translate: `${x}px ${y}px` };
});

watchPostEffect(() => {
  const [{ left, top, scale, width, height }, base] = [map.value, baseOf(props.image)];
  if (!canvas.value || !picture.value) return;
  const fine = scale * devicePixelRatio;
  Object.assign(canvas.value, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const toMap: Affine = [fine, 0, 0, fine, -left * fine, -top * fine];
  const steps = [viewTileToBase(base, square), pixelsToSlide(base), slideToPlane(props.view.plane), toMap];
  const context = canvas.value.getContext('2d', { willReadFrequently: true })!;
  context.setTransform(...steps.reduce(chained));
  context.imageSmoothingQuality = 'high';
  context.drawImage(picture.value, 0, 0);
});

function goThere(event: PointerEvent): void {
  if (!(event.buttons & 1)) return;
  (event.currentTarget as HTMLElement).setPointerCapture(event.pointerId);
  const [[x, y], { left, top, scale, width, height }] = [placeIn(event), map.value];
  const point: Vec2 = [left + clamp(x, 0, width) / scale, top + clamp(y, 0, height) / scale];
  props.camera.pin(point, [props.camera.size.value[0] / 2, props.camera.size.value[1] / 2]);
}
</script>

<template>
  <div
    class="overview"
    role="img"
    aria-label="Overview map"
    :style="{ width: `${map.width}px`, height: `${map.height}px` }"
    @pointerdown="goThere"
    @pointermove="goThere"
  >
    <canvas ref="canvas" class="layer" />
    <span class="mark" :style="mark" />
  </div>
</template>

<style scoped>
.overview {
  position: absolute;
  right: 16px;
  bottom: 34px;
  overflow: hidden;
  outline: 1px solid #000;
  box-shadow: 0 0 0 2px #fff8;
  background: #000;
  cursor: pointer;
}
.mark {
  position: absolute;
  border: 2px solid #0a7cff;
  box-shadow: 0 0 0 1px #fff;
}
</style>
