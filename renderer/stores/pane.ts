// The state of one viewport. It knows nothing of the others: the links store keeps them in step.
import { computed, markRaw, shallowRef } from 'vue';
import { linearVoi, type Voi } from '../../shared/dicom/image/voi';
import type { PresentationState } from '../../shared/formats/gsps/model';
import type { Box, Orientation, PlaneName } from '../../shared/geometry/planes';
import type { Slab } from '../../shared/geometry/slab';
import type { Tilts } from '../../shared/geometry/turning';
import type { Vec3 } from '../../shared/geometry/vector';
import type { ViewChoice } from '../../shared/layout/cells';
import type { FusionLook } from '../../shared/layout/fusion';
import { FIRST_RENDERING, presetsFor, type Rendering } from '../../shared/layout/rendering';
import { isUptake, WINDOW_PRESETS } from '../../shared/series/display-window';
import type { LoadedVolume } from '../bridge/loaded-volume';
import type { Listing } from './study-list';

export type ViewName = PlaneName | '3d';

/** A window, or the number of one of those that each image brings, which then changes from slice to slice. */
export type WindowChoice = Voi | number;

export interface OpenStack {
  /** Kept from when the stack was opened, so that its images never show without their patient's name. */
  readonly listing: Listing;
  readonly volume: LoadedVolume;
  readonly firstWindow: Voi;
}

/** How a viewport shows its stack. Plain data, to be read from `presentation` and set by `present`. */
export interface Presentation extends Orientation {
  readonly window: WindowChoice;
  /** On top of what the images themselves ask for. */
  readonly inverted: boolean;
  /** Relative to the fitted view, so that it survives a change of size. */
  readonly zoom: number;
  /** The point in the middle of the viewport, once it has been panned. */
  readonly centre?: Vec3;
  /** Each pixel is a square of its own value, and is not blended with its neighbours. */
  readonly pixelated: boolean;
  readonly slab?: Slab;
  readonly state?: AppliedState;
}

export interface AppliedState extends PresentationState {
  /** The part of the image, in pixels, that fills the viewport at a zoom of 1. */
  readonly area: Box;
  /** How the viewport showed its images until then, which holds for those that the state leaves alone. */
  readonly before: Pick<Presentation, 'window' | 'inverted'>;
}

export interface Fusion extends FusionLook {
  readonly stack: OpenStack;
}

export const ANY_WINDOW = linearVoi(WINDOW_PRESETS[0]);
export const FITTED = { zoom: 1, centre: undefined, quarterTurns: 0, flipped: false, state: undefined };
export const FROM_THE_FRONT = { turn: 0, tip: 0 };
export const PLAIN: Presentation = { ...FITTED, window: ANY_WINDOW, inverted: false, pixelated: false };

/** A volume keeps one window, or its three planes would flicker as one of them is scrolled. */
export function firstChoiceOf({ volume: { image }, firstWindow }: OpenStack): WindowChoice {
  return image.placed || image.color ? firstWindow : 0;
}

export class Pane {
  readonly stack = shallowRef<OpenStack>();
  readonly choice = shallowRef<ViewChoice>('acquired');
  readonly fusion = shallowRef<Fusion>();
  readonly presentation = shallowRef(PLAIN);
  /** The slice on show is the one nearest to this point. A link may put it outside the stack. */
  readonly cursor = shallowRef<Vec3>([0, 0, 0]);
  /** If the viewport is zoomed in elsewhere, it moves to this point. */
  readonly revealed = shallowRef<Vec3>();
  readonly tilts = shallowRef<Tilts>({});
  readonly rendering = shallowRef(FIRST_RENDERING);
  /** From where the 3D view looks, in radians. */
  readonly angles = shallowRef(FROM_THE_FRONT);
  private camera?: { seenMm(): Box };

  readonly volume = computed(() => this.stack.value?.volume);
  readonly image = computed(() => this.volume.value?.image);
  readonly slab = computed(() => this.presentation.value.slab);
  readonly is3d = computed(() => this.choice.value === '3d' && this.volume.value?.planes.length === 3);
  readonly canTurn = computed(() => this.choice.value !== 'acquired' && this.volume.value?.planes.length === 3);
  readonly presetId = computed(() => {
    const suitable = this.image.value ? presetsFor(this.image.value) : [];
    return suitable.find((id) => id === this.rendering.value.presetId) ?? suitable[0];
  });

