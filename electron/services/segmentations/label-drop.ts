// Label files that are given to the window, with whatever describes them.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../../shared/errors';
import { type LabelTarget, liesNowhere } from '../../../shared/formats/labels/place';
import { type Message, message } from '../../../shared/messages/message';
import { isLabelFile, type LabelFile, readLabelFile, stemOf } from '../volume-files/label-file';
import { type ImportedLabels, importLabels, type MetaFile, readColorTableFile, readMetaFile } from './labels';

/** Annotations and label images. */
const FOR_SLIDES = /\.(geojson|json|png|tiff?|npy)$/i;
const TABLE_ENDINGS = ['.txt', '.ctbl', '.label', '.lut'];

function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** One that is broken must be reported, and not passed over for names that are made up. */
const isMeta = (path: string) => /\.json$/i.test(path) || attempt(() => readMetaFile(path)) !== undefined;
const isTable = (path: string) =>
  /\.(ctbl|label|lut)$/i.test(path) || attempt(() => readColorTableFile(path)) !== undefined;

/**
 * Sets label files and their descriptions apart from what is to be scanned.
 * `drops` are folders whose content counts as given one by one.
 */
export function findLabelFiles({ paths, drops }: { paths: readonly string[]; drops: readonly string[] }): {
  labels: string[];
  others: string[];
} {
  const given = paths.flatMap((path) =>
    drops.includes(path) ? readdirSync(path).map((name) => join(path, name)) : path,
  );
  const files = given.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  if (given.length > 0 && given.every((path) => files.includes(path) && FOR_SLIDES.test(path)))
    return { labels: given, others: [] };
  const labels = files.filter(isLabelFile);
  if (labels.length === 0) return { labels, others: [...paths] };
  const stems = new Set(labels.map(stemOf));
  const isVoxelData = (path: string) => stems.has(basename(path).replace(/\.(img|raw)(\.gz)?$/i, ''));
  const rest = files.filter((path) => !labels.includes(path));
  const descriptions = rest.filter((path) => isMeta(path) || isTable(path));
  const taken = new Set([...labels, ...descriptions, ...rest.filter(isVoxelData)]);
  return { labels: [...labels, ...descriptions], others: given.filter((path) => !taken.has(path)) };
}

/** Metadata that names its files may describe more of them than were chosen. */
function partFor(files: readonly LabelFile[], meta: MetaFile): MetaFile {
  const names = new Set(files.map(({ path }) => basename(path)));
  const isChosen = (_: unknown, index: number) => names.has(meta.fileNames![index]!.replace(/^.*[\\/]/, ''));
  return meta.fileNames
    ? { ...meta, lists: meta.lists.filter(isChosen), fileNames: meta.fileNames.filter(isChosen) }
    : meta;
}

/** A description that merely lies beside the files is used only if it fits them. */
function importWithWhatLiesBeside(files: readonly LabelFile[], image: LabelTarget): ImportedLabels {
  const { path } = files[0]!;
  const beside = (...names: string[]) => names.map((name) => join(dirname(path), name)).filter(existsSync);
  const unused: Message[] = [];
  const tryWith = (description: string, read: () => ImportedLabels) => {
    try {
      const { segments, warnings } = read();
      return { segments, warnings: [message('labels.describedBy', { file: description }), ...warnings] };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      unused.push(message('labels.descriptionUnused', { file: basename(description), reason: error.message }));
      return undefined;
    }
  };
  for (const one of beside(`${stemOf(path)}.json`, 'meta.json')) {
    const imported = tryWith(one, () => importLabels(files, image, { meta: partFor(files, readMetaFile(one)) }));
    if (imported) return imported;
  }
  for (const one of beside(
    ...TABLE_ENDINGS.map((ending) => stemOf(path) + ending),
    'labels.txt',
    'FreeSurferColorLUT.txt',
  )) {
    const imported = tryWith(one, () => importLabels(files, image, { colors: readColorTableFile(one) }));
    if (imported) return imported;
  }
  const { segments, warnings } = importLabels(files, image);
  return { segments, warnings: [...unused, ...warnings] };
}

/** Runs in a worker. */
export async function readGivenLabels({
  paths,
  image,
}: {
  paths: readonly string[];
  image: LabelTarget;
}): Promise<ImportedLabels> {
  const rest = paths.filter((path) => !isLabelFile(path));
  const metas = rest.filter(isMeta);
  const tables = rest.filter((path) => !metas.includes(path) && isTable(path));
  const files: LabelFile[] = [];
  for (const path of paths) {
    if (!metas.includes(path) && !tables.includes(path))
      files.push(await readLabelFile(path, { fractions: true, placeless: liesNowhere(image) }));
  }
  if (files.length === 0) throw new InputError('no label file was given');
  if (metas.length + tables.length === 0) return importWithWhatLiesBeside(files, image);
  if (metas.length > 1 || tables.length > 1)
    throw new InputError('several files describe the labels; give one at a time');
  if (!metas[0]) return importLabels(files, image, { colors: readColorTableFile(tables[0]!) });
  const meta = partFor(files, readMetaFile(metas[0]));
  if (!meta.fileNames && files.length > 1) {
    // A drop has no order of its own.
    files.sort((a, b) => basename(a.path).localeCompare(basename(b.path), undefined, { numeric: true }));
    const order = files.map(({ path }) => basename(path)).join(', ');
    const { segments, warnings } = importLabels(files, image, { meta });
    return {
      segments,
      warnings: [message('labels.orderAssumed', { file: basename(meta.path), order }), ...warnings],
    };
  }
  return importLabels(files, image, { meta });
}
