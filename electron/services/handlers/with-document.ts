import type { PatientDocument } from '../documents/patient-document';
import type { Parts } from './parts';

/** Tells every page what the document and its status are now. */
export function announceDocument({ shell, announce }: Parts, patient: PatientDocument): void {
  const { key: patientKey, revision } = patient;
  announce.unsaved();
  shell.emit({ name: 'document', value: { patientKey, revision, statusSerial: patient.status().serial } });
}

/**
 * Does work in the document's turn. The stacks that it then rests on stay listed, and the window learns what is unsaved.
 * With `isStroke`, what was last seen of the saved files is not checked again.
 */
export function withDocument<Result>(
  parts: Parts,
  patientKey: string,
  work: (patient: PatientDocument) => Promise<Result>,
  isStroke = false,
): Promise<Result> {
  const { studyList, openDocuments, versions, checker, announce } = parts;
  const patient = openDocuments.get(patientKey);
  return patient.queue
    .add(() => {
      if (!isStroke) versions.lookAgain();
      return work(patient);
    })
    .finally(() => {
      if (studyList.keepListed(patient.history.sources.keys())) announce.studyList();
      announceDocument(parts, patient);
      checker.settle(patient).then(
        (hasChecked) => hasChecked && announceDocument(parts, patient),
        // The standing stays "checking", and the next call tries again.
        () => undefined,
      );
    });
}
