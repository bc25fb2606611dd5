// Reads report files, and unsaved studies as the reports that they would be. Runs in a worker.
import { memorySource } from '../../../shared/bytes';
import { openDicom } from '../../../shared/dicom/file';
import { codedError, InputError } from '../../../shared/errors';
import { explainOtherVersion, hasRoles } from '../../../shared/follow-up/reported';
import { firstChangedValue } from '../../../shared/formats/sr/changed-values';
import { joinReports } from '../../../shared/formats/sr/join';
import type { Report } from '../../../shared/formats/sr/model';
import { isMeasurementReport, readReport } from '../../../shared/formats/sr/read';
import { encodeReport } from '../../../shared/formats/sr/write';
import type { Message } from '../../../shared/messages/message';
import { withDicomFile } from '../files/dicom-file';
import { inflate } from '../files/inflate';
import { newInstance } from '../instances/new-instance';
import { SAVE_DESCRIPTIONS } from '../study-list/results';
import type { Reports } from './current-reports';
import { reportInputOf, type StudyToSave } from './study-report';

export interface ReportsRequest {
  readonly studies: readonly StudyToSave[];
  readonly paths: readonly string[];
  /** Other programs' reports of studies that the reader has worked on. Only those that are part of a course count. */
  readonly pathsBeside: readonly string[];
  /** Saved versions that the ones above do not include. They do not count, but are pointed out. */
  readonly otherVersionPaths: readonly string[];
}

function asReport(study: StudyToSave): Report {
  const [seg, instance] = [newInstance(1, ''), newInstance(2, SAVE_DESCRIPTIONS.sr)];
  const numbers = new Map(study.document.segments.map(({ id }, index) => [id, index + 1]));
  const bytes = encodeReport(reportInputOf(study, instance, (id) => ({ ...seg, segmentNumber: numbers.get(id)! })));
  return readReport(openDicom(memorySource(bytes), inflate));
}

/** A sentence on the first of the study's numbers that the saved report does not hold, if there is one. */
export function compareWithReport({ study, paths }: { study: StudyToSave; paths: string[] }): string | undefined {
  try {
    const [saved] = joinReports(paths.map((path) => withDicomFile(path, readReport)));
    return firstChangedValue(asReport(study), saved!);
  } catch (error) {
    if (error instanceof InputError) return `The saved report cannot be compared: ${error.message}.`;
    throw error;
  }
}

export function readReports({ studies, paths, pathsBeside, otherVersionPaths }: ReportsRequest): Reports {
  const warnings: Message[] = [];
  function read(path: string): Report[] {
    try {
      return withDicomFile(path, (file) => (isMeasurementReport(file.data) ? [readReport(file)] : []));
    } catch (error) {
      warnings.push(codedError(error));
      return [];
    }
  }
  const readAll = (all: readonly string[]) => joinReports(all.flatMap(read));
  const reports = [...studies.map(asReport), ...readAll(paths), ...readAll(pathsBeside).filter(hasRoles)];
  for (const other of readAll(otherVersionPaths))
    warnings.push(
      explainOtherVersion(
        other,
        reports.find(({ studyUid, isSave }) => isSave && studyUid === other.studyUid),
      ),
    );
  return { reports, warnings };
}
