// Compares the numbers of a saved version with those that its findings have now.
import { Queue } from '../../../shared/queue';
import type { RunTask } from '../run-task';
import { reportPathsOf } from '../study-list/results';
import { type Gatherer, seriesWithoutValues } from './gather';
import type { PatientDocument } from './patient-document';
import type { Versions } from './versions';

export class ValueChecker {
  private readonly queue = new Queue();

  constructor(
    private readonly versions: Versions,
    private readonly gatherer: Gatherer,
    private readonly run: RunTask,
  ) {}

  /** Resolves with whether there was anything to check. Edits go on meanwhile. */
  settle(patient: PatientDocument): Promise<boolean> {
    const unchecked = () =>
      patient.history.studyUids.find((uid) => this.versions.statusOf(patient, uid).standing === 'checking');
    return this.queue.add(async () => {
      let count = 0;
      for (let studyUid = unchecked(); studyUid !== undefined; studyUid = unchecked(), count++)
        await this.check(patient, studyUid);
      return count > 0;
    });
  }

  private async check(patient: PatientDocument, studyUid: string): Promise<void> {
    const valuesKey = this.versions.valuesKeyOf(patient, studyUid);
    const versionId = patient.history.versionOf(studyUid);
    const version = this.versions.find(studyUid, versionId);
    const paths = version ? reportPathsOf(version) : [];
    const study = await this.gatherer.gather(patient, studyUid);
    const difference =
      paths.length > 0 ? await this.run('compareWithReport', { study, paths }) : 'Its report is missing.';
    patient.valueChecks.set(studyUid, {
      versionId,
      valuesKey,
      difference,
      isPartial: seriesWithoutValues(study).length > 0,
    });
  }
}
