// The window's copy of the open patient's document, with the changes that are shown but not yet part of it.
import { computed, shallowRef } from 'vue';
import type { Method, Replies, RequestOf } from '../../shared/api/contract';
import type { DocumentStatus, DocumentUpdate } from '../../shared/api/views';
import { applyChanges, type Change } from '../../shared/document/changes';
import { type Document, EMPTY_DOCUMENT } from '../../shared/document/document';
import type { Mask } from '../../shared/mask/plane';
import type { Message } from '../../shared/messages/message';
import { Queue } from '../../shared/queue';
import type { Bridge } from './bridge';
import { PROPOSAL_RULES, type ProposalRule, type RuledMethod } from './proposal-rule';

/** What a stroke or a proposal would do to the document as it stands. */
export type Preview = (document: Document) => readonly Change[];

type Changing = { [Name in Method]: Replies[Name] extends DocumentUpdate ? Name : never }[Method] &
  keyof typeof PROPOSAL_RULES;

export class Mirror {
  /** Set by the store of proposals. Each takes its turn among the changes at once. */
  proposal?: Record<ProposalRule, () => Promise<void>>;
  readonly document = shallowRef(EMPTY_DOCUMENT);
  readonly status = shallowRef<DocumentStatus>({ serial: 0, studies: [], sources: [] });
  /** Segments of other stacks, by id, resampled to the stack named here. */
  readonly resampledSegments = shallowRef<{ stackId: string; masks: ReadonlyMap<string, Mask> }>();
  private readonly previews = shallowRef<ReadonlyMap<symbol, Preview>>(new Map());
  private readonly queue = new Queue();
  private readonly waiting = shallowRef(0);
  private patientKey?: string;
  private revision?: number;

  /** As they should be drawn. */
  readonly segments = computed(() => {
    let document = this.document.value;
    for (const preview of this.previews.value.values()) document = applyChanges(document, preview(document));
    return document.segments;
  });

  /** What the services said while the document was brought up to date. */
  readonly notices = shallowRef<readonly Message[]>([]);

  constructor(private readonly bridge: Bridge) {
    // Another page may edit the same patient, and what is saved can change without any edit.
    bridge.on('document', ({ patientKey, revision, statusSerial }) => {
      const isBehind = () =>
        patientKey === this.patientKey && (revision > this.revision! || statusSerial > this.status.value.serial);
      // A failure shows at the next call that the reader makes.
      this.queue.add(() => (isBehind() ? this.catchUp(patientKey) : undefined)).catch(() => undefined);
    });
  }

  open(patientKey: string): Promise<void> {
    return this.queue.add(() => this.catchUp(patientKey));
  }

  /** Whether calls are waiting for their answer. */
  get isBusy(): boolean {
    return this.waiting.value > 0;
  }

  /** Makes a call that changes the document, after its rule has dealt with any proposed result. */
  change<Name extends Changing>(method: Name, request: RequestOf<Name>): Promise<Replies[Name]> {
    const rule = PROPOSAL_RULES[method];
    if (rule) void this.proposal?.[rule]();
    return this.inTurn(() => this.bridge.send(method, request));
  }

  /** The same for a call that changes nothing. It may take long, and holds up no edit. */
  async use<Name extends Exclude<RuledMethod, Changing>>(
    method: Name,
    request: RequestOf<Name>,
  ): Promise<Replies[Name]> {
    await this.prepareFor(method);
    return this.bridge.send(method, request);
  }

  /** Brings the document to the state that a call would meet, for a dialog that must show that state beforehand. */
  async prepareFor(method: RuledMethod): Promise<void> {
    await this.proposal?.[PROPOSAL_RULES[method]]();
    await this.caughtUp();
  }

  /** Calls go one at a time, so that edits arrive in the order in which they were made. */
  inTurn<Update extends DocumentUpdate | undefined>(call: () => Promise<Update>): Promise<Update> {
    this.waiting.value++;
    return this.queue.add(async () => {
      try {
        const update = await call();
        if (!update || update.patientKey !== this.patientKey) return update;
        // A revision can be missed if a second page shows the same patient.
        if (update.since === this.revision) this.apply(update);
        else await this.catchUp(update.patientKey);
        return update;
      } finally {
        this.waiting.value--;
      }
    });
  }

  /** Resolves when the calls made so far have been answered. */
  caughtUp(): Promise<void> {
    return this.queue.add(() => undefined);
  }

  preview(key: symbol, preview: Preview | undefined): void {
    const previews = new Map(this.previews.value);
    if (preview) previews.set(key, preview);
    else previews.delete(key);
    this.previews.value = previews;
  }

  private async catchUp(patientKey: string): Promise<void> {
    const revision = patientKey === this.patientKey ? this.revision : undefined;
    const update = await this.bridge.call('openDocument', { patientKey, revision });
    this.apply(update);
    if (update.warnings.length > 0) this.notices.value = update.warnings;
  }

  private apply({ patientKey, revision, since, changes, status }: DocumentUpdate): void {
    if (patientKey !== this.patientKey) this.previews.value = new Map();
    this.document.value = applyChanges(since === undefined ? EMPTY_DOCUMENT : this.document.value, changes);
    if (patientKey !== this.patientKey || status.serial !== this.status.value.serial) this.status.value = status;
    this.patientKey = patientKey;
    this.revision = revision;
  }
}
