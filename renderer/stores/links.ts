// Keeps the viewports in step: their position, zoom and pan, and oblique planes.
import { defineStore } from 'pinia';
import { ref, shallowRef } from 'vue';
import { clamp } from '../../shared/collections';
import { areParallel, type Tilts } from '../../shared/geometry/turning';
import type { Vec3 } from '../../shared/geometry/vector';
import { areAligned, canLink, matched, type Position, positionIn } from '../../shared/layout/spaces';
import { type Landmarks, spaceOf } from '../../shared/series/relation';
import { useConnection } from '../bridge/connection';
import type { Pane, Presentation } from './pane';
import { usePanes } from './panes';

const positionOf = (pane: Pane, point = pane.cursor.value): Position => ({ image: pane.image.value!, point });
export const inOneSpace = (a: Pane, b: Pane): boolean => spaceOf(a.image.value!) === spaceOf(b.image.value!);

export const useLinks = defineStore('links', () => {
  const { bridge } = useConnection();
  const panes = usePanes();
  const isOn = ref(true);
  /** Of the stacks on show. The services keep the links that the reader has made. */
  const landmarks = shallowRef<Landmarks>(new Map());

  /** The views of one stack stay together even when the link is off. */
  const follows = (a: Pane, b: Pane) =>
    a.volume.value === b.volume.value || (isOn.value && canLink(a.image.value!, b.image.value!));
  const followersOf = (pane: Pane) => (pane.stack.value ? panes.filled.filter((other) => follows(pane, other)) : []);
  const samePlace = (from: Pane, point: Vec3, to: Pane) =>
    positionIn(to.image.value!, positionOf(from, point), landmarks.value);
  const isAligned = (a: Pane, b: Pane) => areAligned(a.image.value!, b.image.value!, landmarks.value);

  function moveCursor(pane: Pane, point: Vec3): void {
    for (const other of followersOf(pane)) other.cursor.value = samePlace(pane, point, other);
  }

  function reveal(pane: Pane, point: Vec3): void {
    moveCursor(pane, point);
    for (const other of followersOf(pane)) other.revealed.value = [...other.cursor.value];
  }

  /** Takes a point of one viewport and a point of another as the same place. */
  function match(fixed: Pane, fixedPoint: Vec3, moved: Pane, movedPoint: Vec3): void {
    const pair = [positionOf(fixed, fixedPoint), positionOf(moved, movedPoint)] as const;
    landmarks.value = matched(landmarks.value, ...pair);
    if (inOneSpace(fixed, moved)) return;
    void bridge.call('linkStacks', { positions: pair.map(({ image, point }) => ({ stackId: image.id, point })) });
  }

  /** A viewport of another space, against which this one can be shifted. */
  const partnerOf = (pane: Pane) =>
    panes.filled.find((other) => !inOneSpace(pane, other) && canLink(pane.image.value!, other.image.value!));

  /** With `alone`, viewports that are linked by hand stay where they are, so that the offset to them changes. */
  function goToSlice(pane: Pane, slice: number, alone = false, plane = pane.plane.value): void {
    if (!plane) return;
    const point = plane.onSlice(pane.cursor.value, clamp(slice, 0, plane.sliceCount - 1));
    const partner = alone && isOn.value && partnerOf(pane);
    if (partner) match(partner, partner.cursor.value, pane, point);
    moveCursor(pane, point);
  }

  /** A positive step is a scroll downwards. */
  function stepSlice(pane: Pane, step: number, alone = false, plane = pane.plane.value): void {
    if (!plane) return;
    goToSlice(
      pane,
      plane.sliceAt(pane.cursor.value) + step * (pane.image.value!.placed ? plane.forward : 1),
      alone,
      plane,
    );
  }

  /** The pane and those that show the same view of the patient, in the order of the layout. */
  function framedWith(pane: Pane): Pane[] {
    const plane = pane.plane.value;
    return followersOf(pane).filter((other) => plane && other.plane.value && areParallel(plane, other.plane.value));
  }

  function frame(pane: Pane, { zoom, centre }: Pick<Presentation, 'zoom' | 'centre'>): void {
    for (const other of framedWith(pane)) other.present({ zoom, centre: centre && samePlace(pane, centre, other) });
  }

  function tilt(pane: Pane, tilts: Tilts): void {
    for (const other of panes.filled) if (inOneSpace(pane, other)) other.tilts.value = tilts;
  }

  /** When the link comes back, series in other frames of reference are taken to correspond as they stand. */
  function toggle(): void {
    isOn.value = !isOn.value;
    const { active } = panes;
    if (!isOn.value) return;
    for (const other of followersOf(active)) match(active, active.cursor.value, other, other.cursor.value);
    moveCursor(active, active.cursor.value);
    frame(active, active.presentation.value);
  }

  return {
    ...{ isOn, landmarks, followersOf, framedWith, partnerOf, isAligned },
    ...{ moveCursor, reveal, match, goToSlice, stepSlice, frame, tilt, toggle },
  };
});
