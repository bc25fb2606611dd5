// Names a series by what it is recognised to be, in words from fixed lists. The recipient's hangings read them again.
import type { InstanceHeader } from '../dicom/header';
import { NOT_FOR_READING, OTHER_MR, type Region, regionOf, wordsOf } from '../layout/roles';
import { traitsOf } from '../layout/traits';
import { kindOf } from '../series/image-kind';
import type { Series } from '../series/series';

const KINDS: Readonly<Record<string, string | undefined>> = {
  ...{ CT: 'CT', MR: 'MR', PT: 'PET', NM: 'Nuclear medicine', US: 'Ultrasound', SM: 'Slide', ECG: 'ECG' },
  ...{ CR: 'Radiograph', DX: 'Radiograph', MG: 'Mammogram', XA: 'Angiogram', RF: 'Fluoroscopy', XC: 'Photograph' },
  ...{ SEG: 'Segmentation', SR: 'Report', ANN: 'Annotations', PR: 'Presentation state', KO: 'Key objects' },
  ...{ RTSTRUCT: 'RT structures', RTPLAN: 'RT plan', RTDOSE: 'RT dose', REG: 'Registration', RWV: 'Value map' },
};
const PHASES = / (unenhanced|native|arterial|portal venous|portal|venous|nephrographic|delayed) /;

type AnySeries = Series<InstanceHeader>;

export function regionOfSeries(all: readonly AnySeries[]): Region | undefined {
  return regionOf([
    ...all.map(({ study }) => study.description),
    ...all.map(({ instances }) => instances[0]?.image?.technique?.bodyPart ?? ''),
    ...all.map(({ description }) => description),
  ]);
}

/** Such as "Contrast T1 axial, brain". */
export function seriesNameOf(
  { modality, description, stacks: [channels], instances }: AnySeries,
  region?: Region,
): string {
  const kind = KINDS[modality] ?? (channels ? 'Images' : 'Other data');
  const first = channels?.[0];
  if (!first) return kind;
  const technique = instances[0]?.image?.technique;
  const traits = traitsOf(channels);
  const roles = new Set(traits.flatMap(({ role }) => role ?? []));
  const role = roles.size === 1 ? [...roles][0] : undefined;
  const words = wordsOf((description || (technique?.protocol ?? '')).replace(/t2\s?\*/i, 't2star'));
  const term = NOT_FOR_READING.exec(words) ?? (modality === 'MR' ? OTHER_MR.exec(words) : null) ?? PHASES.exec(words);
  const name = [
    role ?? kind,
    // Some scanners name the agent in every series of a study.
    role === 'T1' && technique?.hasContrast && 'pre-contrast',
    modality === 'PT' && technique?.terms.includes('ATTN') && !traits[0]?.isCorrected && 'uncorrected',
    first.localizer ? 'localizer' : term?.[1],
    kindOf(first.image).space === 'patient' && traits[0]?.plane,
  ];
  return [name.filter(Boolean).join(' '), region].filter(Boolean).join(', ');
}
