// The paths that the user has opened, each with what was last found below it.
import { sep } from 'node:path';
import { groupBy, haveSameItems } from '../../../shared/collections';
import { stampOf } from '../files/file-source';
import type { ScannedFile, SkippedFile } from '../scan/scan';
import { filesIn, holdsPath, listKeyOf, type PackedSeries, packSeries } from './packed-series';
import type { RescanResult } from './rescan';

export interface Origin {
  readonly path: string;
  /** Its drive was removed, or its folder moved. What it held stays listed. */
  readonly missing: boolean;
  readonly series: readonly PackedSeries[];
  readonly skipped: readonly SkippedFile[];
}

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

export function overlaps(a: string, b: string): boolean {
  return isWithin(a, b) || isWithin(b, a);
}

/** The same for a file and its copy elsewhere. */
const identityOf = ({ sopInstanceUid, instanceNumber, image, stamp }: ScannedFile) =>
  `${sopInstanceUid || stamp} ${instanceNumber} ${image?.frames[0]?.placement?.position.join()}`;

/** What is left of a series without the files that `others` have too. */
function withoutFilesOf(packed: PackedSeries, others: readonly PackedSeries[] = []): PackedSeries[] {
  if (others.length === 0) return [packed];
  const elsewhere = new Set(others.flatMap(filesIn).map(identityOf));
  const left = filesIn(packed).filter((file) => !elsewhere.has(identityOf(file)));
  return left.length === filesIn(packed).length ? [packed] : left.length > 0 ? [packSeries(left)] : [];
}

/** Origins are immutable, so one with the same list of series as before need not be stored again. */
export class Origins {
  /** The last opened comes first. None lies within another. */
  all: readonly Origin[] = [];

  overlapping(paths: readonly string[]): Origin[] {
    return this.all.filter((origin) => paths.some((path) => overlaps(origin.path, path)));
  }

  /** Puts what a rescan found in the place of the origins that it was given. */
  replace(given: readonly Origin[], found: RescanResult['origins']): void {
    const known = given.flatMap(({ series }) => series);
    const before = new Map(given.map((origin) => [origin.path, origin]));
    const after = new Map(
      found.map((origin) => {
        const series = origin.series.map((one) => (typeof one === 'number' ? known[one]! : one));
        const earlier = before.get(origin.path)?.series;
        return [origin.path, { ...origin, series: earlier && haveSameItems(earlier, series) ? earlier : series }];
      }),
    );
    this.all = [
      ...[...after.values()].filter(({ path }) => !before.has(path)),
      ...this.all.flatMap((origin) => (before.has(origin.path) ? (after.get(origin.path) ?? []) : origin)),
    ];
  }

  /** Marks the origins whose files are gone, and forgets those of their files that are found elsewhere. */
  noticeMoves(): void {
    const isGone = ({ series }: Origin) =>
      series.length > 0 && !stampOf(series[0]!.firstPath) && !stampOf(series.at(-1)!.lastPath);
    const checked = this.all.map((origin) =>
      !origin.missing && isGone(origin) ? { ...origin, missing: true } : origin,
    );
    const present = groupBy(
      checked.flatMap(({ missing, series }) => (missing ? [] : series)),
      listKeyOf,
    );
    this.all = checked.flatMap((origin) => {
      if (!origin.missing) return origin;
      const series = origin.series.flatMap((one) => withoutFilesOf(one, present.get(listKeyOf(one))));
      return haveSameItems(series, origin.series) ? origin : series.length > 0 ? { ...origin, series } : [];
    });
  }

  /** The opened paths that hold any of the files. */
  holding(files: readonly ScannedFile[]): string[] {
    const wanted = groupBy(files, listKeyOf);
    const holdsAny = (packed: PackedSeries) =>
      wanted.get(listKeyOf(packed))?.some(({ path }) => holdsPath(packed, path));
    return this.all.filter(({ series }) => series.some(holdsAny)).map(({ path }) => path);
  }
}