  /** Before it is tilted, turned or mirrored. */
  readonly ownPlane = computed(() => {
    const planes = this.is3d.value ? undefined : this.volume.value?.planes;
    return planes?.find(({ name }) => name === this.choice.value) ?? planes?.[0];
  });
  readonly viewName = computed((): ViewName => this.ownPlane.value?.name ?? '3d');
  private readonly tilt = computed(() =>
    this.canTurn.value && this.ownPlane.value ? this.tilts.value[this.ownPlane.value.name] : undefined,
  );
  private readonly quarterTurns = computed(() => this.presentation.value.quarterTurns);
  private readonly flipped = computed(() => this.presentation.value.flipped);
  readonly plane = computed(() => {
    const [own, tilt] = [this.ownPlane.value, this.tilt.value];
    const orientation = { quarterTurns: this.quarterTurns.value, flipped: this.flipped.value };
    return (tilt ? own?.tilted(tilt) : own)?.oriented(orientation);
  });
  /** The fused PET or SPECT, if its colours are in view. Its values are then the ones that the reader is looking at. */
  readonly uptake = computed(() => {
    const { stack, shift, isManual, opacity } = this.fusion.value ?? {};
    return stack && shift && !isManual && opacity && isUptake(stack.volume.image) ? stack : undefined;
  });
  /** That series' own plane which runs as this viewport's does. */
  readonly uptakePlane = computed(() => {
    const planes = this.uptake.value?.volume.planes;
    const own = planes?.find(({ name }) => name === this.ownPlane.value?.name) ?? planes?.[0];
    const orientation = { quarterTurns: this.quarterTurns.value, flipped: this.flipped.value };
    return (this.tilt.value ? own?.tilted(this.tilt.value) : own)?.oriented(orientation);
  });
  readonly slice = computed(() => this.plane.value?.sliceAt(this.cursor.value) ?? 0);

  readonly frameIndex = computed(() => this.volume.value?.planes[0]!.sliceAt(this.cursor.value) ?? 0);
  /** A presentation state holds only for the images that it names, as they were acquired. */
  readonly state = computed(() => {
    const { state, slab } = this.presentation.value;
    return state && state.stackId === this.image.value?.id && this.plane.value?.axis === 'frame' && !slab
      ? state
      : undefined;
  });
  readonly stateFrame = computed(() =>
    this.state.value?.frames.find((one) => one.frameIndex === this.frameIndex.value),
  );
  /** A state hides them unless it asks for them (PS3.3 C.11.7). */
  readonly allowsImageOverlays = computed(() => !this.stateFrame.value || this.state.value!.showsImageOverlays);
  readonly ownWindows = computed(() => this.image.value?.frames[this.frameIndex.value]?.vois ?? []);
  readonly window = computed(() => {
    const [state, frame] = [this.state.value, this.stateFrame.value];
    let choice = this.presentation.value.window;
    // Until the reader takes another, a state's window changes from image to image as the state says.
    if (frame && state!.frames.some(({ window }) => window === choice)) choice = frame.window ?? state!.before.window;
    if (typeof choice !== 'number') return choice;
    return this.ownWindows.value[choice] ?? this.stack.value?.firstWindow ?? ANY_WINDOW;
  });

  constructor(readonly index: number) {
    markRaw(this);
  }

  /** The viewport alone knows its size. */
  seeThrough(camera: { seenMm(): Box }): void {
    this.camera = camera;
  }

  /** The part of the plane that is on the screen. */
  seenMm(): Box | undefined {
    return this.camera?.seenMm();
  }

  blend(changes: Partial<FusionLook>): void {
    this.fusion.value &&= { ...this.fusion.value, ...changes };
  }

  render(changes: Partial<Rendering>): void {
    this.rendering.value = { ...this.rendering.value, ...changes };
  }

  /** The 3D view faces the front again, still and whole. Its preset stays. */
  resetRendering(): void {
    this.rendering.value = { ...FIRST_RENDERING, presetId: this.rendering.value.presetId };
    this.angles.value = { ...FROM_THE_FRONT };
  }

  present(changes: Partial<Presentation>): void {
    this.presentation.value = { ...this.presentation.value, ...changes };
  }
}
