// Enters the outcome of an operation in a document.
import type { DocumentUpdate } from '../../../shared/api/views';
import type { Finding } from '../../../shared/document/finding';
import type { Entry } from '../../../shared/document/history';
import { InputError } from '../../../shared/errors';
import { message } from '../../../shared/messages/message';
import type { Outcome } from '../../../shared/operations';
import { withSampling } from '../../../shared/operations/sampling';
import { kindOf } from '../../../shared/series/image-kind';
import { newUid } from '../instances/uid';
import type { StudyList } from '../study-list/study-list';
import type { PatientDocument } from './patient-document';
import { newSources, sampledBy } from './sources';
import type { SuvUnits } from './suv-units';

export class Editor {
  constructor(
    private readonly studyList: StudyList,
    private readonly suvUnits: SuvUnits,
  ) {}

  /** The regions that the edit makes are sampled on `sampledStackIds`. */
  async edit(
    patient: PatientDocument,
    stackId: string,
    outcome: Outcome,
    sampledStackIds?: readonly string[],
  ): Promise<DocumentUpdate> {
    if (outcome.changes.length > 0) await patient.commit(this.entriesOf(patient, stackId, outcome, sampledStackIds));
    return patient.update();
  }

  async undoOrRedo(patient: PatientDocument, kind: 'undo' | 'redo'): Promise<DocumentUpdate> {
    await this.suvUnits.swap(patient.history.suvSwapsOf(kind));
    if (kind === 'undo' ? patient.history.undoLabel : patient.history.redoLabel) await patient.commit([{ kind }]);
    return patient.update();
  }

  entriesOf(
    patient: PatientDocument,
    stackId: string,
    { label, changes }: Outcome,
    sampledStackIds: readonly string[] = [],
  ): Entry[] {
    if (changes.length === 0) return [];
    const { studyList } = this;
    const { document, sources } = patient.history;
    const image = sources.get(stackId)?.image ?? studyList.image(stackId);
    if (!kindOf(image).hasVoxels && changes.some(({ kind }) => kind === 'segment'))
      throw new InputError(message('noSegmentsOnSlides'));
    const all = withSampling(changes, sampledStackIds, { document, image, newUid });
    const findings = all.flatMap((one) => (one.kind === 'put' && one.list === 'findings' ? (one.item as Finding) : []));
    const stackIds = [stackId, ...sampledBy(studyList, findings)];
    return [...newSources(studyList, patient, stackIds), { kind: 'edit', label, changes: all }];
  }
}
