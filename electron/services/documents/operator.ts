// Decides where an operation runs, and offers the outcome of a preview.
import { once } from 'node:events';
import type { RequestOf } from '../../../shared/api/contract';
import type { Preview } from '../../../shared/api/views';
import { applyChanges, headOf } from '../../../shared/document/changes';
import type { Document } from '../../../shared/document/document';
import { InputError } from '../../../shared/errors';
import { message } from '../../../shared/messages/message';
import { needsOf, type Outcome } from '../../../shared/operations';
import { Queue } from '../../../shared/queue';
import { kindOf } from '../../../shared/series/image-kind';
import { listedFrameOf } from '../images/listed-frames';
import type { Jobs } from '../jobs';
import type { RunTask } from '../run-task';
import type { StudyList } from '../study-list/study-list';
import { operate, type OperateRequest } from './operate';
import type { PatientDocument } from './patient-document';
import type { SegmentResampler } from './segment-resampler';

/** Unwanted work gets this long to stop by itself, since ending the worker also loses the frames that it has read. */
const GRACE_MS = 600;

export class Operator {
  private readonly turns = new Queue();

  constructor(
    private readonly studyList: StudyList,
    private readonly resampler: SegmentResampler,
    private readonly jobs: Jobs,
    private readonly run: RunTask,
  ) {}

  /** For an edit. The caller holds the patient's turn. */
  compute(patient: PatientDocument, request: RequestOf<'edit'>): Promise<Outcome> {
    const { operation, parameters, stackId } = request;
    if (!needsOf(operation, parameters).isHeavy) {
      return operate({
        operation,
        parameters,
        document: patient.history.document,
        image: this.imageOf(patient, stackId),
      });
    }
    this.jobs.cancel('preview');
    return this.turns.add(() => this.run('operate', this.requestFor(patient, patient.history.document, request)));
  }

  /** `keep` is called in the patient's turn, with the outcome if there is one that fits the document. */
  preview(
    patient: PatientDocument,
    request: RequestOf<'preview'>,
    keep: (outcome?: Outcome) => Promise<void>,
  ): Promise<Preview | null> {
    const work = async (signal: AbortSignal) => {
      // After the edits that were asked for earlier, but without holding up later ones.
      const document = await patient.queue.add(() => patient.history.document);
      const outcome = await this.outcomeOf(patient, document, request, signal).catch(async (error: unknown) => {
        await patient.queue.add(() => (signal.aborted ? undefined : keep()));
        throw error;
      });
      await patient.queue.add(() =>
        signal.aborted ? undefined : keep(document === patient.history.document ? outcome : undefined),
      );
      if (!outcome || signal.aborted) return null;
      const token = this.jobs.offer('preview', {
        patientKey: patient.key,
        stackId: request.stackId,
        outcome,
        basis: document,
      });
      return { token, changes: outcome.changes, notes: outcome.notes };
    };
    // The window need not wait for unwanted work to stop.
    return this.jobs.replace('preview', ({ signal }) =>
      Promise.race([work(signal), once(signal, 'abort').then(() => null)]),
    );
  }

  private async outcomeOf(
    patient: PatientDocument,
    document: Document,
    request: RequestOf<'preview'>,
    signal: AbortSignal,
  ): Promise<Outcome | undefined> {
    const { movedId, stackId } = request;
    const move = movedId ? await this.resampler.move(patient.history, this.imageOf(patient, stackId), movedId) : [];
    const outcome = await this.turns.add(() =>
      signal.aborted
        ? undefined
        : this.runWhileWanted(this.requestFor(patient, applyChanges(document, move), request), signal),
    );
    return outcome && { ...outcome, changes: [...move, ...outcome.changes] };
  }

  private async runWhileWanted(request: OperateRequest, wanted: AbortSignal): Promise<Outcome> {
    const ending = new AbortController();
    const unwanted = new Int32Array(new SharedArrayBuffer(4));
    let timer: NodeJS.Timeout | undefined;
    const endSoon = () => {
      Atomics.store(unwanted, 0, 1);
      timer = setTimeout(() => ending.abort(), GRACE_MS);
    };
    wanted.addEventListener('abort', endSoon);
    try {
      return await this.run('operate', { ...request, unwanted }, { signal: ending.signal });
    } finally {
      wanted.removeEventListener('abort', endSoon);
      clearTimeout(timer);
    }
  }

  private imageOf(patient: PatientDocument, stackId: string) {
    // The study list's comes first, since the unit may have changed since the document met the stack.
    return (
      this.studyList.findVolume(stackId)?.image ??
      patient.history.sources.get(stackId)?.image ??
      this.studyList.image(stackId)
    );
  }

  private requestFor(patient: PatientDocument, document: Document, request: RequestOf<'edit'>): OperateRequest {
    const { operation, parameters, stackId } = request;
    if (!kindOf(this.imageOf(patient, stackId)).hasVoxels) throw new InputError(message('noSegmentsOnSlides'));
    const { masksRead } = needsOf(operation, parameters);
    const segments = document.segments.map((segment) => {
      const isRead = segment.stackId === stackId && (masksRead?.includes(segment.id) ?? true);
      return isRead ? segment : { ...headOf(segment), mask: new Map() };
    });
    const volume = this.studyList.findVolume(stackId);
    const files = volume?.locations.map((_, frameIndex) => listedFrameOf(volume, frameIndex));
    return { operation, parameters, document: { ...document, segments }, image: this.imageOf(patient, stackId), files };
  }
}
