<script setup lang="ts">
import { computed, onMounted, useTemplateRef, watchEffect } from 'vue';
import { clamp, groupBy } from '../../../shared/collections';
import { type Affine, chained, mapped } from '../../../shared/dicom/image/tile-matrix';
import type { Rgb } from '../../../shared/document/segment-description';
import type { Vec2 } from '../../../shared/geometry/vector';
import { isClosed } from '../../../shared/slide/annotation-model';
import { NO_BIN } from '../../../shared/slide/histogram';
import { drawSmallShapes } from '../../../shared/slide/shape-raster';
import { type BoxedShapes, outlineAt } from '../../../shared/slide/shape-search';
import { cssColor } from '../../app/format';
import { BIN_COLORS } from '../../app/measurement-colors';
import { useAnnotations } from '../../stores/annotations';
import { useViewer } from '../../stores/viewer';
import type { Camera } from '../camera';
import type { SliceView } from '../slice-view';
import { slideToScreen } from './to-screen';

/** A point's marker is about as large as a nucleus, within these pixels. */
const [MARKER_MM, MARKER_PIXELS] = [0.002, [1.25, 4] as const];
/** A wash over a larger region would tint all the tissue in view. */
const MAX_FILLED_PIXELS = 300;

const props = defineProps<{ view: SliceView; camera: Camera; pixels: Vec2 }>();
const [annotations, viewer] = [useAnnotations(), useViewer()];
const canvas = useTemplateRef('canvas');
const picture = computed(() => new ImageData(...props.pixels));
const density = computed(() => props.pixels[0] / props.camera.size.value[0]);
const markerRadius = computed(
  () => density.value * clamp(MARKER_MM * props.camera.pixelsPerMm.value, ...MARKER_PIXELS),
);

const parts = computed(() =>
  (viewer.showsMasks ? annotations.visibleOn(props.view.volume.image.id) : []).flatMap((layer) => {
    const { id, description, space } = layer.group;
    const bins = layer.binningBy(annotations.colorings.get(id))?.bins;
    return layer.parts.map((shapes) => {
      const own = shapes === layer.stored ? bins : undefined;
      const colors = own ? BIN_COLORS : [bins ? BIN_COLORS[NO_BIN]! : description.color];
      return { shapes, toSlide: space.toSlide, bins: own, colors, wash: bins ? 0.55 : 0.18 };
    });
  }),
);

const wordOf = ([red, green, blue]: Rgb) => 0xff000000 | (blue << 16) | (green << 8) | red;

function trace(context: CanvasRenderingContext2D, shapes: BoxedShapes, index: number, toScreen: Affine): boolean {
  const line = outlineAt(shapes, index, 96);
  const [x, y] = mapped(toScreen, [line[0]!, line[1]!]);
  context.beginPath();
  if (line.length === 2) context.arc(x, y, markerRadius.value, 0, 2 * Math.PI);
  let reach = 0;
  for (let at = 0; at < line.length && line.length > 2; at += 2) {
    const place = mapped(toScreen, [line[at]!, line[at + 1]!]);
    reach = Math.max(reach, Math.abs(place[0] - x), Math.abs(place[1] - y));
    context.lineTo(...place);
  }
  if (isClosed(shapes.graphicType)) context.closePath();
  return shapes.graphicType !== 'POLYLINE' && reach < MAX_FILLED_PIXELS * density.value;
}

function draw(context: CanvasRenderingContext2D): void {
  const { width, height, data } = picture.value;
  if (context.canvas.width !== width || context.canvas.height !== height)
    Object.assign(context.canvas, { width, height });
  const surface = { width, height, pixels: new Uint32Array(data.buffer).fill(0) };
  const toView = slideToScreen(props.view.plane, props.camera, density.value);
  const left = parts.value.map((part) => {
    const [toScreen, words] = [chained(part.toSlide, toView), Uint32Array.from(part.colors, wordOf)];
    return { ...part, toScreen, large: drawSmallShapes(surface, part.shapes, toScreen, { words, bins: part.bins }) };
  });
  context.putImageData(picture.value, 0, 0);
  context.lineWidth = 1.5 * density.value;
  context.lineJoin = 'bevel';
  for (const { shapes, toScreen, large, bins, colors, wash } of left) {
    for (const [bin, indices] of groupBy(large, (index) => bins?.[index] ?? 0)) {
      const color = colors[bin]!;
      context.strokeStyle = cssColor(color);
      context.fillStyle = `rgb(${color.join(' ')} / ${shapes.graphicType === 'POINT' ? 0.8 : wash})`;
      for (const index of indices) {
        if (trace(context, shapes, index, toScreen)) context.fill();
        context.stroke();
      }
    }
  }
}

onMounted(() => {
  // In memory, since every picture starts as pixels.
  const context = canvas.value!.getContext('2d', { willReadFrequently: true })!;
  // Pointer events come once a frame, so this draws once a frame, and in the same one as the tissue.
  watchEffect(() => parts.value.length > 0 && draw(context));
});
</script>

<template>
  <canvas v-show="parts.length > 0" ref="canvas" />
</template>
