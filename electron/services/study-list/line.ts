// The files with one Series UID, put together from everywhere that they were found. Nearly always they are one series.
import { dirname } from 'node:path';
import { groupBy, haveSameItems } from '../../../shared/collections';
import { groupSeries, type Series } from '../../../shared/series/series';
import type { SuvChoice } from '../../../shared/suv/entries';
import type { ScannedFile } from '../scan/scan';
import { filesIn, holdsPath, type PackedSeries } from './packed-series';
import { inChosenUnit, type ListedSeries, suvKeyOf, withValuesKeys } from './suv-series';

export type Presence = 'present' | 'missing';

export interface Sources {
  readonly present: PackedSeries[];
  /** Found in a save folder, without being asked for. */
  readonly saved: ScannedFile[];
  readonly missing: PackedSeries[];
}

export class Line {
  /** The only source, if its summary speaks for the whole series. */
  private readonly sole?: PackedSeries;
  private sorted?: Series<ScannedFile>[];
  private summarised?: ListedSeries;

  constructor(private readonly sources: Sources) {
    const packed = [...sources.present, ...sources.missing];
    if (packed.length === 1 && sources.saved.length === 0 && packed[0]!.summary) this.sole = packed[0];
  }

  hasSources(other: Sources): boolean {
    const { present, saved, missing } = this.sources;
    return (
      haveSameItems(present, other.present) &&
      haveSameItems(saved, other.saved) &&
      haveSameItems(missing, other.missing)
    );
  }

  /** With copies. Of two the first is used, so those that can be read come first. */
  get files(): ScannedFile[] {
    const { present, saved, missing } = this.sources;
    const all = [...present.flatMap(filesIn), ...saved, ...missing.flatMap(filesIn)];
    return [...groupBy(all, ({ path }) => path).values()].map(([first]) => first);
  }

  /** Whether the user opened any of its files. */
  get isOpened(): boolean {
    return this.sources.present.length + this.sources.missing.length > 0;
  }

  /** The folder or archive that held files of it which are gone. */
  get missingFrom(): string | undefined {
    if (this.sources.missing.length === 0) return undefined;
    if (this.sole) return this.sole.place;
    const file = this.sort()
      .flatMap(({ instances }) => instances)
      .find(({ path }) => this.presenceOf(path) === 'missing');
    return file && (file.archive ?? dirname(file.path));
  }

  presenceOf(path: string): Presence | undefined {
    return (['present', 'missing'] as const).find((kind) => this.sources[kind].some((one) => holdsPath(one, path)));
  }

  /** If the result has a summary, its headers are unpacked only when its instances or stacks are asked for. */
  listed(choices: ReadonlyMap<string, SuvChoice>): ListedSeries[] {
    const { sole } = this;
    if (!sole || choices.has(suvKeyOf({ ...sole.series, study: sole.study })))
      return this.sort().map((series) => inChosenUnit(series, choices));
    const { patient, study, series, summary } = sole;
    const whole = () => inChosenUnit(this.sort()[0]!, new Map());
    this.summarised ??= {
      ...series,
      patient,
      study,
      summary,
      suv: summary!.suv,
      warnings: summary!.warnings,
      get instances() {
        return whole().instances;
      },
      get stacks() {
        return whole().stacks;
      },
    };
    return [this.summarised];
  }

  private sort(): Series<ScannedFile>[] {
    return (this.sorted ??= groupSeries(this.files).map(withValuesKeys));
  }
}
