// Keeps a document's findings on their images when the files of a series change.
import { changesBetween } from '../../../shared/document/changes';
import { itemsOf } from '../../../shared/document/document';
import { entriesForRenamedStudy, followSeries } from '../../../shared/document/follow-series';
import type { Entry } from '../../../shared/document/history';
import { InputError } from '../../../shared/errors';
import type { StudyList } from '../study-list/study-list';
import { successorsOf } from '../study-list/successors';
import type { PatientDocument } from './patient-document';
import { newSources, sourceEntry } from './sources';

/** What is remembered of a stack stands in for it while its drive is away, so it must be the latest. */
export function renewSources(studyList: StudyList, patient: PatientDocument): void {
  for (const [stackId, { image }] of patient.history.sources) {
    const now = studyList.findVolume(stackId)?.image;
    if (!now || now.valuesKey === image.valuesKey) continue;
    try {
      patient.note([sourceEntry(studyList, patient, stackId)]);
    } catch (error) {
      // The files have changed once more, and the next scan comes back here.
      if (!(error instanceof InputError)) throw error;
    }
  }
}

export async function followChangedSeries(studyList: StudyList, patient: PatientDocument): Promise<void> {
  const { history } = patient;
  const sampled = history.document.findings.flatMap(({ sampledStackIds = [] }) => sampledStackIds);
  for (const stackId of new Set([...itemsOf(history.document).map((finding) => finding.stackId), ...sampled])) {
    const from = history.sources.get(stackId)?.image;
    if (!from || studyList.findVolume(stackId)) continue;
    // One that is only away may share its UIDs with another disc's images, as after a careless anonymiser.
    const isReplaced = !from.imageless && !studyList.seriesOf(stackId);
    for (const { image } of successorsOf(
      history.sources.get(stackId)!,
      history.document,
      studyList.volumesOf(patient.key),
    )) {
      const followed = followSeries(history.document, from, image, isReplaced);
      if (!followed) continue;
      const { studyUid } = from;
      const versionId = history.isEdited(studyUid) ? undefined : history.versionOf(studyUid);
      const stillSaved: Entry[] = versionId ? [{ kind: 'saved', studyUid, versionId }] : [];
      await patient.commit([
        ...newSources(studyList, patient, [image.id]),
        { kind: 'edit', label: 'the move to the changed series', changes: changesBetween(history.document, followed) },
        ...(image.studyUid === studyUid ? stillSaved : entriesForRenamedStudy(history, from, image)),
      ]);
      break;
    }
  }
}
