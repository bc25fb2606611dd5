// The files of one export or transfer, opened one at a time.
import { setImmediate } from 'node:timers/promises';
import type { DeidentifyOptions, FileFault, ShareOutcome } from '../../../shared/api/share';
import { groupBy } from '../../../shared/collections';
import { InputError } from '../../../shared/errors';
import { type Message, message, word } from '../../../shared/messages/message';
import { blameFile, blamingFile, FileError } from '../files/file-errors';
import { checkUnchanged, FileSource } from '../files/file-source';
import { Deidentifier } from './deidentifier';
import { LooseReferences } from './loose-references';
import { type Outgoing, prepareOutgoing } from './outgoing';
import type { Selection } from './select';

export interface BatchRequest extends Selection {
  /** A retry gives the same secret, and so the same UIDs. */
  readonly deidentify?: DeidentifyOptions & { readonly secret: Uint8Array };
  /** How pictures of a size that stayed behind can be included, in the words of the command or the library. */
  readonly howToInclude?: (columns: number, rows: number) => string;
}

export interface Control {
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
  /** Counts down to 0 while a server has asked to be left alone. */
  readonly onWait?: (secondsLeft: number) => void;
}

export class Batch {
  readonly leftOut: FileFault[] = [];
  private readonly deidentifier?: Deidentifier;
  /** Known only when every file has been opened. */
  private referenceWarnings: readonly Message[] = [];

  constructor(
    private readonly request: BatchRequest,
    private readonly control: Control,
  ) {
    const { files, deidentify } = request;
    if (files.length === 0) throw new InputError('there are no DICOM files to share');
    this.deidentifier = deidentify && new Deidentifier(files, deidentify, deidentify.secret);
  }

  /** A file with bad content is left out. One that has changed, or cannot be read, throws: it would be there next time. */
  async *open(files = this.request.files): AsyncGenerator<Outgoing> {
    const { signal, onProgress } = this.control;
    const references = new LooseReferences();
    for (const [done, file] of files.entries()) {
      onProgress?.(done, files.length);
      await setImmediate();
      signal?.throwIfAborted();
      checkUnchanged(file);
      const source = blamingFile(file.path, () => new FileSource(file.path));
      try {
        const outgoing = await prepareOutgoing(source, file, this.deidentifier?.rewrite).catch((error: unknown) => {
          if (!(error instanceof InputError)) throw blameFile(file.path, error);
          return void this.leftOut.push({ file: file.path, reason: error.message });
        });
        if (!outgoing) continue;
        references.add(outgoing);
        yield outgoing;
      } finally {
        source.close();
      }
    }
    if (files.length === this.request.files.length) this.referenceWarnings = references.warnings;
    onProgress?.(files.length, files.length);
  }

  /** An export of nothing is no export. */
  refuseIfEmpty(): void {
    const [first] = this.leftOut;
    if (first && this.leftOut.length === this.request.files.length) {
      const reason = `${first.reason}; no other file could be shared either`;
      throw new FileError(first.file, [reason, ...this.pictureWarnings.map(word)].join('\n'));
    }
  }

  private get pictureWarnings(): Message[] {
    const { howToInclude } = this.request;
    const groups = this.deidentifier?.pictures.groups ?? [];
    if (!howToInclude) return [];
    return [...groupBy(groups, ({ columns, rows }) => `${columns}x${rows}`)].map(([size, ofSize]) => {
      const count = ofSize.flatMap(({ files }) => files).length;
      const series = [...new Set(ofSize.map((group) => group.series))].join(', ');
      return message('share.picturesLeftOut', {
        count,
        size,
        series,
        advice: howToInclude(ofSize[0].columns, ofSize[0].rows),
      });
    });
  }

  outcome(own: Partial<ShareOutcome> & Pick<ShareOutcome, 'fileCount'>): ShareOutcome {
    const { deidentifier, leftOut, request } = this;
    const warnings = [
      ...request.warnings,
      ...this.pictureWarnings,
      ...this.referenceWarnings,
      ...(deidentifier?.warnings ?? []),
      ...(own.warnings ?? []),
    ];
    const pictures = deidentifier?.pictures.groups ?? [];
    return {
      leftOut,
      pictures,
      failed: [],
      warned: [],
      keptText: deidentifier?.keptText ?? [],
      cancelled: false,
      ...own,
      warnings,
    };
  }
}

/** What sharing would leave out and warn of, without writing or sending anything. */
export async function reviewBatch(request: BatchRequest, control: Control): Promise<ShareOutcome> {
  const batch = new Batch(request, control);
  let fileCount = 0;
  for (const files = batch.open(); !(await files.next()).done;) fileCount++;
  return batch.outcome({ fileCount });
}
