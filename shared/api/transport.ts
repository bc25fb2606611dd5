// The names that the renderer and the two shells agree on.
import type { Answer, Event } from './contract';
import type { Place } from './views';

export const CHANNELS = {
  call: 'voxmark:call',
  event: 'voxmark:event',
  drop: 'voxmark:drop',
} as const;

/** Voxels go by `fetch` in both shells, from slab/<stack id>/<frame indices>; slides from slide/<JSON>. */
export const ROUTES = {
  slab: 'slab',
  slide: 'slide',
  call: 'call',
  events: 'events',
  drop: 'drop',
  notices: 'notices',
} as const;

/** What the preload script puts on the page as `window.voxmark`. */
export interface PreloadApi<DroppedFile> {
  call(method: string, request: unknown): Promise<Answer>;
  listen(listener: (event: Event) => void): void;
  placesOf(files: DroppedFile[]): Promise<Place[]>;
}
