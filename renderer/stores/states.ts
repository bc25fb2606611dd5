// Applies presentation states to the viewports, and saves a viewport as one.
import { defineStore } from 'pinia';
import { watch } from 'vue';
import type { FileView } from '../../shared/api/views';
import { rangeOf } from '../../shared/collections';
import { InputError } from '../../shared/errors';
import type { Annotation, PresentationState, ShownFrame, StateFrame } from '../../shared/formats/gsps/model';
import {
  cornersOfBox,
  graphicsOf,
  orientationBetween,
  placeOf,
  pointOf,
  turnedSides,
} from '../../shared/formats/gsps/shapes';
import type { Box } from '../../shared/geometry/planes';
import { about, distinctMessages } from '../../shared/messages/message';
import { kindOf } from '../../shared/series/image-kind';
import { markupWords } from '../app/markup-text';
import { useConnection } from '../bridge/connection';
import { liesIn } from '../viewports/shown-markups';
import type { SliceView } from '../viewports/slice-view';
import { withoutMarkups } from '../viewports/state-annotations';
import { useLayout } from './layout';
import { useLinks } from './links';
import { useNotices } from './notices';
import { type AppliedState, FITTED, type Pane, type WindowChoice } from './pane';
import { usePanes } from './panes';
import { useRegionValues } from './region-values';
import { useSaving } from './saving';
import { useStudyList } from './study-list';
import { useViewer } from './viewer';

/** That of markups in the viewports. */
const MARKUP_COLOR = [182, 240, 140] as const;

