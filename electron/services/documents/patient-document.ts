// One patient's history, kept in step with its journal.
import type { DocumentStatus, DocumentUpdate } from '../../../shared/api/views';
import { changesBetween } from '../../../shared/document/changes';
import { EMPTY_DOCUMENT, itemsOf } from '../../../shared/document/document';
import { type Entry, History } from '../../../shared/document/history';
import { Queue } from '../../../shared/queue';
import { explainFileError } from '../files/file-errors';
import type { Journal } from './journal';

export class PatientDocument {
  readonly history = new History();
  /** Everything that reads and then changes the document takes its turn here. */
  readonly queue = new Queue();
  /** The library's revision when this document last caught up with it. */
  libraryRevision = -1;
  /** Goes up with each update. */
  revision = 0;
  private reported = EMPTY_DOCUMENT;
  private journalFault?: string;

  constructor(
    readonly key: string,
    readonly journal: Journal,
    recovered: readonly Entry[] = [],
  ) {
    for (const entry of recovered) this.history.apply(entry);
  }

  /** For entries that only mirror files, and so need not reach the disk before the next edit. */
  note(entries: readonly Entry[]): void {
    for (const entry of entries) this.history.apply(entry);
    this.journal.add(entries);
  }

  /** Resolves once the entries are on disk. If that fails they still hold, and the status says so. */
  async commit(entries: readonly Entry[]): Promise<void> {
    this.note(entries);
    this.journalFault = await this.journal.flush().then(() => undefined, explainFileError);
  }

  /** The changes since the last update, or with `whole` since the empty document. */
  update(warnings: readonly string[] = [], whole = false): DocumentUpdate {
    const changes = changesBetween(whole ? EMPTY_DOCUMENT : this.reported, this.history.document);
    this.reported = this.history.document;
    const since = whole ? undefined : this.revision;
    return { patientKey: this.key, revision: ++this.revision, since, changes, status: this.status(), warnings };
  }

  private status(): DocumentStatus {
    const { history } = this;
    const stackIds = new Set(itemsOf(history.document).map(({ stackId }) => stackId));
    return {
      undoLabel: history.undoLabel,
      redoLabel: history.redoLabel,
      journalFault: this.journalFault,
      studies: [...new Set([...history.studyUids, ...history.lacking.keys()])].map((uid) => ({
        uid,
        unsaved: history.isUnsaved(uid),
        versionId: history.versionOf(uid),
        warnings: history.lacking.get(uid) ?? [],
      })),
      sources: [...stackIds].map((stackId) => {
        const { image } = history.sources.get(stackId)!;
        const { studyUid, calibration, regions, severalScales } = image;
        const sized = {
          calibration,
          slide: !!image.slide,
          ...(severalScales && { regions, severalScales, stack: image.stack }),
        };
        return { stackId, studyUid, description: `${image.modality} ${image.seriesDescription}`.trim(), sized };
      }),
    };
  }
}
