// Reads part of a total pixel matrix from the tiles that reach into it.
import type { Plane, Tile, TileMap } from '../dicom/image/tile-map';
import type { Bounds } from '../dicom/image/tile-matrix';
import type { FrameFormat } from '../dicom/pixels/layout';
import { SCALAR_ARRAYS, type ScalarArray } from '../scalars';

/** One file of a level. */
export interface TileSource {
  readonly layout: FrameFormat;
  readonly map: TileMap;
  read(frameIndex: number): Promise<ScalarArray>;
}

export interface FoundTile extends Tile {
  readonly source: TileSource;
}

export function findTiles(sources: readonly TileSource[], bounds: Bounds, plane: Plane): FoundTile[] {
  return sources.flatMap((source) => source.map.tilesIn(bounds, plane).map((tile) => ({ ...tile, source })));
}

/** Stored values, interleaved. Pixels that no tile covers are zero, and are counted. */
export async function readRegion(
  sources: readonly [TileSource, ...TileSource[]],
  bounds: Bounds,
  plane: Plane,
): Promise<{ samples: ScalarArray; missingPixels: number }> {
  const [left, top, right, bottom] = bounds;
  const [width, { type, samplesPerPixel }] = [right - left, sources[0].layout];
  const samples = new SCALAR_ARRAYS[type](width * (bottom - top) * samplesPerPixel);
  const covered = new Uint8Array(width * (bottom - top));
  for (const tile of findTiles(sources, bounds, plane)) {
    const { rows, columns } = tile.source.layout;
    const values = await tile.source.read(tile.frameIndex);
    const [from, to] = [Math.max(left, tile.left), Math.min(right, tile.left + columns)];
    for (let row = Math.max(top, tile.top); row < Math.min(bottom, tile.top + rows); row++) {
      const [start, at] = [(row - tile.top) * columns + from - tile.left, (row - top) * width + from - left];
      samples.set(
        values.subarray(start * samplesPerPixel, (start + to - from) * samplesPerPixel),
        at * samplesPerPixel,
      );
      covered.fill(1, at, at + to - from);
    }
  }
  let missingPixels = 0;
  for (let at = covered.indexOf(0); at >= 0 && at < covered.length; at++) missingPixels += 1 - covered[at]!;
  return { samples, missingPixels };
}
