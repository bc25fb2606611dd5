// Which frame of a file is which tile (PS3.3 C.7.6.17.3 and C.8.12.6.1).
import { getOrCreate } from '../../collections';
import { InputError } from '../../errors';
import { DataSet } from '../data-set';
import { functionalGroup } from '../functional-groups';
import type { PixelLayout } from '../pixels/layout';
import { type Bounds, inverse, mapped, type Matrix, pixelsToSlide, readMatrix } from './tile-matrix';

const MAX_FOCAL_PLANES = 4096;

export interface Plane {
  /** The identifier of an optical path or, in a SEG that is no label map, a segment's number. */
  readonly channel: string;
  readonly depthUm: number;
}

export interface Tile extends Plane {
  readonly frameIndex: number;
  /** In the total pixel matrix, from 0. */
  readonly left: number;
  readonly top: number;
  /** As its frame states them. Its plane may have another depth, and in a SEG its channel is no optical path. */
  readonly statedDepthUm?: number;
  readonly statedPathId?: string;
}

export interface TileMap {
  readonly matrix: Matrix;
  readonly channels: readonly string[];
  /** Ascending. */
  readonly depthsUm: readonly number[];
  /** How many frames the files of its concatenation must hold together. Absent if tiles may be left out. */
  readonly tileCount?: number;
  tileOf(frameIndex: number): Tile;
  /** Those of this file that reach into the bounds. */
  tilesIn(bounds: Bounds, plane: Plane): Tile[];
}

type Size = Pick<PixelLayout, 'rows' | 'columns' | 'frameCount'>;

const tidy = (depthUm: number) => Number(depthUm.toFixed(4));
const hasSegmentFrames = (data: DataSet) => data.has('SegmentSequence') && data.text('SegmentationType') !== 'LABELMAP';

function channelsOf(data: DataSet): string[] {
  const channels = hasSegmentFrames(data)
    ? data
        .items('SegmentSequence')
        .map((item) => item.number('SegmentNumber') ?? 0)
        .sort((a, b) => a - b)
        .map(String)
    : data.items('OpticalPathSequence').map((item) => item.text('OpticalPathIdentifier'));
  return channels.length > 0 ? channels : [''];
}

function cellsIn([left, top, right, bottom]: Bounds, { rows, columns }: Size): [column: number, row: number][] {
  const cells: [number, number][] = [];
  for (let row = Math.floor(top / rows); row * rows < bottom; row++)
    for (let column = Math.floor(left / columns); column * columns < right; column++) cells.push([column, row]);
  return cells;
}

const within = ([left, top, right, bottom]: Bounds, { columns, rows }: Matrix): Bounds => [
  Math.max(0, left),
  Math.max(0, top),
  Math.min(columns, right),
  Math.min(rows, bottom),
];

/** Along the rows, then down, then through the focal planes, then the channels. */
function fullMap(data: DataSet, size: Size, matrix: Matrix): TileMap {
  const [across, down] = [Math.ceil(matrix.columns / size.columns), Math.ceil(matrix.rows / size.rows)];
  const planeCount = data.number('TotalPixelMatrixFocalPlanes') || 1;
  if (planeCount > MAX_FOCAL_PLANES) throw new InputError(`it has more than ${MAX_FOCAL_PLANES} focal planes`);
  const stepMm = Math.abs(functionalGroup(data, 0, 'PixelMeasuresSequence')?.number('SpacingBetweenSlices') || 0.001);
  const depthsUm = Array.from({ length: planeCount }, (_, at) => tidy(1000 * (matrix.origin[2] + at * stepMm)));
  const [channels, first] = [channelsOf(data), data.number('ConcatenationFrameOffsetNumber') ?? 0];
  const total = across * down * planeCount * channels.length;
  if (first + size.frameCount > total) {
    throw new InputError(`it has ${first + size.frameCount} frames, but its total pixel matrix has ${total} tiles`);
  }
  const path = data.item('SharedFunctionalGroupsSequence')?.item('OpticalPathIdentificationSequence');
  const statedPathId = path?.text('OpticalPathIdentifier');
  function tileOf(frameIndex: number): Tile {
    const at = first + frameIndex;
    const layer = Math.floor(at / (across * down));
    return {
      frameIndex,
      left: (at % across) * size.columns,
      top: (Math.floor(at / across) % down) * size.rows,
      depthUm: depthsUm[layer % planeCount]!,
      channel: channels[Math.floor(layer / planeCount)]!,
      statedPathId,
    };
  }
  function tilesIn(bounds: Bounds, { channel, depthUm }: Plane): Tile[] {
    if (!channels.includes(channel) || !depthsUm.includes(depthUm)) return [];
    const layer = channels.indexOf(channel) * planeCount + depthsUm.indexOf(depthUm);
    return cellsIn(within(bounds, matrix), size)
      .map(([column, row]) => (layer * down + row) * across + column - first)
      .filter((frameIndex) => frameIndex >= 0 && frameIndex < size.frameCount)
      .map(tileOf);
  }
  return { matrix, channels, depthsUm, tileCount: total, tileOf, tilesIn };
}

