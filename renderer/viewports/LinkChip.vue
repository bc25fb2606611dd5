<script setup lang="ts">
// Says how a viewport is tied to one of another study or frame of reference, and shifts it against that one.
import { Link2, Link2Off, Minus, Plus } from '@lucide/vue';
import { computed } from 'vue';
import { dot } from '../../shared/geometry/vector';
import { shiftBetween } from '../../shared/layout/spaces';
import { useLinks } from '../stores/links';
import type { Pane } from '../stores/pane';
import { usePanes } from '../stores/panes';

const props = defineProps<{ pane: Pane }>();
const [panes, links] = [usePanes(), useLinks()];

const link = computed(() => {
  const { pane } = props;
  const [plane, image] = [pane.plane.value, pane.image.value];
  if (!plane || !image?.placed || !panes.showsSeveralStacks) return undefined;
  if (!links.isOn) return { text: 'Not linked' };
  const partner = links.partnerOf(pane);
  if (!partner) return undefined;
  if (links.isAligned(pane, partner)) return { text: 'Linked by position', canShift: true };
  const shift = shiftBetween(links.landmarks, partner.image.value!, image);
  const offsetMm = Math.round(10 * dot(shift, plane.normal)) / 10;
  const offset = `${offsetMm < 0 ? '−' : '+'}${Math.abs(offsetMm).toFixed(1)} mm`;
  return { text: `Manual link ${offset}`, canShift: true, isManual: true };
});

const shift = (step: number) => links.goToSlice(props.pane, props.pane.slice.value + step, true);
</script>

<template>
  <span v-if="link" class="chip linking" :class="{ 'warning-text': link.isManual }">
    <button :aria-label="links.isOn ? 'Switch the link off' : 'Link from here'" @click="links.toggle()">
      <component :is="links.isOn ? Link2 : Link2Off" :size="13" />
    </button>
    {{ link.text }}
    <template v-if="link.canShift">
      <button aria-label="Lower the offset" title="Or scroll with Alt" @click="shift(-1)"><Minus :size="13" /></button>
      <button aria-label="Raise the offset" title="Or scroll with Alt" @click="shift(1)"><Plus :size="13" /></button>
    </template>
  </span>
</template>
