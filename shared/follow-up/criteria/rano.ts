// RANO: Voxmark gives the sums of products and volumes, and the clinician records the category.
import { ucum } from '../../terminology/code';
import { tenths } from '../cells';
import { amount, choice, ncit, own, text } from '../fields';
import { decisionOf, verdictOf } from '../response';
import type { Trend } from '../trend';
import { type Criterion, GIVE_A_ROLE, recordedResponseRow, trendEntries, trendRows } from './criterion';

export const CRITERIA_VERSION = text(own('CriteriaVersion', 'Version of the criteria'));
export const STEROID_DOSE = amount(own('SteroidDose', 'Daily steroid dose, as dexamethasone'), ucum('mg/d', 'mg/d'));
export const CLINICAL_STATUS = choice(own('ClinicalStatus', 'Clinical status'), {
  improved: own('Improved', 'Improved'),
  stable: own('Stable', 'Stable'),
  worse: own('Worse', 'Worse'),
});

const figuresOf = ({ value, fromBaseline, fromNadir }: Trend) =>
  [value, fromBaseline?.from, fromNadir?.from].map((figure) => figure?.toFixed(1) ?? 'none').join(' ');

export const rano: Criterion = {
  name: 'RANO (brain)',
  code: ncit('C114879', 'RANO'),
  responses: ['CR', 'PR', 'MR', 'SD', 'PD', 'NE'],
  inputs: [
    { field: CRITERIA_VERSION, label: 'Criteria version', caption: 'Version', placeholder: 'Such as RANO 2.0' },
    { field: STEROID_DOSE, label: 'Dexamethasone, mg a day', caption: 'Steroid, mg/day', placeholder: 'Dexamethasone' },
    { field: CLINICAL_STATUS, label: 'Clinical status', caption: 'Clinically' },
  ],
  lesionForm: 'role',
  firstStep: GIVE_A_ROLE,
  measure: 'productMm2',

  assess: (_, dates) =>
    dates.map(({ study: { evaluations }, productsMm2, volumeMm3 }) => {
      const basis = `products ${figuresOf(productsMm2)}; volume ${figuresOf(volumeMm3)}`;
      const verdict = verdictOf(basis, decisionOf(evaluations));
      const version = CRITERIA_VERSION.read(evaluations);
      const steroid = STEROID_DOSE.read(evaluations);
      const status = CLINICAL_STATUS.read(evaluations);
      return {
        verdict,
        sum: productsMm2.value,
        rows: trendRows('Sum of products, mm²', tenths(productsMm2.value), productsMm2),
        closingRows: [
          recordedResponseRow(verdict),
          ['Criteria version', version],
          ['Steroid, mg a day', steroid?.toString()],
          ['Clinical status', status && CLINICAL_STATUS.codes[status].meaning],
        ],
        csv: trendEntries('Sum of products', 'mm2', productsMm2),
        json: { rano: { version: version ?? null, steroidMgPerDay: steroid ?? null, clinicalStatus: status ?? null } },
      };
    }),
};
