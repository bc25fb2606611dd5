// Looks for changes below some paths, in a worker, and gives back the origins that lie there.
import { getOrCreate, groupBy, haveSameItems } from '../../../shared/collections';
import type { OnProgress } from '../run-task';
import { damagedAmong, type Rescan, rescanPaths, type Scan, type ScannedFile, type SkippedFile } from '../scan/scan';
import { isWithin, type Origin, overlaps } from './origins';
import { filesIn, listKeyOf, type PackedSeries, packSeries } from './packed-series';

export interface RescanRequest {
  readonly paths: readonly string[];
  /** Those that overlap any of the paths. */
  readonly origins: readonly Origin[];
}

export interface RescanResult {
  /** They replace the request's. A series that has not changed is given by its place among all series of those. */
  readonly origins: readonly (Omit<Origin, 'series'> & { readonly series: readonly (PackedSeries | number)[] })[];
  /** What lies below the paths, whether it has changed or not. */
  readonly studyUids: ReadonlySet<string>;
  readonly seriesUids: ReadonlySet<string>;
  readonly skipped: readonly SkippedFile[];
}

type Unpacked = Omit<Origin, 'series' | 'skipped'> & Scan;

const diskPathOf = ({ archive, path }: ScannedFile) => archive ?? path;

/** Replaces what was known below `path`. */
function put(all: readonly Unpacked[], path: string, { files, skipped, unchanged }: Rescan): Unpacked[] {
  const overlapping = all.filter((origin) => overlaps(origin.path, path));
  const outer = overlapping.find((origin) => isWithin(path, origin.path));
  const isUnchanged = new Set(unchanged);
  const isBeside = (file: string) => outer?.path !== path && !isWithin(file, path);
  const before = overlapping.flatMap((origin) => origin.files);
  const kept = before.filter((file) => isUnchanged.has(diskPathOf(file)) || isBeside(file.path));
  const archives = [...new Set(kept.flatMap(({ archive }) => archive ?? []))];
  const keptSkipped = overlapping
    .flatMap((origin) => origin.skipped)
    .filter(({ file }) => isBeside(file) || archives.some((archive) => isWithin(file, archive)));

  const found = new Set(files.map((file) => file.path));
  const origin = {
    path: outer?.path ?? path,
    missing: false,
    files: [...files, ...kept.filter((file) => !found.has(file.path))],
    skipped: [...skipped, ...keptSkipped],
  };
  // An empty mount point is a drive that was removed, and not a folder that was emptied.
  const isGone = outer && origin.files.length === 0 && outer.files.length > 0;
  const next = isGone ? { ...outer, missing: true } : origin;
  return outer
    ? all.map((one) => (one === outer ? next : one))
    : [next, ...all.filter((one) => !overlapping.includes(one))];
}

export function rescanOrigins({ paths, origins }: RescanRequest, onProgress?: OnProgress): RescanResult {
  const before = origins.map(({ series, skipped, ...rest }) => ({
    ...rest,
    files: series.flatMap(filesIn),
    skipped: [...skipped],
  }));
  const stamps = new Map<Unpacked, ReadonlyMap<string, string>>();
  const stampsIn = (origin: Unpacked) =>
    getOrCreate(stamps, origin, () => new Map(origin.files.map((file) => [diskPathOf(file), file.stamp])));
  const scans = paths.map((path) => {
    const near = before.filter((origin) => overlaps(origin.path, path));
    const known = near.length === 1 ? stampsIn(near[0]!) : new Map(near.flatMap((one) => [...stampsIn(one)]));
    return rescanPaths(
      [path],
      known,
      onProgress,
      near.flatMap(({ files }) => files),
    );
  });
  const after = paths.reduce<Unpacked[]>((all, path, index) => put(all, path, scans[index]!), before);

  const known = new Map(
    origins.flatMap(({ series }) => series.map(filesIn)).map((files, index) => [files[0]!, { files, index }]),
  );
  const repack = (files: readonly ScannedFile[]) => {
    const same = known.get(files[0]!);
    return same && haveSameItems(same.files, files) ? same.index : packSeries(files);
  };
  const seen = new Set(scans.flatMap(({ files, unchanged }) => [...files.map(({ path }) => path), ...unchanged]));
  const found = after.flatMap(({ files }) =>
    files.filter(({ path, archive }) => seen.has(path) || seen.has(archive ?? '')),
  );
  return {
    origins: after.map(({ files, ...rest }) => ({
      ...rest,
      series: [...groupBy(files, listKeyOf).values()].map(repack),
    })),
    studyUids: new Set(found.map(({ study }) => study.uid)),
    seriesUids: new Set(found.map(({ series }) => series.uid)),
    skipped: [...scans.flatMap(({ skipped }) => skipped), ...damagedAmong(found)],
  };
}
