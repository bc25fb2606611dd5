import type { Answer, Event } from '../../shared/api/contract';
import type { Place } from '../../shared/api/views';

export interface DropOptions {
  readonly signal: AbortSignal;
  readonly onProgress: (done: number, total: number) => void;
}

/** How calls, events and dropped files reach the services through one shell. */
export interface Transport {
  readonly shell: 'electron' | 'browser';
  call(method: string, request: unknown): Promise<Answer>;
  listen(listener: (event: Event) => void): void;
  /** Must be called within the drop event, after which the transfer is emptied. */
  placesOf(transfer: DataTransfer, options: DropOptions): Promise<Place[]>;
}
