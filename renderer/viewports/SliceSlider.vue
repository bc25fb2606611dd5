<script setup lang="ts">
// Not the study list's slider, whose update would take a quarter of each scroll step.
import { computed } from 'vue';
import { clamp } from '../../shared/collections';
import { useLinks } from '../stores/links';
import type { Pane } from '../stores/pane';
import type { SliceView } from './slice-view';

const THUMB_PIXELS = 26;
/** Downwards. */
const KEY_STEPS: Record<string, number | undefined> = { ArrowUp: -1, ArrowDown: 1, Home: -Infinity, End: Infinity };

const props = defineProps<{ pane: Pane; view: SliceView }>();
const links = useLinks();
const last = computed(() => props.view.plane.sliceCount - 1);
const startsAtTop = computed(() => props.view.plane.forward > 0 || !props.view.volume.image.placed);
/** Turns a slice's number into its place from the top, and back. */
const fromTop = (index: number) => (startsAtTop.value ? index : last.value - index);
const goTo = (place: number) => links.goToSlice(props.pane, fromTop(clamp(Math.round(place), 0, last.value)));

function follow({ type, button, pointerId, clientY, currentTarget }: PointerEvent): void {
  const track = currentTarget as HTMLElement;
  if (type === 'pointerdown' && button === 0) track.setPointerCapture(pointerId);
  if (!track.hasPointerCapture(pointerId)) return;
  const { top, height } = track.getBoundingClientRect();
  goTo((last.value * (clientY - top - THUMB_PIXELS / 2)) / (height - THUMB_PIXELS));
}

function step(event: KeyboardEvent): void {
  const by = KEY_STEPS[event.key];
  if (by === undefined || event.altKey) return;
  event.preventDefault();
  goTo(fromTop(props.view.slice) + by);
}
</script>

<template>
  <div class="slices" @pointerdown.prevent="follow" @pointermove="follow">
    <span
      class="thumb"
      role="slider"
      tabindex="0"
      aria-orientation="vertical"
      aria-valuemin="1"
      :aria-label="`${view.plane.name} slice`"
      :aria-valuemax="last + 1"
      :aria-valuenow="view.slice + 1"
      :style="`height: ${THUMB_PIXELS}px; translate: 0 calc(${fromTop(view.slice) / last} * (100cqh - 100%))`"
      @keydown="step"
    />
  </div>
</template>

<style scoped>
.slices {
  position: absolute;
  inset: 2px 0 2px auto;
  width: 12px;
  container-type: size;
  cursor: ns-resize;
}
.slices:hover {
  background: #ffffff14;
}
.thumb {
  position: absolute;
  right: 3px;
  width: 5px;
  border-radius: 3px;
  background: #6c7785;
}
.thumb:focus-visible {
  outline-offset: 1px;
}
</style>
