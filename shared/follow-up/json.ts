// The follow-up as the `response` command states it. Values are unrounded; what is unknown is null.
import type { FollowUp, TimePoint, Trend } from './history';
import type { Change } from './recist';

const changeOf = (change?: Change) => (change ? { ...change, percent: change.percent ?? null } : null);
const trendOf = ({ value, fromBaseline, fromNadir }: Trend) => ({
  value: value ?? null,
  fromBaseline: changeOf(fromBaseline),
  fromNadir: changeOf(fromNadir),
});

function timePointOf({ study, recist, productsMm2, volumeMm3, recorded, prostate, breaches }: TimePoint) {
  const { decision, proposal } = recist ?? {};
  const category = recorded?.category;
  return {
    studyUid: study.studyUid,
    date: study.date || null,
    patientId: study.patient.id,
    reportState: study.state,
    readers: study.observers.flatMap(({ kind, name }) => (kind === 'person' ? name : [])),
    sumMm: recist?.sumMm ?? null,
    allTargetsAssessed: recist?.isSumWhole ?? null,
    fromBaseline: changeOf(recist?.fromBaseline),
    fromNadir: changeOf(recist?.fromNadir),
    proposed: proposal?.response ?? null,
    reason: proposal?.reason ?? null,
    response: recist?.response ?? (recorded?.isOutdated ? null : category) ?? null,
    status: recist?.status ?? (category ? (recorded.isOutdated ? 'outdated' : 'recorded') : null),
    decision: decision
      ? { response: decision.response, reason: decision.reason ?? null }
      : category
        ? { response: category, reason: null }
        : null,
    bestResponse: recist?.bestResponse ?? null,
    productsMm2: trendOf(productsMm2),
    volumeMm3: trendOf(volumeMm3),
    breaches,
    rano: recorded && {
      version: recorded.version ?? null,
      steroidMgPerDay: recorded.steroidMgPerDay ?? null,
      clinicalStatus: recorded.clinicalStatus ?? null,
    },
    prostate,
  };
}

export function followUpJson({ criteria, timePoints, lesions, study, warnings }: FollowUp) {
  return {
    patient: study?.patient,
    criteria,
    timePoints: timePoints.map(timePointOf),
    lesions: lesions.map(({ trackingUid, label, role, isNode, site, readings }, index) => ({
      ...{ trackingUid, label, role: role ?? null, isNode, site: site ?? null },
      sizes: timePoints.map(({ sizes }, at) => {
        const { mm = null, productMm2 = null, volumeMm3 = null, note = null } = sizes[index]!;
        return { mm, productMm2, volumeMm3, state: readings[at]?.state ?? null, note };
      }),
    })),
    warnings,
  };
}
