<script setup lang="ts">
// The tiled SEGs that can lie over the slide.
import { computed } from 'vue';
import type { SlideImage } from '../../../shared/slide/slide';
import { cssColor } from '../../app/format';
import { type Overlay, useSlides } from '../../stores/slides';
import { useStudyList } from '../../stores/study-list';
import WarningList from '../WarningList.vue';

const props = defineProps<{ image: SlideImage }>();
const [slides, studyList] = [useSlides(), useStudyList()];
const rows = computed(() =>
  (studyList.listings.get(props.image.id)?.study.otherResults ?? [])
    .filter(({ slideIds }) => slideIds?.includes(props.image.id))
    .map((result) => {
      const shown = slides.overlaysOn(props.image.id).find((one) => one.resultId === result.id);
      return { result, shown, elsewhere: shown && slides.elsewhere(props.image, shown.belongings) };
    }),
);
const change = ({ resultId }: Overlay, changes?: Partial<Overlay>) =>
  slides.changeOverlay(props.image.id, resultId, changes);

function toggleSegment(overlay: Overlay, number: number): void {
  const { hidden } = overlay;
  change(overlay, { hidden: hidden.includes(number) ? hidden.filter((one) => one !== number) : [...hidden, number] });
}
</script>

<template>
  <template v-if="rows.length > 0">
    <header class="row"><h2 class="heading">Segmentations</h2></header>
    <ul aria-label="Segmentations">
      <li v-for="{ result, shown, elsewhere } in rows" :key="result.id" class="note">
        <label class="row check">
          <input type="checkbox" :checked="!!shown" @change="shown ? change(shown) : slides.showOverlay(result)" />
          <span class="clipped">{{ result.description || 'No description' }}</span>
        </label>
        <div v-if="shown" class="segments">
          <WarningList :warnings="shown.warnings" />
          <button v-if="elsewhere" class="choice link clipped" @click="elsewhere.goThere">
            Go to its focal plane and light path
          </button>
          <label class="row setting check">
            <span class="quiet">Opacity</span>
            <input
              type="range"
              min="0.1"
              max="1"
              step="0.05"
              :value="shown.opacity"
              @input="change(shown, { opacity: ($event.target as HTMLInputElement).valueAsNumber })"
            />
          </label>
          <label v-for="{ number, label, color, isEmpty } in shown.segments" :key="number" class="row check">
            <input type="checkbox" :checked="!shown.hidden.includes(number)" @change="toggleSegment(shown, number)" />
            <span class="clipped grows">{{ label }}</span>
            <span v-if="isEmpty" class="quiet">Empty</span>
            <span class="tint" :style="{ background: cssColor(color) }" />
          </label>
        </div>
      </li>
    </ul>
  </template>
</template>

<style scoped>
.segments {
  max-height: 220px;
  padding-left: 21px;
  overflow-y: auto;
}
</style>
