// Opens the slide that a PATH and --series choose.
import type { Bounds } from '../../shared/dicom/image/tile-matrix';
import { message } from '../../shared/messages/message';
import { groupSeries } from '../../shared/series/series';
import { isSlide, type SlideImage } from '../../shared/slide/slide';
import { FileError } from '../services/files/file-errors';
import type { ScannedFile } from '../services/scan/scan';
import type { Arguments } from './arguments';
import { UsageError } from './command';
import { scanGiven } from './source';
import { tableLines, type Terminal } from './terminal';

export interface SlideSource {
  readonly image: SlideImage;
  /** The first of its finest level. */
  readonly file: ScannedFile;
  /** All that PATH holds. */
  readonly files: readonly ScannedFile[];
}

export function openSlides(path: string, args: Arguments, terminal: Terminal): [SlideSource, ...SlideSource[]] {
  const { files, skipped } = scanGiven([path], terminal);
  const uid = args.value('series');
  const [first, ...others] = groupSeries(files)
    .filter((series) => uid === undefined || series.uid === uid)
    .flatMap(({ stacks }) => stacks.flat())
    .flatMap(({ image, locations }) => (isSlide(image) ? { image, file: locations[0]!.instance, files } : []));
  const damaged = skipped.filter(({ foreign, file }) => !foreign || file === path);
  if (!first && damaged[0]?.file === path) throw new FileError(path, damaged[0].reason);
  terminal.warn(...damaged.slice(0, 5).map(({ file, reason }) => message('command.skipped', { file, reason })));
  if (!first) throw new FileError(path, `it holds no slide${uid ? ` in series ${uid}` : ''}`);
  return [first, ...others];
}

export function openSlide(path: string, args: Arguments, terminal: Terminal): SlideSource {
  const all = openSlides(path, args, terminal);
  if (all.length === 1) return all[0];
  const rows = all.map(({ image }) => [image.seriesUid, image.slide.containerId, image.seriesDescription]);
  throw new FileError(
    path,
    `it holds ${all.length} slides; choose one with --series:\n${tableLines(rows, '  ').join('\n')}`,
  );
}

export function regionOf(args: Arguments): Bounds | undefined {
  const text = args.value('region');
  if (text === undefined) return undefined;
  const [, x = 0, y = 0, width, height] =
    /^\s*(\d+)\s*,\s*(\d+)\s*,\s*(\d+)\s*,\s*(\d+)\s*$/.exec(text)?.map(Number) ?? [];
  if (!width || !height) throw new UsageError(`--region takes X,Y,WIDTH,HEIGHT in whole pixels from 0, not "${text}"`);
  return [x, y, x + width, y + height];
}
