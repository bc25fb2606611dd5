// Keeps the library in step with the disk and with the index, one request at a time.
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { ImportOutcome, Progress } from '../../../shared/api/views';
import { Queue } from '../../../shared/queue';
import type { SampleId } from '../../../shared/samples/catalogue';
import type { RunTask, TaskOptions } from '../../workers/pool';
import { stampOf } from '../files/file-source';
import type { Scan } from '../import/scan';
import type { Settings } from '../profile/settings';
import { IndexFolder } from './index-file';
import { type Library, studyKeyOf } from './library';
import { isWithin, type Origin } from './origins';
import { NOTHING_FOUND, outcomeOf } from './outcome';
import type { RescanResult } from './rescan';
import { SAVE_FOLDER_PREFIX } from './results';
import { SaveFolders } from './save-folders';

/** Within the profile: where the browser door copies dropped files to. They last one run, so they are not indexed. */
export const DROPS_FOLDER = 'dropped';

export interface ImportListener {
  onProgress(progress: Progress | null): void;
  onChange(): void;
}

export class Importer {
  private readonly queue = new Queue();
  private readonly index: IndexFolder;
  readonly saveFolders: SaveFolders;
  private stored: readonly Origin[] = [];
  private cancellation = new AbortController();
  /** Ends a rescan that nobody asked for, so that what the user does need not wait for it. */
  private givingWay = new AbortController();

  constructor(
    private readonly profile: string,
    private readonly library: Library,
    private readonly settings: Settings,
    private readonly run: RunTask,
    private readonly listener: ImportListener,
  ) {
    this.index = new IndexFolder(join(profile, 'index'));
    this.saveFolders = new SaveFolders(library, settings, this.index, run);
  }

  /** Lists what the index holds, without looking at more than a file or two of each origin. */
  restore(): Promise<void> {
    return this.queue.add(async () => {
      const { origins, removedStudies } = this.settings.values;
      const read = async (path: string) => ({
        series: [],
        skipped: [],
        ...(await this.index.read(path)),
        path,
        missing: false,
      });
      this.library.origins.all = this.stored = await Promise.all(origins.map(read));
      this.library.removed = new Set(removedStudies);
      await this.publish();
    });
  }

  open(paths: readonly string[]): Promise<ImportOutcome> {
    return this.cancellable((signal) => this.scan(paths, signal));
  }

  openSample(id: SampleId, folder: string): Promise<ImportOutcome> {
    return this.cancellable(async (signal) => {
      this.listener.onProgress({ label: 'Making the sample', done: 0, total: 0 });
      if (!existsSync(folder)) await this.run('writeSample', { id, folder }, { signal });
      return this.scan([folder], signal);
    });
  }

  /** Runs work that puts a series in a save folder, with the progress and the Cancel of an import, and lists it. */
  derive(label: string, work: (options: TaskOptions) => Promise<void>): Promise<ImportOutcome> {
    return this.cancellable(async (signal) => {
      const onProgress = (done: number, total: number) => this.listener.onProgress({ label, done, total });
      onProgress(0, 0);
      await work({ signal, onProgress });
      await this.publish();
      return NOTHING_FOUND;
    });
  }

  /** Looks for changes below `paths`, or everywhere. Looking everywhere gives way to any other request. */
  refresh(paths?: readonly string[]): Promise<ImportOutcome> {
    const work = async (cancelled: AbortSignal) => {
      const { signal } = (this.givingWay = new AbortController());
      for (const path of paths ?? this.library.origins.all.map((origin) => origin.path)) {
        await this.rescan([path], 'Looking for changes', paths ? cancelled : signal);
      }
      return NOTHING_FOUND;
    };
    return this.cancellable((signal) => work(signal).finally(() => this.publish()));
  }

  /** Nothing of a cancelled scan is kept: half a series would look like a whole one. */
  cancel(): void {
    this.givingWay.abort();
    this.cancellation.abort();
    this.cancellation = new AbortController();
  }

  findSaves(): Promise<void> {
    return this.next(() => this.publish());
  }

  /** The files stay where they are. An origin with no other study is forgotten, and its index deleted. */
  removeStudy(studyUid: string): Promise<void> {
    return this.next(() => {
      const { library } = this;
      const removed = new Set([...library.removed, ...library.filesOf(studyUid).slice(0, 1).map(studyKeyOf)]);
      library.origins.all = library.origins.all.filter(
        ({ series }) => series.length === 0 || series.some((one) => !removed.has(studyKeyOf(one))),
      );
      library.removed = new Set(
        library.origins.all.flatMap(({ series }) => series.map(studyKeyOf)).filter((key) => removed.has(key)),
      );
      return this.publish();
    });
  }

  /** Resolves when nothing is being scanned or stored any more. */
  stop(): Promise<void> {
    this.cancel();
    return this.queue.add(() => this.saveFolders.settled());
  }

  private next<Result>(work: () => Promise<Result>): Promise<Result> {
    this.givingWay.abort();
    return this.queue.add(work);
  }

  private cancellable(work: (signal: AbortSignal) => Promise<ImportOutcome>): Promise<ImportOutcome> {
    const { signal } = this.cancellation;
    return this.next(async () => {
      try {
        signal.throwIfAborted();
        return await work(signal);
      } catch (error) {
        if ((error as Error).name !== 'AbortError') throw error;
        return { ...NOTHING_FOUND, cancelled: true };
      } finally {
        this.listener.onProgress(null);
      }
    });
  }

  private async rescan(paths: readonly string[], label: string, signal: AbortSignal): Promise<RescanResult> {
    this.listener.onProgress({ label, done: 0, total: 0 });
    const onProgress = (done: number, total: number) =>
      this.listener.onProgress({ label: 'Reading headers', done, total });
    const origins = this.library.origins.overlapping(paths);
    const result = await this.run('rescanOrigins', { paths, origins }, { signal, onProgress });
    this.library.origins.replace(origins, result.origins);
    return result;
  }

  private async scan(paths: readonly string[], signal: AbortSignal): Promise<ImportOutcome> {
    const { library } = this;
    const found = await this.rescan(paths, 'Looking for files', signal);
    const asked = new Set([...found.studyUids].map((uid) => studyKeyOf({ study: { uid } })));
    library.removed = new Set([...library.removed].filter((key) => !asked.has(key)));
    await this.publish();
    return outcomeOf(library, found);
  }

  private async publish(): Promise<void> {
    this.library.origins.noticeMoves();
    await this.saveFolders.look();
    this.library.regroup();
    this.listener.onChange();
    // Without a profile to write to, the list still holds for this run.
    await this.store().catch(() => console.error('The index could not be stored.'));
  }

  private async store(): Promise<void> {
    const before = new Map(this.stored.map((origin) => [origin.path, origin]));
    // One that is empty because its index was damaged is kept until it has been scanned.
    const isWorthKeeping = (origin: Origin) => origin.series.length > 0 || before.get(origin.path) === origin;
    const lasting = this.library.origins.all.filter(
      (origin) => isWorthKeeping(origin) && !isWithin(origin.path, join(this.profile, DROPS_FOLDER)),
    );
    for (const origin of lasting) {
      if (before.get(origin.path)?.series !== origin.series) await this.index.write(origin.path, origin);
      before.delete(origin.path);
    }
    for (const path of before.keys()) await this.index.remove(path);
    this.stored = lasting;
    await this.settings.update({ origins: lasting.map(({ path }) => path), removedStudies: [...this.library.removed] });
  }
}