export const useStates = defineStore('states', () => {
  const { bridge, mirror } = useConnection();
  const [panes, layout, links, studyList, notices] = [
    usePanes(),
    useLayout(),
    useLinks(),
    useStudyList(),
    useNotices(),
  ];
  const [regionValues, saving, viewer] = [useRegionValues(), useSaving(), useViewer()];

  const paneFor = ({ stackId }: PresentationState) =>
    [panes.active, ...panes.filled].find(
      ({ image, ownPlane }) => image.value?.id === stackId && ownPlane.value?.axis === 'frame',
    );

  /** What the state that was applied last says of each of its stacks, also of those that are not on show. */
  let inForce: readonly PresentationState[] = [];

  function fitArea(pane: Pane, state: Omit<AppliedState, 'area'>, { frameIndex, area }: StateFrame): void {
    const middle = [(area.left + area.right) / 2, (area.top + area.bottom) / 2] as const;
    pane.present({ state: { ...state, area } });
    links.frame(pane, { zoom: 1, centre: pointOf(pane.volume.value!.grid, frameIndex, middle) });
  }

  /** With any of a state's windows chosen, each image gets its own. */
  const windowOf = ({ frames }: PresentationState, frame: StateFrame) =>
    frame.window ?? frames.find((one) => one.window)?.window;

  function showAsStated(pane: Pane, state: PresentationState, frame: StateFrame): void {
    const [image, own] = [pane.image.value!, pane.ownPlane.value!];
    const { window: chosen, inverted, state: earlier } = pane.presentation.value;
    const wanted = turnedSides([image.stack.across, image.stack.down], state.orientation);
    links.tilt(pane, {});
    for (const other of panes.companionsOf(pane))
      other.present({ inverted: state.inverted !== image.inverted, ...(frame.window && { window: frame.window }) });
    const window = windowOf(state, frame) ?? chosen;
    pane.present({ ...orientationBetween([own.right, own.down], wanted), window, slab: undefined });
    fitArea(pane, { ...state, before: earlier?.before ?? { window: chosen, inverted } }, frame);
  }

  function present(pane: Pane, state: PresentationState): void {
    // A state for a whole series leaves the reader on the slice, unless it has something to show on another.
    const drawnOn = state.frames.filter(({ annotations }) => annotations.length > 0);
    const frames = drawnOn.length > 0 ? drawnOn : state.frames;
    const frame = frames.find((one) => one.frameIndex === pane.frameIndex.value) ?? frames[0]!;
    showAsStated(pane, state, frame);
    links.goToSlice(pane, frame.frameIndex);
  }

  /** The phases of a volume keep one look, so that they can be compared. Radiographs each have their own. */
  function followStack(pane: Pane, earlierWindow: WindowChoice): void {
    const [image, { state: earlierState, window }] = [pane.image.value, pane.presentation.value];
    if (!image || pane.ownPlane.value?.axis !== 'frame') return;
    const state = inForce.find(({ stackId, valuesKey }) => stackId === image.id && valuesKey === image.valuesKey);
    const frame = state?.frames.find(({ frameIndex }) => frameIndex === pane.frameIndex.value);
    if (earlierState && !image.placed) takeOff(pane);
    if (!state || !frame) return;
    if (!earlierState || !image.placed) return showAsStated(pane, state, frame);
    const isReaders = window === earlierWindow && !earlierState.frames.some((one) => one.window === window);
    const { area, before } = earlierState;
    pane.present({
      state: { ...state, area, before },
      window: isReaders ? window : (windowOf(state, frame) ?? window),
    });
  }

  for (const pane of panes.all) {
    const sources = [() => pane.image.value?.id, () => pane.presentation.value.window, pane.stateFrame] as const;
    watch(sources, ([id], [earlierId, earlierWindow]) => {
      if (id !== earlierId && pane.presentation.value.state?.stackId !== id) followStack(pane, earlierWindow);
      const [state, frame] = [pane.state.value, pane.stateFrame.value];
      if (state && frame && JSON.stringify(frame.area) !== JSON.stringify(state.area)) fitArea(pane, state, frame);
    });
  }

  async function apply({ handle }: FileView): Promise<void> {
    const states = await bridge.call('readState', { handle });
    inForce = [];
    const first = states.find(paneFor) ?? states[0]!;
    if (!paneFor(first)) await layout.show(first.stackId);
    if (!paneFor(first) && panes.active.image.value?.id === first.stackId)
      await layout.setView(panes.active, 'acquired');
    for (const state of [...states.filter((one) => one !== first), first]) {
      const pane = paneFor(state);
      if (!pane) continue;
      present(pane, state);
      panes.activate(pane);
    }
    for (const note of distinctMessages(states.flatMap(({ notes }) => notes))) notices.warn(about(first.name, note));
    inForce = states;
  }

  /** The window stays, as after any other choice of one. An inversion would pass for the images' own. */
  function takeOff(pane: Pane): void {
    const { state } = pane.presentation.value;
    if (!state) return;
    for (const other of panes.companionsOf(pane)) other.present({ inverted: state.before.inverted });
    pane.present(FITTED);
    links.frame(pane, FITTED);
  }

  function remove(pane: Pane): void {
    if (pane.presentation.value.state) inForce = [];
    takeOff(pane);
  }

  watch(
    () => viewer.resets,
    () => links.followersOf(panes.active).forEach(remove),
    { flush: 'sync' },
  );

  function annotationsIn(pane: Pane, view: SliceView): Annotation[] {
    const { volume, slice } = view;
    const { markups, findings } = mirror.document.value;
    const shown = markups.filter((markup) => markup.stackId === volume.image.id && liesIn(markup, view));
    const own = shown.map((markup): Annotation => {
      const graphics = graphicsOf(markup, volume.grid, slice);
      const name = findings.find(({ id }) => id === markup.findingId)?.label;
      const regionValue = regionValues.of(markup).find(({ stackId }) => stackId === volume.image.id);
      const ends = markup.shape === 'arrow' ? graphics[0]!.points.slice(1) : graphics.flatMap(({ points }) => points);
      const rightOf = (place: (typeof ends)[number]) => view.plane.project(pointOf(volume.grid, slice, place))[0];
      const anchor = ends.reduce((best, next) => (rightOf(next) > rightOf(best) ? next : best));
      const text = markupWords(markup, name, volume.image, regionValue).join('\n');
      return { graphics, labels: [{ text, anchor }], color: MARKUP_COLOR };
    });
    const stated = viewer.showsOverlays ? pane.stateFrame.value?.annotations : undefined;
    return [...withoutMarkups(stated ?? [], shown, view), ...own];
  }

  /** What is seen, in the image's pixels. */
  function areaIn({ volume: { grid }, plane, slice }: SliceView, seen: Box): Box {
    const places = cornersOfBox(seen).map((corner) => placeOf(grid, slice, plane.pointAt(corner, slice)));
    // Empty margins go from both sides alike, so that the middle of the view stays where it is.
    const trimmed = (axis: 0 | 1, size: number) => {
      const [low, high] = rangeOf(places.map((place) => place[axis]));
      const margin = Math.max(0, Math.min(-low, high - size));
      return [low + margin, high - margin] as const;
    };
    const [[left, right], [top, bottom]] = [trimmed(0, grid.stack.columns), trimmed(1, grid.stack.rows)];
    return { left, top, right, bottom };
  }

  function shownIn(pane: Pane): ShownFrame {
    const [volume, plane, slice] = [pane.volume.value!, pane.plane.value, pane.slice.value];
    if (plane?.axis !== 'frame' || pane.slab.value || volume.image.imageless) {
      throw new InputError(
        'a presentation state holds an image as it was acquired, not a reformat, a slab or 3D; save this view as PNG',
      );
    }
    if (volume.image.color)
      throw new InputError('a greyscale presentation state cannot hold colour images; save a PNG');
    const { center, width, curve } = pane.window.value;
    const { across, down } = volume.image.stack;
    const state = pane.stateFrame.value && pane.state.value;
    return {
      frameIndex: slice,
      window: { center, width, curve },
      inverted: volume.image.inverted !== pane.presentation.value.inverted,
      orientation: orientationBetween([across, down], [plane.right, plane.down]),
      area: areaIn({ volume, plane, slice }, pane.seenMm() ?? plane.bounds),
      shutter: state?.shutter,
      overlays: viewer.showsOverlays ? state?.overlays : undefined,
      showsImageOverlays: viewer.showsOverlays && pane.allowsImageOverlays.value,
      annotations: annotationsIn(pane, { volume, plane, slice }),
    };
  }

  async function save(): Promise<void> {
    const pane = panes.active;
    const [image, isFused] = [pane.image.value, pane.fusion.value !== undefined];
    if (!image || !kindOf(image).hasVoxels) return;
    const shown = shownIn(pane);
    if (!studyList.settings.saveFolder && !(await saving.chooseFolder())) return;
    const { folder } = await bridge.call('saveState', { stackId: image.id, valuesKey: image.valuesKey, shown });
    notices.tell(`Saved the view${isFused ? ', without the fused series,' : ''} to ${folder}`);
  }

  return { apply, remove, save };
});
