<script setup lang="ts">
// Shows the pictures that would stay behind, for the reader to clear them or to black out their text.
import { ChevronLeft, ChevronRight, X } from '@lucide/vue';
import { computed, ref, watch } from 'vue';
import type { PictureGroup, Rectangle } from '../../../shared/api/share';
import { clamp } from '../../../shared/collections';
import { countOf } from '../../../shared/words';
import { sizeOf, usePictureReview } from '../../stores/picture-review';
import PictureCanvas from './PictureCanvas.vue';

const MEASURES = { x: 'Left', y: 'Top', width: 'Width', height: 'Height' } as const;

const review = usePictureReview();
const groupIndex = ref(0);
const fileIndex = ref(0);
const frameIndex = ref(0);
const isEnlarged = ref(false);
const group = computed(() => review.groups[groupIndex.value]!);
const file = computed(() => group.value.files[fileIndex.value]!);
const rectangles = computed(() => review.rectanglesOf(group.value));
const seriesOfSize = computed(() => review.groups.filter((one) => sizeOf(one) === sizeOf(group.value)).length);

watch(groupIndex, () => (fileIndex.value = 0), { flush: 'sync' });
// A series is first seen whole, so that no text lies out of view.
watch(groupIndex, () => (isEnlarged.value = false));
watch([groupIndex, fileIndex], () => (frameIndex.value = 0), { flush: 'sync' });

function fateOf(one: PictureGroup, index: number): string {
  if (!review.included.has(index)) return 'Stays behind';
  return review.rectanglesOf(one).length > 0 ? 'Included, blacked out' : 'Included as it is';
}

function add(rectangle: Rectangle): void {
  review.setRectangles(group.value, [...rectangles.value, rectangle]);
  review.include(groupIndex.value, true);
}

const addBand = () => add({ x: 0, y: 0, width: group.value.columns, height: Math.ceil(group.value.rows / 10) });
const remove = (index: number) =>
  review.setRectangles(
    group.value,
    rectangles.value.filter((_, at) => at !== index),
  );

function change(index: number, measure: keyof Rectangle, input: HTMLInputElement): void {
  const { columns, rows } = group.value;
  const before = rectangles.value[index]!;
  const typed = {
    ...before,
    [measure]: Number.isNaN(input.valueAsNumber) ? before[measure] : Math.round(input.valueAsNumber),
  };
  const x = clamp(typed.x, 0, columns - 1);
  const y = clamp(typed.y, 0, rows - 1);
  const changed = { x, y, width: clamp(typed.width, 1, columns - x), height: clamp(typed.height, 1, rows - y) };
  input.value = String(changed[measure]);
  review.setRectangles(
    group.value,
    rectangles.value.map((one, at) => (at === index ? changed : one)),
  );
}
</script>

<template>
  <div class="review">
    <ul class="series" aria-label="Series with pictures">
      <li v-for="(one, index) in review.groups" :key="index">
        <button class="choice stacked" :aria-current="index === groupIndex" @click="groupIndex = index">
          <strong>{{ one.series }}</strong>
          <span class="quiet">{{ countOf(one.files.length, 'picture') }} of {{ sizeOf(one) }}</span>
          <span :class="review.included.has(index) ? 'included' : 'held'">{{ fateOf(one, index) }}</span>
        </button>
      </li>
    </ul>
    <div class="stacked viewer">
      <PictureCanvas
        :key="groupIndex"
        :file="file.file"
        :frame-index
        :columns="group.columns"
        :rows="group.rows"
        :rectangles
        :is-enlarged
        @draw="add"
      />
      <div class="row steps">
        <button class="button" aria-label="Previous picture" :disabled="fileIndex === 0" @click="fileIndex--">
          <ChevronLeft :size="15" />
        </button>
        <span role="status">Picture {{ fileIndex + 1 }} of {{ group.files.length }}</span>
        <button
          class="button"
          aria-label="Next picture"
          :disabled="fileIndex === group.files.length - 1"
          @click="fileIndex++"
        >
          <ChevronRight :size="15" />
        </button>
        <label class="row grows frames">
          <template v-if="file.frameCount > 1">
            Frame {{ frameIndex + 1 }} of {{ file.frameCount }}
            <input v-model.number="frameIndex" class="grows" type="range" min="0" :max="file.frameCount - 1" />
          </template>
        </label>
        <label class="row"><input v-model="isEnlarged" type="checkbox" />Enlarge</label>
      </div>
    </div>
    <div class="decision">
      <p class="reason">{{ group.reason }}.</p>
      <p class="quiet">Look at every picture for names, IDs, dates and hospitals. Drag over any that you find.</p>
      <label class="row confirmation">
        <input
          type="checkbox"
          :checked="review.included.has(groupIndex)"
          @change="review.include(groupIndex, ($event.target as HTMLInputElement).checked)"
        />
        Include this series: nothing that identifies is left in view
      </label>
      <button v-if="seriesOfSize > 1" class="link" @click="review.includeSize(group, true)">
        Include all {{ seriesOfSize }} series of this size
      </button>
      <h3 class="heading">Black out in all of {{ sizeOf(group) }}</h3>
      <table v-if="rectangles.length > 0">
        <thead>
          <tr>
            <th v-for="label in MEASURES" :key="label" class="quiet">{{ label }}</th>
            <td />
          </tr>
        </thead>
        <tbody>
          <tr v-for="(rectangle, index) in rectangles" :key="index">
            <td v-for="(label, measure) in MEASURES" :key="measure">
              <input
                class="field"
                type="number"
                :aria-label="`${label} of rectangle ${index + 1}`"
                :value="rectangle[measure]"
                @change="change(index, measure, $event.target as HTMLInputElement)"
              />
            </td>
            <td>
              <button :aria-label="`Remove rectangle ${index + 1}`" class="remove" @click="remove(index)">
                <X :size="14" />
              </button>
            </td>
          </tr>
        </tbody>
      </table>
      <button class="link" @click="addBand">Add a rectangle</button>
    </div>
  </div>
</template>

<style scoped>
.review {
  display: grid;
  grid-template-columns: 190px minmax(0, 1fr) 250px;
  gap: 14px;
  height: calc(92vh - 160px);
}
.series,
.decision {
  min-height: 0;
  overflow-y: auto;
}
.held {
  color: var(--warning);
}
.included {
  color: var(--coronal);
}
.viewer {
  gap: 8px;
}
.steps {
  white-space: nowrap;
}
.frames {
  margin: 0 12px;
}
.decision {
  display: grid;
  align-content: start;
  justify-items: start;
  gap: 10px;
}
.reason::first-letter {
  text-transform: uppercase;
}
.confirmation {
  align-items: baseline;
}
.heading {
  margin-top: 8px;
}
th {
  font-weight: 400;
  text-align: left;
}
td .field {
  padding: 0 6px;
}
td .field::-webkit-inner-spin-button {
  display: none;
}
.remove {
  display: grid;
  place-items: center;
  width: 24px;
  height: 28px;
}
</style>
