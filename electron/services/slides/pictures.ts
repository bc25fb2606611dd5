// Draws squares of a slide for the window. These functions run in workers.
import { concatBytes } from '../../../shared/bytes';
import { getOrCreate, rangeOf } from '../../../shared/collections';
import type { Plane } from '../../../shared/dicom/image/tile-map';
import {
  type Affine,
  chained,
  inverse,
  mappedBounds,
  type Matrix,
  scaleOf,
} from '../../../shared/dicom/image/tile-matrix';
import { InputError, messageOf } from '../../../shared/errors';
import { nearestDepth } from '../../../shared/slide/focus';
import { drawPicture, hatchMissing, type Picture, type ValueRange } from '../../../shared/slide/picture';
import { findTiles } from '../../../shared/slide/region';
import { keptTileFile, type ListedFile, type TileFile } from './tile-files';

/** What one square may take to read. */
const MAX_SOURCE_PIXELS = 8192 ** 2;
const MAX_RANGE_TILES = 25;

export interface PictureRequest {
  /** The finest first. */
  readonly levels: readonly {
    readonly toBase: Affine;
    readonly matrix: Matrix;
    readonly files: readonly ListedFile[];
  }[];
  readonly size: number;
  /** From the picture's pixels to those of the finest level. */
  readonly toBase: Affine;
  readonly plane: Plane;
  readonly inverted: boolean;
}

type Level = PictureRequest['levels'][number];

/** The level's files that have the optical path, and the nearest of their focal planes: coarse levels often have one. */
function openLevel({ files }: Level, { channel, depthUm }: Plane) {
  let fault: InputError | undefined;
  const opened = files.flatMap((file) => {
    try {
      return keptTileFile(file);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      fault ??= error;
      return [];
    }
  });
  const sources = opened.filter(({ map }) => map.channels.includes(channel));
  if (sources.length === 0) throw fault ?? new InputError('this level lacks the optical path');
  const depths = sources.flatMap(({ map }) => map.depthsUm);
  const nearest = nearestDepth(depths, depthUm);
  return { sources: sources as [TileFile, ...TileFile[]], plane: { channel, depthUm: nearest }, fault };
}

const ranges = new WeakMap<TileFile, Map<string, Promise<ValueRange | undefined>>>();

/** Grey values fill only a part of their bits, so black and white come from tiles all over the coarsest level. */
async function usedRange(level: Level, wanted: Plane): Promise<ValueRange | undefined> {
  const { sources, plane } = openLevel(level, { ...wanted, depthUm: 0 });
  const { columns, rows } = level.matrix;
  const measure = async () => {
    const tiles = findTiles(sources, [0, 0, columns, rows], plane);
    const ends: number[] = [];
    for (let at = 0; at < tiles.length; at += Math.ceil(tiles.length / MAX_RANGE_TILES)) {
      const values = await tiles[at]!.source.read(tiles[at]!.frameIndex).catch(() => undefined);
      if (values) ends.push(...rangeOf(values));
    }
    const [low, high] = rangeOf(ends);
    return high > low ? ([low, high] as const) : undefined;
  };
  return getOrCreate(
    getOrCreate(ranges, sources[0], () => new Map()),
    plane.channel,
    measure,
  );
}

async function rangeFor({ levels, plane, inverted }: PictureRequest, { layout }: TileFile): Promise<ValueRange> {
  const isDeepGrey = layout.samplesPerPixel === 1 && layout.bitsStored > 8;
  const used = isDeepGrey ? await usedRange(levels.at(-1)!, plane).catch(() => undefined) : undefined;
  const [low, high] = used ?? [0, 2 ** layout.bitsStored - 1];
  return inverted ? [high, low] : [low, high];
}

/** From the coarsest level that is fine enough. If that one cannot be read, the part shows as missing. */
export async function makePicture(request: PictureRequest): Promise<Picture> {
  const { levels, size, toBase } = request;
  const toLevelOf = (level: Level) => chained(toBase, inverse(level.toBase));
  const isReadable = (level: Level) => {
    const [left, top, right, bottom] = mappedBounds(toLevelOf(level), [0, 0, size, size]);
    const { columns, rows } = level.matrix;
    return (Math.min(right, columns) - left) * (Math.min(bottom, rows) - top) <= MAX_SOURCE_PIXELS;
  };
  const usable = levels.filter(isReadable);
  const level = usable.findLast((one) => scaleOf(toLevelOf(one)) > 0.95) ?? usable[0];
  try {
    if (!level) throw new InputError('the slide has no level for this magnification; zoom in');
    const { sources, plane, fault } = openLevel(level, request.plane);
    const range = await rangeFor(request, sources[0]);
    const picture = await drawPicture(sources, { size, toLevel: toLevelOf(level) }, plane, range);
    return picture.fault && fault ? { ...picture, fault: fault.message } : picture;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const rgba = new Uint8Array(4 * size * size);
    hatchMissing(rgba, { size, toLevel: toBase }, levels[0]!.matrix.columns, levels[0]!.matrix.rows);
    return { rgba, fault: messageOf(error) };
  }
}

/** Its pixels, then the words of its fault. */
export async function readPicture(request: PictureRequest): Promise<Uint8Array> {
  const { rgba, fault } = await makePicture(request);
  return fault ? concatBytes([rgba, new TextEncoder().encode(fault)]) : rgba;
}
