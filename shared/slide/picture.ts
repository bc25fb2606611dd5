// Draws a square of the slide, at any scale, from the tiles of one level.
import type { Plane } from '../dicom/image/tile-map';
import { type Affine, inverse, mappedBounds } from '../dicom/image/tile-matrix';
import { InputError, messageOf } from '../errors';
import type { ScalarArray } from '../scalars';
import { findTiles, type FoundTile, type TileSource } from './region';

/** The side of the squares that the window asks for. */
export const VIEW_TILE = 512;
/** Along each side of a pixel. More would not be seen. */
const MAX_SAMPLES = 3;

export interface Canvas {
  readonly size: number;
  /** From its pixels to those of the level. It neither turns nor mirrors. */
  readonly toLevel: Affine;
}

export interface Picture {
  readonly rgba: Uint8Array;
  /** Why part of it is hatched. */
  readonly fault?: string;
}

/** The stored values that are shown black and white. */
export type ValueRange = readonly [black: number, white: number];

/** For each pixel whose centre lies in a tile, the places in that tile that are averaged for it. */
function samplePlaces(size: number, step: number, offset: number, start: number, length: number, limit: number) {
  const count = Math.max(1, Math.min(MAX_SAMPLES, Math.round(step)));
  const end = Math.min(start + length, limit);
  const first = Math.max(0, Math.ceil((start - offset) / step - 0.5));
  // The last pixel of a picture may have its centre just past the edge of the matrix.
  const last = Math.min(size, Math.ceil((end - offset) / step - (end === limit ? 1e-6 : 0.5)));
  const places = new Int32Array(Math.max(0, last - first) * count);
  for (let at = 0; at < places.length; at++) {
    const place = Math.floor(offset + (first + (at + 0.5) / count) * step);
    places[at] = Math.max(start, Math.min(end - 1, place)) - start;
  }
  return { first, last, count, places };
}

function drawTile(rgba: Uint8Array, canvas: Canvas, tile: FoundTile, values: ScalarArray, [black, white]: ValueRange) {
  const { size, toLevel } = canvas;
  const { layout, map } = tile.source;
  const xs = samplePlaces(size, toLevel[0], toLevel[4], tile.left, layout.columns, map.matrix.columns);
  const ys = samplePlaces(size, toLevel[3], toLevel[5], tile.top, layout.rows, map.matrix.rows);
  const [perPixel, next] = [layout.samplesPerPixel, layout.samplesPerPixel === 3 ? 1 : 0];
  const [gain, floor] = [255 / (white - black) / (xs.count * ys.count), black * xs.count * ys.count];
  const pixels = new Uint8ClampedArray(rgba.buffer, rgba.byteOffset, rgba.length);
  const [{ count: across, places: columns }, { count: down, places: rows }] = [xs, ys];
  for (let y = 0; y < ys.last - ys.first; y++) {
    for (let x = 0, to = 4 * ((ys.first + y) * size + xs.first); x < xs.last - xs.first; x++, to += 4) {
      let red = -floor;
      let green = -floor;
      let blue = -floor;
      for (let j = y * down; j < (y + 1) * down; j++) {
        for (let i = x * across; i < (x + 1) * across; i++) {
          const at = (rows[j]! * layout.columns + columns[i]!) * perPixel;
          red += values[at]!;
          green += values[at + next]!;
          blue += values[at + 2 * next]!;
        }
      }
      pixels[to] = red * gain;
      pixels[to + 1] = green * gain;
      pixels[to + 2] = blue * gain;
      pixels[to + 3] = 255;
    }
  }
}

/** What is missing must not pass for empty glass. Returns whether anything was. */
export function hatchMissing(rgba: Uint8Array, { size, toLevel }: Canvas, columns: number, rows: number): boolean {
  const [left, top, right, bottom] = mappedBounds(inverse(toLevel), [0, 0, columns, rows]).map(Math.round);
  const pixels = new Uint32Array(rgba.buffer, rgba.byteOffset, size * size);
  let isAny = false;
  for (let y = Math.max(0, top!); y < Math.min(size, bottom!); y++) {
    for (let x = Math.max(0, left!); x < Math.min(size, right!); x++) {
      if (pixels[y * size + x] !== 0) continue;
      pixels[y * size + x] = (x + y) % 16 < 3 ? 0xff6a6058 : 0xff3a332e;
      isAny = true;
    }
  }
  return isAny;
}

/** A tile that cannot be read does not spoil the others. */
export async function drawPicture(
  sources: readonly [TileSource, ...TileSource[]],
  canvas: Canvas,
  plane: Plane,
  range: ValueRange,
): Promise<Picture> {
  const rgba = new Uint8Array(4 * canvas.size ** 2);
  let fault: string | undefined;
  for (const tile of findTiles(sources, mappedBounds(canvas.toLevel, [0, 0, canvas.size, canvas.size]), plane)) {
    try {
      drawTile(rgba, canvas, tile, await tile.source.read(tile.frameIndex), range);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      fault ??= messageOf(error);
    }
  }
  const { columns, rows } = sources[0].map.matrix;
  if (hatchMissing(rgba, canvas, columns, rows)) fault ??= 'the files hold no tiles there';
  return { rgba, fault };
}
