// A patient's reports as they now stand, saved or not.
import type { PatientReports } from '../../../shared/follow-up/patients';
import type { Person } from '../../../shared/formats/sr/document';
import type { Report } from '../../../shared/formats/sr/model';
import type { RunTask } from '../../workers/pool';
import { type Library, patientKeyOf } from '../library/library';
import { reportOf, type Result } from '../library/results';
import type { PatientDocument } from './patient-document';
import type { Saver } from './saver';

export interface Reports {
  readonly reports: readonly Report[];
  /** About what could not be read. */
  readonly warnings: readonly string[];
}

const pathsOf = (results: readonly Result[]) => results.flatMap((result) => reportOf(result)?.path ?? []);

export class ReportShelf {
  constructor(
    private readonly library: Library,
    private readonly saver: Saver,
    private readonly run: RunTask,
  ) {}

  /** For each study: the document, as a Save would write it, or else the latest Save; and other programs' files. */
  async reportsOf(patient: PatientDocument, observer?: Person): Promise<PatientReports> {
    const { history, key } = patient;
    const listed = this.library.series.filter((series) => patientKeyOf(series.patient) === key);
    const studyUids = new Set([...listed.map(({ study }) => study.uid), ...history.studyUids]);
    const [drafts, paths, pathsBeside] = [[] as string[], [] as string[], [] as string[]];
    for (const studyUid of studyUids) {
      const results = this.library.resultsOf(studyUid);
      const versionId = history.versionOf(studyUid);
      const isOpen = history.studyUids.includes(studyUid);
      // A saved version is read from its file, which also holds what could not be put on images.
      const save = isOpen ? results.find(({ id }) => id === versionId) : this.library.latestSave(studyUid, key);
      const isDraft = history.isUnsaved(studyUid) || (versionId && !save);
      if (isDraft) drafts.push(studyUid);
      else if (save) paths.push(...pathsOf([save]));
      const replaced = results.flatMap((one) => (one.isSave && reportOf(one)?.result!.predecessorUids) || []);
      const others = results.filter(({ id, isSave }) => !isSave && !replaced.includes(id));
      (isDraft || save ? pathsBeside : paths).push(...pathsOf(others));
    }
    const studies = await Promise.all(
      drafts.map(async (uid) => ({ ...(await this.saver.gather(patient, uid)), observer })),
    );
    const { reports, warnings } = await this.run('readReports', { studies, paths, pathsBeside });
    const lacking = drafts.flatMap((uid) => history.lacking.get(uid) ?? []);
    const imaged = listed.filter(({ modality }) => modality !== 'SR' && modality !== 'SEG');
    return {
      reports,
      identities: Object.fromEntries(imaged.map(({ study, patient }) => [study.uid, patient])),
      warnings: [...lacking.map((why) => `Part of a Save is not open, and does not count: ${why}`), ...warnings],
    };
  }
}
