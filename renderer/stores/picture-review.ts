// The reader's decisions on the pictures that a de-identified export would leave behind.
import { defineStore } from 'pinia';
import { computed, reactive, shallowRef } from 'vue';
import type { PictureGroup, Rectangle } from '../../shared/api/share';
import { groupBy } from '../../shared/collections';

export const sizeOf = ({ columns, rows }: PictureGroup): string => `${columns} × ${rows}`;

export const usePictureReview = defineStore('picture-review', () => {
  const groups = shallowRef<readonly PictureGroup[]>([]);
  /** Indices into `groups`. Each series is included by itself, since two of one size can have their text in other places. */
  const included = reactive(new Set<number>());
  const rectanglesBySize = reactive(new Map<string, readonly Rectangle[]>());

  const rectanglesOf = (group: PictureGroup) => rectanglesBySize.get(sizeOf(group)) ?? [];

  function setRectangles(group: PictureGroup, rectangles: readonly Rectangle[]): void {
    // What was included for the sake of its rectangles must not leave without them.
    if (rectangles.length === 0) includeSize(group, false);
    rectanglesBySize.set(sizeOf(group), rectangles);
  }

  function include(index: number, isIncluded: boolean): void {
    if (isIncluded) included.add(index);
    else included.delete(index);
  }

  function includeSize(group: PictureGroup, isIncluded: boolean): void {
    groups.value.forEach((one, index) => sizeOf(one) === sizeOf(group) && include(index, isIncluded));
  }

  function start(found: readonly PictureGroup[] = []): void {
    groups.value = found;
    included.clear();
    rectanglesBySize.clear();
  }

  const decisions = computed(() => {
    const chosen = groups.value.filter((_, index) => included.has(index));
    const sizes = [...groupBy(chosen, sizeOf).values()].map((ofSize) => ({
      columns: ofSize[0].columns,
      rows: ofSize[0].rows,
      rectangles: rectanglesOf(ofSize[0]).map((rectangle) => ({ ...rectangle })),
      files: ofSize.flatMap(({ files }) => files.map(({ file }) => file)),
    }));
    return {
      cleared: sizes.flatMap(({ rectangles, files }) => (rectangles.length === 0 ? files : [])),
      blackOut: sizes.filter(({ rectangles }) => rectangles.length > 0),
    };
  });

  return { groups, included, decisions, rectanglesOf, setRectangles, include, includeSize, start };
});
