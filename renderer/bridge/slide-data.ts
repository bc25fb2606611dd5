// Fetches a slide's pictures, colour tables and shapes.
import { type ShallowRef, shallowRef } from 'vue';
import type { SlideFetch } from '../../shared/api/slides';
import { ROUTES } from '../../shared/api/transport';
import { getOrCreate } from '../../shared/collections';
import { InputError, messageOf } from '../../shared/errors';
import { unpackShapes } from '../../shared/formats/ann/packing';
import type { GraphicType } from '../../shared/slide/annotation-model';
import { changesColors } from '../../shared/slide/color-table';
import { VIEW_TILE } from '../../shared/slide/picture';
import { type BoxedShapes, withBoxes } from '../../shared/slide/shape-search';

export interface FetchedPicture {
  readonly pixels: ImageData;
  /** Why part of it is hatched. */
  readonly fault?: string;
}

async function fetchBytes(request: SlideFetch): Promise<ArrayBuffer> {
  const response = await fetch(`${ROUTES.slide}/${encodeURIComponent(JSON.stringify(request))}`);
  if (!response.ok) throw new InputError(await response.text());
  return response.arrayBuffer();
}

export async function fetchPicture(request: SlideFetch): Promise<FetchedPicture> {
  const [bytes, length] = [await fetchBytes(request), 4 * VIEW_TILE ** 2];
  return {
    pixels: new ImageData(new Uint8ClampedArray(bytes, 0, length), VIEW_TILE),
    fault: new TextDecoder().decode(bytes.slice(length)) || undefined,
  };
}

/** A canvas that stays in memory: these are written once, and read or copied often. */
export function contextOf(width: number, height: number): CanvasRenderingContext2D {
  return Object.assign(document.createElement('canvas'), { width, height }).getContext('2d', {
    willReadFrequently: true,
  })!;
}

/** Undefined if the optical path has no profile, or one that changes nothing. */
export async function fetchColorTable(stackId: string, channel: string): Promise<Uint8ClampedArray | undefined> {
  const png = await fetchBytes({ kind: 'colors', stackId, channel });
  if (png.byteLength === 0) return undefined;
  const chart = await createImageBitmap(new Blob([png], { type: 'image/png' }));
  const context = contextOf(chart.width, chart.height);
  context.drawImage(chart, 0, 0);
  const { data } = context.getImageData(0, 0, chart.width, chart.height);
  return changesColors(data) ? data : undefined;
}

/** Undefined while they load, and the reason if they cannot. */
type Arrival = BoxedShapes | string | undefined;

/** Each group's stored shapes are fetched once, and let go when nothing shows them. */
export class ShapePool {
  private readonly entries = new Map<string, ShallowRef<Arrival>>();

  get(key: string, graphicType: GraphicType): Arrival {
    return getOrCreate(this.entries, `${key} ${graphicType}`, () => {
      const arrival = shallowRef<Arrival>();
      void fetchBytes({ kind: 'shapes', key })
        .then((bytes) => withBoxes(graphicType, unpackShapes(new Uint8Array(bytes))))
        .catch(messageOf)
        .then((value) => (arrival.value = value));
      return arrival;
    }).value;
  }

  retain(keys: readonly string[]): void {
    for (const [name, { value }] of this.entries)
      if (typeof value === 'string' || !keys.some((key) => name.startsWith(key))) this.entries.delete(name);
  }
}
