// RECIST 1.1: the sum of the targets' diameters, and a response that is proposed from it.
import { rangeOf } from '../../collections';
import { dcm } from '../../terminology/code';
import { tenths } from '../cells';
import { decisionOf } from '../response';
import { changeJson } from '../trend';
import { type Criterion, GIVE_A_ROLE, proposedResponseRows, trendEntries, trendRows } from './criterion';
import { breachesAt } from './recist-breaches';
import { assessRecist, PROGRESSION_MM, PROGRESSION_SHARE, RESPONSE_SHARE } from './recist-rules';

export const recist: Criterion = {
  name: 'RECIST 1.1',
  code: dcm('126081', 'RECIST 1.1'),
  responses: ['CR', 'PR', 'SD', 'non-CR/non-PD', 'PD', 'NE'],
  inputs: [],
  lesionForm: 'role',
  firstStep: GIVE_A_ROLE,
  measure: 'mm',
  joinsStudiesOfOneDay: true,

  assess(lesions, dates) {
    if (!lesions.some(({ role }) => role)) return [];
    const decisions = dates
      .map(({ study }) => decisionOf(study.evaluations))
      .map((decision) => (decision && recist.responses.includes(decision.response) ? decision : undefined));
    return assessRecist(lesions, decisions).map(({ sumMm, isSumWhole, fromBaseline, fromNadir, verdict }, at) => {
      const trend = { value: sumMm, fromBaseline, fromNadir };
      const sumText = sumMm === undefined ? undefined : `${tenths(sumMm)}${isSumWhole ? '' : ' (incomplete)'}`;
      return {
        verdict,
        sum: isSumWhole ? sumMm : undefined,
        rows: [...trendRows('Sum of targets, mm', sumText, trend), ...proposedResponseRows(verdict)],
        csv: trendEntries('Sum of diameters', 'mm', trend, isSumWhole ? '' : 'incomplete'),
        json: {
          sumMm: sumMm ?? null,
          allTargetsAssessed: isSumWhole,
          fromBaseline: changeJson(fromBaseline),
          fromNadir: changeJson(fromNadir),
        },
        breaches: breachesAt(lesions, at),
        hint: verdict ? undefined : 'This is the baseline. Open a later study to compare it with.',
      };
    });
  },

  limits(sums) {
    const nadirs = sums.map((_, at) => rangeOf(sums.slice(0, at || 1).filter((one) => one !== undefined))[0]);
    return {
      response: sums.map(() => sums[0] && (1 - RESPONSE_SHARE) * sums[0]),
      progression: nadirs.map((mm) =>
        mm < Infinity ? mm + Math.max(PROGRESSION_SHARE * mm, PROGRESSION_MM) : undefined,
      ),
    };
  },
};
