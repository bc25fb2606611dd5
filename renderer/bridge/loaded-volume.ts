// The stored values of one stack, fetched in slabs from the slice on show outwards.
import { ref, shallowRef } from 'vue';
import { MAX_SLAB_FRAMES } from '../../shared/api/contract';
import { decodeSlab, type SlabFrame } from '../../shared/api/slab';
import { ROUTES } from '../../shared/api/transport';
import { clamp } from '../../shared/collections';
import { messageOf } from '../../shared/errors';
import { type ViewPlane, viewPlanesOf } from '../../shared/geometry/planes';
import type { FrameValues } from '../../shared/geometry/reslice';
import { type Grid, gridOf, type Stack } from '../../shared/geometry/stack';
import type { Mask } from '../../shared/mask/plane';
import { frameValues } from '../../shared/rescale';
import { scalarsFrom } from '../../shared/scalars';
import { colorChannels } from '../../shared/series/color';
import { type ImageKind, kindOf } from '../../shared/series/image-kind';
import type { ImageStack } from '../../shared/series/image-stack';
import { slidePlaneOf } from '../../shared/slide/plane';

const PLANES_OF: Record<ImageKind['name'], (stack: Stack) => readonly ViewPlane[]> = {
  voxels: viewPlanesOf,
  slide: (stack) => [slidePlaneOf(stack)],
};

const SLAB_PIXELS = 2 ** 22;
const PARALLEL_SLABS = 3;
/** Reformatted views redraw as frames arrive, and doing so more often would slow the loading. */
const ANNOUNCE_INTERVAL_MS = 1000;

export class LoadedVolume {
  readonly grid: Grid;
  /** Images without a position, and single slices, have only their own plane. */
  readonly planes: readonly ViewPlane[];
  /** How many frames have arrived or failed. It lags while loading. */
  readonly settledCount = ref(0);
  /** Why frames could not be read, by index. */
  readonly faults = shallowRef<ReadonlyMap<number, string>>(new Map());
  /** The pixels that the files' overlay planes set. */
  readonly overlays = shallowRef<Mask>(new Map());
  private readonly channels: (FrameValues[] | undefined)[] = [];
  private readonly frames: (FrameValues | undefined)[] = [];
  private readonly unrequested: Set<number>;
  private readonly arriving = new Map<number, Promise<void>>();
  private isCancelled = false;
  private isLoadingRest = false;
  private focus = 0;
  private settled = 0;
  private announcedAt = 0;

  constructor(readonly image: ImageStack) {
    this.grid = gridOf(image.stack);
    const { name, hasVoxels } = kindOf(image);
    this.planes = PLANES_OF[name](image.stack).slice(0, image.placed && this.grid.frameCount > 1 ? 3 : 1);
    this.unrequested = new Set(hasVoxels ? image.frames.keys() : []);
    this.settled = image.frames.length - this.unrequested.size;
  }

  readonly frame = (frameIndex: number): FrameValues | undefined => this.frames[frameIndex];

  /** Red, green and blue, if the frame has colours. */
  colors(frameIndex: number): FrameValues[] | undefined {
    return this.channels[frameIndex];
  }

  get isComplete(): boolean {
    return this.settledCount.value === this.grid.frameCount;
  }

  /** Frames near this one are fetched next. */
  prefer(frameIndex: number): void {
    this.focus = frameIndex;
  }

  /** Resolves when these frames have arrived or failed. */
  async load(frameIndices: readonly number[]): Promise<void> {
    for (let from = 0; from < frameIndices.length && !this.isCancelled; from += this.perSlab) {
      const some = frameIndices.slice(from, from + this.perSlab);
      const missing = some.filter((index) => this.unrequested.has(index));
      if (missing.length > 0) void this.request(missing);
      await Promise.all(some.flatMap((index) => this.arriving.get(index) ?? []));
    }
    this.settledCount.value = this.settled;
  }

  async loadRest(): Promise<void> {
    if (this.isLoadingRest) return;
    this.isLoadingRest = true;
    const byDistance = (a: number, b: number) => Math.abs(a - this.focus) - Math.abs(b - this.focus);
    const drain = async () => {
      while (this.unrequested.size > 0 && !this.isCancelled) {
        await this.request([...this.unrequested].sort(byDistance).slice(0, this.perSlab));
      }
    };
    await Promise.all(Array.from({ length: PARALLEL_SLABS }, drain));
  }

  cancel(): void {
    this.isCancelled = true;
  }

  private get perSlab(): number {
    const { rows, columns } = this.image.stack;
    return clamp(Math.floor(SLAB_PIXELS / (rows * columns)), 1, MAX_SLAB_FRAMES);
  }

  private request(indices: number[]): Promise<void> {
    const arrival = this.receive(indices);
    for (const index of indices) {
      this.unrequested.delete(index);
      this.arriving.set(index, arrival);
    }
    return arrival;
  }

  private async receive(indices: number[]): Promise<void> {
    const slab = await this.fetchSlab(indices).catch((error: unknown) =>
      indices.map((frameIndex): SlabFrame => ({ frameIndex, fault: messageOf(error) })),
    );
    if (this.isCancelled) return;
    for (const frame of slab) this.keep(frame);
    this.settled += slab.length;
    const isDue = performance.now() - this.announcedAt > ANNOUNCE_INTERVAL_MS;
    if (isDue || indices.includes(this.focus) || this.settled === this.grid.frameCount) {
      this.announcedAt = performance.now();
      this.settledCount.value = this.settled;
    }
  }

  private keep(frame: SlabFrame): void {
    const { frameIndex } = frame;
    if ('fault' in frame) {
      this.faults.value = new Map(this.faults.value).set(frameIndex, frame.fault);
      return;
    }
    const { bytes, type, rgb, overlay } = frame;
    // A view would keep the slab's interleaved colours alive beside their channels.
    const stored = scalarsFrom(rgb ? bytes.slice() : bytes, type);
    this.frames[frameIndex] = frameValues(stored, this.image.frames[frameIndex]!);
    if (rgb) this.channels[frameIndex] = colorChannels(rgb);
    if (overlay) this.overlays.value = new Map(this.overlays.value).set(frameIndex, overlay);
  }

  private async fetchSlab(frameIndices: number[]): Promise<SlabFrame[]> {
    const response = await fetch(`${ROUTES.slab}/${this.image.id}/${frameIndices.join()}`);
    if (!response.ok) throw new Error(await response.text());
    return decodeSlab(new Uint8Array(await response.arrayBuffer()));
  }
}