function statedTiles(data: DataSet, { frameCount }: Size, matrix: Matrix): Tile[] {
  const [groups, shared] = [
    data.items('PerFrameFunctionalGroupsSequence'),
    data.item('SharedFunctionalGroupsSequence'),
  ];
  const [channels, ofSegments] = [channelsOf(data), hasSegmentFrames(data)];
  const toPixels = inverse(pixelsToSlide(matrix));
  return Array.from({ length: frameCount }, (_, frameIndex) => {
    // A copy, so that what is parsed from each of many thousand frames is not kept.
    const kept = groups[frameIndex];
    const own = kept && new DataSet(kept.encoded, kept.elements, kept.encoding, data);
    const group = (keyword: Parameters<DataSet['item']>[0]) => own?.item(keyword) ?? shared?.item(keyword);
    const place = group('PlanePositionSlideSequence');
    const [x = NaN, y = NaN] = mapped(toPixels, [
      place?.number('XOffsetInSlideCoordinateSystem') ?? NaN,
      place?.number('YOffsetInSlideCoordinateSystem') ?? NaN,
    ]);
    const left = (place?.number('ColumnPositionInTotalImagePixelMatrix') ?? Math.round(x + 0.5)) - 1;
    const top = (place?.number('RowPositionInTotalImagePixelMatrix') ?? Math.round(y + 0.5)) - 1;
    if (Number.isNaN(left + top)) throw new InputError(`frame ${frameIndex + 1} states no position on the slide`);
    const statedPathId = group('OpticalPathIdentificationSequence')?.text('OpticalPathIdentifier');
    const named = ofSegments
      ? group('SegmentIdentificationSequence')?.number('ReferencedSegmentNumber')?.toString()
      : statedPathId;
    const depthUm = tidy(place?.number('ZOffsetInSlideCoordinateSystem') ?? 1000 * matrix.origin[2]);
    return { frameIndex, left, top, depthUm, channel: named || channels[0]!, statedDepthUm: depthUm, statedPathId };
  });
}

function sparseMap(data: DataSet, size: Size, matrix: Matrix): TileMap {
  let tiles = statedTiles(data, size, matrix);
  // A scanner that follows the tissue states another depth for each tile of what is one plane.
  const places = new Set(tiles.map(({ left, top, channel }) => `${left} ${top} ${channel}`));
  if (places.size === tiles.length && (data.number('TotalPixelMatrixFocalPlanes') ?? 1) <= 1) {
    const depthUm = data.has('ConcatenationUID') ? tidy(1000 * matrix.origin[2]) : tiles[0]!.depthUm;
    tiles = tiles.map((tile) => ({ ...tile, depthUm }));
  }
  const boundsOf = ({ left, top }: Tile): Bounds => [left, top, left + size.columns, top + size.rows];
  let byCell: Map<string, Tile[]> | undefined;
  function tilesIn(bounds: Bounds, { channel, depthUm }: Plane): Tile[] {
    if (!byCell) {
      byCell = new Map();
      for (const tile of tiles)
        for (const cell of cellsIn(boundsOf(tile), size)) getOrCreate(byCell, cell.join(), () => []).push(tile);
    }
    const near = new Set(cellsIn(within(bounds, matrix), size).flatMap((cell) => byCell!.get(cell.join()) ?? []));
    const reaches = ([left, top, right, bottom]: Bounds) =>
      left < bounds[2] && right > bounds[0] && top < bounds[3] && bottom > bounds[1];
    return [...near]
      .filter((tile) => tile.channel === channel && tile.depthUm === depthUm && reaches(boundsOf(tile)))
      .sort((a, b) => a.frameIndex - b.frameIndex);
  }
  const used = new Set(tiles.map(({ channel }) => channel));
  return {
    matrix,
    channels: [...new Set([...channelsOf(data).filter((one) => hasSegmentFrames(data) || used.has(one)), ...used])],
    depthsUm: [...new Set(tiles.map(({ depthUm }) => depthUm))].sort((a, b) => a - b),
    tileOf: (frameIndex) => tiles[frameIndex]!,
    tilesIn,
  };
}

export function readTileMap(data: DataSet, size: Size): TileMap {
  const matrix = readMatrix(data);
  const statesPlaces = functionalGroup(data, 0, 'PlanePositionSlideSequence') !== undefined;
  const organization = data.text('DimensionOrganizationType');
  const isFull = organization === 'TILED_FULL' || (!statesPlaces && (!organization || size.frameCount === 1));
  return (isFull ? fullMap : sparseMap)(data, size, matrix);
}
