// Chest and abdomen are often two studies of one day. Their lesions make one time point, with one sum.
import { groupBy } from '../collections';
import { dateText } from '../dicom/spelling';
import { message } from '../messages/message';
import { CRITERIA, CRITERION, DEFAULT_CRITERION } from './criteria';
import { isBaselineType, RESPONSE } from './fields';
import { observationOf } from './observation';
import { leastState, type ReportedFinding, type ReportedStudy, roleOf } from './reported';

/** As opposed to merely carried over. */
function isRead(finding: ReportedFinding): boolean {
  const { state = 'not-assessed', diameters } = observationOf(finding);
  return diameters.length > 0 || (state !== 'not-assessed' && state !== 'equivocal');
}

/** It goes by the UID of `lead`. */
function joined(parts: readonly ReportedStudy[], lead: ReportedStudy): ReportedStudy {
  const sightings = groupBy(
    parts.flatMap(({ findings }) => findings),
    ({ key }) => key,
  );
  const decided = [lead, ...parts].filter(({ evaluations }) => RESPONSE.read(evaluations));
  const disagree = new Set(decided.map(({ evaluations }) => RESPONSE.read(evaluations))).size > 1;
  return {
    ...lead,
    state: leastState(parts),
    observers: parts.flatMap(({ observers }) => observers),
    patients: parts.flatMap(({ patients }) => patients),
    timePoint: (parts.find(({ timePoint }) => isBaselineType(timePoint?.type)) ?? lead).timePoint,
    evaluations: (decided[0] ?? lead).evaluations,
    findings: [...sightings.values()].map((seen) => seen.find(isRead) ?? seen.find(roleOf) ?? seen[0]),
    warnings: [
      ...parts.flatMap(({ warnings }) => warnings),
      ...(disagree ? [message('followUp.responsesDisagree', { date: dateText(lead.date) })] : []),
    ],
  };
}

/** Studies that measure the same lesion are repeats, and stay apart. */
export function withSameDayJoined(studies: readonly ReportedStudy[], leadUid?: string): ReportedStudy[] {
  const keys = new Set(studies.flatMap(({ findings }) => findings.filter(roleOf).map(({ key }) => key)));
  const lesionsOf = ({ findings }: ReportedStudy) => findings.filter(({ key }) => keys.has(key));
  const candidates = studies.filter(
    (study) =>
      study.date &&
      lesionsOf(study).length > 0 &&
      CRITERIA[CRITERION.read(study.evaluations) ?? DEFAULT_CRITERION].joinsStudiesOfOneDay,
  );
  const days = groupBy(candidates, ({ date }) => date);
  return studies.flatMap((study) => {
    const parts = days.get(study.date) ?? [study];
    if (parts.length < 2 || !parts.includes(study)) return study;
    const read = parts.flatMap(lesionsOf).filter(isRead);
    if (new Set(read.map(({ key }) => key)).size < read.length) return study;
    return study === (parts.find(({ studyUid }) => studyUid === leadUid) ?? parts[0]) ? joined(parts, study) : [];
  });
}
