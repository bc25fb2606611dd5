// Opens the files of a slide for reading tiles. A thread remembers their tables, which take longer than any tile.
import { openDicom } from '../../../shared/dicom/file';
import { readTileMap } from '../../../shared/dicom/image/tile-map';
import { isTiled } from '../../../shared/dicom/image/tile-matrix';
import { findFrames, type FrameStarts } from '../../../shared/dicom/pixels/fragments';
import { type PixelLayout, readPixelLayout } from '../../../shared/dicom/pixels/layout';
import { readFrame, type ReadOptions } from '../../../shared/dicom/pixels/read-frame';
import { InputError } from '../../../shared/errors';
import type { TileSource } from '../../../shared/slide/region';
import { CODEC_HOST } from '../files/codec-host';
import { blameFile } from '../files/file-errors';
import { checkUnchanged, FileSource, withFileSource } from '../files/file-source';
import { inflate } from '../files/inflate';
import { readFileFrame } from '../images/frames';
import { sharedStarts } from './shared-starts';

export interface ListedFile {
  readonly path: string;
  readonly stamp: string;
  /** In which the threads share where its frames start. */
  readonly room?: SharedArrayBuffer;
}

export type TileFile = TileSource & { readonly layout: PixelLayout };

const MAX_KEPT_FILES = 32;
const kept = new Map<string, TileFile>();

export function openTileFile(
  path: string,
  options: Pick<ReadOptions, 'raw' | 'codec'> = {},
  room?: SharedArrayBuffer,
): TileFile {
  const { layout, map } = withFileSource(path, (source) => {
    const file = openDicom(source, inflate);
    if (!isTiled(file.data)) throw new InputError('it is not a tiled image, so it has no total pixel matrix');
    const layout = readPixelLayout(file);
    return { layout, map: readTileMap(file.data, layout) };
  });
  let starts: FrameStarts | InputError | undefined;
  async function read(frameIndex: number) {
    if (!layout.encapsulated) return (await readFileFrame(path, layout, frameIndex, options)).samples;
    let source: FileSource | undefined;
    try {
      source = new FileSource(path);
      if (starts instanceof InputError) throw starts;
      const find = findFrames.bind(null, source, layout);
      starts ??= room ? sharedStarts(room, find) : find();
      return await readFrame(source, layout, frameIndex, { ...options, starts, host: CODEC_HOST });
    } catch (error) {
      // A file whose frames cannot be found must not be walked again for every tile.
      if (source && error instanceof InputError) starts ??= error;
      throw blameFile(path, error);
    } finally {
      source?.close();
    }
  }
  return { layout, map, read };
}

export function keptTileFile(file: ListedFile): TileFile {
  checkUnchanged(file);
  const key = `${file.stamp} ${file.path}`;
  const opened = kept.get(key) ?? openTileFile(file.path, {}, file.room);
  kept.delete(key);
  kept.set(key, opened);
  if (kept.size > MAX_KEPT_FILES) kept.delete(kept.keys().next().value!);
  return opened;
}
