// Joins the files of a SEG that is stored as a concatenation (PS3.3 C.7.6.16.2.2.4), and says what they lack.
import type { TileMap } from '../../dicom/image/tile-map';
import { distinctMessages, type Message, message } from '../../messages/message';
import type { Seg } from './model';

type Parts = readonly [Seg, ...Seg[]];

/** Undefined if nothing is known to be missing. A sparse concatenation need not state how much it has. */
export function explainLack(parts: Parts): Message | undefined {
  const { tiles, concatenation } = parts[0];
  const ends = parts.map((part) => (part.concatenation?.firstFrame ?? 0) + part.frames.length);
  const frames = Math.max(tiles?.tileCount ?? 0, ...ends) - parts.reduce((sum, part) => sum + part.frames.length, 0);
  const files = (concatenation?.total ?? 0) - parts.length;
  if (files > 0) return message('seg.lacksFiles', { count: files, total: concatenation!.total! });
  if (frames > 0) return message('seg.lacksFrames', { count: frames, kind: tiles ? 'tile' : 'frame' });
  // No concatenation has only one file.
  return concatenation && concatenation.total === undefined && parts.length === 1 && !tiles?.tileCount
    ? message('seg.partOfConcatenation')
    : undefined;
}

function joinedMap(maps: readonly TileMap[], starts: readonly number[]): TileMap {
  return {
    matrix: maps[0]!.matrix,
    channels: [...new Set(maps.flatMap(({ channels }) => channels))],
    depthsUm: [...new Set(maps.flatMap(({ depthsUm }) => depthsUm))].sort((a, b) => a - b),
    tileOf(frameIndex) {
      const at = starts.findLastIndex((start) => start <= frameIndex);
      return { ...maps[at]!.tileOf(frameIndex - starts[at]!), frameIndex };
    },
    tilesIn: (bounds, plane) =>
      maps.flatMap((map, at) =>
        map.tilesIn(bounds, plane).map((tile) => ({ ...tile, frameIndex: starts[at]! + tile.frameIndex })),
      ),
  };
}

export function joinParts(parts: Parts): Seg {
  const [first] = parts;
  const lack = explainLack(parts);
  const warnings = [...distinctMessages(parts.flatMap((part) => part.warnings)), lack ?? []].flat();
  if (parts.length === 1) return { ...first, lack, warnings };
  const starts = parts.map((_, at) => parts.slice(0, at).reduce((sum, { frames }) => sum + frames.length, 0));
  const maps = parts.flatMap(({ tiles }) => tiles ?? []);
  return {
    ...first,
    lack,
    warnings,
    frames: parts.flatMap(({ frames }) => frames),
    planes: parts.flatMap(({ planes }, at) =>
      planes.map((plane) => ({ ...plane, frameIndex: starts[at]! + plane.frameIndex })),
    ),
    tiles: first.tiles && joinedMap(maps, starts),
  };
}
