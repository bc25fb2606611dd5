// PI-RADS 2.1: the lesions by place and category, the gland and the PSA density. The reader scores.
import { word } from '../../messages/message';
import { dcm, ucum } from '../../terminology/code';
import { joined, millilitres, NONE, type Table, tenths, withUnit } from '../cells';
import { amount, loinc, PI_RADS } from '../fields';
import { organOf } from '../organs';
import { isGland, type ProstateAssessment, prostateOf } from '../prostate';
import { roleOf } from '../reported';
import type { Criterion } from './criterion';

export const PSA = amount(
  loinc('2857-1', 'Prostate Specific Antigen'),
  ucum('ng/mL', 'ng/mL'),
  'ng/ml',
  'ug/L',
  'ug/l',
);

function prostateTable({ lesions }: ProstateAssessment): Table {
  const rows = lesions.map(({ trackingUid, label, isIndex, category, side, zone, level, longMm, volumeMm3, mean }) => {
    const caveat =
      mean && joined([mean.unit === '1' && 'no unit stated', !mean.isAdc && 'series not stated to be ADC']);
    const adc = mean ? `${withUnit(mean.value, mean.unit)}${caveat ? ` (${caveat})` : ''}` : NONE;
    const place = joined([side, zone, level]) || NONE;
    const name = `${label}${isIndex ? ' (index)' : ''}`;
    return { trackingUid, cells: [name, place, category ?? NONE, tenths(longMm), millilitres(volumeMm3), adc] };
  });
  return { title: 'Prostate lesions', head: ['Lesion', 'Place', 'PI-RADS', 'mm', 'mL', 'Mean ADC'], stubs: 2, rows };
}

function glandText({ glandMl, glandMethod, psaNgPerMl, psaDensity }: ProstateAssessment): string {
  return joined(
    [
      glandMl !== undefined && `Gland volume ${tenths(glandMl)} mL (${glandMethod}).`,
      psaNgPerMl !== undefined && `PSA ${psaNgPerMl} ng/mL.`,
      psaDensity !== undefined && `PSA density ${psaDensity.toFixed(3)} ng/mL².`,
    ],
    ' ',
  );
}

export const piRads: Criterion = {
  name: 'PI-RADS 2.1',
  code: dcm('130565', 'PI-RADS v2.1'),
  alsoRead: dcm('130564', 'PI-RADS v2.0'),
  responses: [],
  inputs: [{ field: PSA, label: 'PSA, ng/mL' }],
  lesionForm: 'prostate-sector',
  firstStep: 'Outline the gland or a lesion, and describe it on the right.',
  measure: 'mm',

  assess: (_, dates) =>
    dates.map(({ study }) => {
      const prostate = prostateOf(study.findings, PSA.read(study.evaluations));
      const { glandMl, glandMethod, psaNgPerMl, psaDensity, warnings } = prostate;
      return {
        closingRows: [
          ['PSA, ng/mL', psaNgPerMl?.toString()],
          ['PSA density, ng/mL²', psaDensity?.toFixed(3)],
        ],
        table: prostateTable(prostate),
        csv: [
          ['Gland volume', glandMl, 'mL', glandMethod],
          ['PSA density', psaDensity, 'ng/mL2'],
        ],
        json: { prostate: { ...prostate, warnings: warnings.map(word) } },
        notes: [glandText(prostate)].filter(Boolean),
        warnings,
        hint: glandMl
          ? undefined
          : 'For the density, outline the gland or measure its three diameters as one finding, and tick Whole gland.',
      };
    }),

  isImpliedBy: ({ findings }) =>
    findings.some(({ evaluations }) => PI_RADS.read(evaluations)) || (findings.some(isGland) && !findings.some(roleOf)),
  suitsSeries: (modality, words) => modality === 'MR' && /prostat/i.test(words),
  suitsFinding: (finding, related) =>
    isGland(finding) ||
    organOf(finding.site) === 'prostate' ||
    related.some(({ evaluations }) => PI_RADS.read(evaluations)),
};
