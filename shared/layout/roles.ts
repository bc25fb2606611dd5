// Recognises what a stack is, from its headers and its description. Where it is unsure, it says nothing.
import type { FrameAcquisition } from '../dicom/image/acquisition';
import type { Technique } from '../dicom/image/technique';

export const ROLES = ['T1', 'Contrast T1', 'T2', 'FLAIR', 'ADC', 'Diffusion', 'Dynamic', 'CT', 'PET'] as const;
export type Role = (typeof ROLES)[number];

export interface SequenceFacts
  extends
    Partial<Technique>,
    Pick<FrameAcquisition, 'component' | 'echoTimeMs' | 'inversionTimeMs' | 'flipAngle' | 'bValue'> {
  readonly modality: string;
  readonly description: string;
  /** How many volumes there are along time, and the highest b-value of any, at these positions. */
  readonly phaseCount?: number;
  readonly highestB?: number;
}

/** Lower-case words between single spaces. "T1W_3D+C" gives " t1w 3d + c ". */
export const wordsOf = (text: string): string =>
  ` ${text
    .toLowerCase()
    .replace(/\+/g, ' + ')
    .replace(/[^\p{L}\d+]+/gu, ' ')
    .trim()} `;

export const NOT_FOR_READING =
  / (locali[sz]er|scout|survey|topogram|surview|loc|calibration|mip|minip|screen ?save|dose report|key images?|fused|fusion) /;
/** Maps and subtractions, and sequences whose timing would pass for that of another. */
export const OTHER_MR =
  / (sub|subtraction|subtracted|e ?adc|exp|exponential|fa|colfa|tensor|swi|swan|tof|mra|mrv|bold|fmri|asl|dsc|cbv|cbf|mtt|ttp|ktrans|stir|pd|pdw|t2 ?star|hemo|t[12] ?map|field ?map(ping)?) /;
const ADC = / d?adc|adc | apparent diffusion /;
const DIFFUSION = / (s?dwi|dw|dti|diff|trace|calc bval|b ?\d{3,4} )/;
const DYNAMIC = / (dce|dyn|twist|disco|grasp|perfusion)/;
const FLAIR = /flair| dark ?fluid | da fl /;
const T1 = / [a-z]?t1| (mp ?rage|mpr|bravo|f?spgr|vibe|lava|thrive|tfl)/;
const T2 = / [a-z]?t2/;
const BEFORE_CONTRAST = / (pre|pre ?(gd|gad|con)\w*|nativ\w*|plain|unenhanced|non ?con\w*|without|wo|w o|ohne|sans) /;
const AFTER_CONTRAST = / (post\w*|gd|gad\w*|km|ce|contrast|t1 ?(c|ce|gd|post)|\+ c|c \+) /;
const UNCORRECTED = / (nac|no ?ac|non ?ac|uncorrected) /;
const MIN_DYNAMIC_PHASES = 3;

function weightingByTiming(facts: SequenceFacts): 'T1' | 'T2' | 'FLAIR' | undefined {
  const { terms = [], repetitionMs = 0, echoTimeMs = NaN, inversionTimeMs = 0, flipAngle = NaN } = facts;
  if (terms.includes('FLUID_ATTENUATED')) return 'FLAIR';
  if (terms.includes('EP')) return undefined;
  if (inversionTimeMs >= 1500 && echoTimeMs >= 70) return 'FLAIR';
  if (inversionTimeMs >= 400) return inversionTimeMs < 1500 && echoTimeMs < 30 ? 'T1' : undefined;
  // A short inversion suppresses fat, as in STIR.
  if (inversionTimeMs > 0 && repetitionMs > 1000) return undefined;
  if (repetitionMs >= 1000 && echoTimeMs >= 70) return 'T2';
  const isT1 = terms.includes('GR')
    ? echoTimeMs < 8 && (flipAngle <= 35 || repetitionMs > 50)
    : repetitionMs >= 200 && echoTimeMs < 30;
  if (isT1 && repetitionMs > 0 && repetitionMs < 900) return 'T1';
  return (['T1', 'T2'] as const).find((weighting) => terms.includes(weighting));
}

function mrRole(facts: SequenceFacts, words: string): Role | undefined {
  const { terms = [], component, phaseCount = 1, highestB = 0, inversionTimeMs = 0, echoTimeMs = NaN } = facts;
  if (OTHER_MR.test(words) || ['Phase', 'Real', 'Imaginary', 'Fat'].includes(component ?? '')) return undefined;
  if (['EADC', 'FA', 'SUB', 'SUBTRACTION', 'FMRI'].some((term) => terms.includes(term))) return undefined;
  if (component === 'ADC' || terms.includes('ADC') || (ADC.test(words) && !highestB)) return 'ADC';
  if (ADC.test(words) && terms.includes('DERIVED')) return 'ADC';
  if (highestB > 0 || terms.includes('DIFFUSION') || DIFFUSION.test(words)) return 'Diffusion';
  const timed = weightingByTiming(facts);
  // A "T1 FLAIR" is a T1, and a "T2 TIRM" with a long inversion is a FLAIR.
  const named =
    T1.test(words) && !T2.test(words) ? 'T1' : FLAIR.test(words) ? 'FLAIR' : T2.test(words) ? 'T2' : undefined;
  if (named === 'T2' && timed !== 'FLAIR' && (inversionTimeMs > 0 || echoTimeMs < 45 || terms.includes('EP')))
    return undefined;
  const weighting = timed === 'FLAIR' ? timed : (named ?? timed);
  const isDynamic = DYNAMIC.test(words) || (weighting === 'T1' && phaseCount >= MIN_DYNAMIC_PHASES);
  if (isDynamic && (weighting ?? 'T1') === 'T1') return terms.includes('EP') ? undefined : 'Dynamic';
  if (weighting !== 'T1') return weighting;
  // Some scanners name the agent in every series of a study, so the description comes first.
  return !BEFORE_CONTRAST.test(words) && (AFTER_CONTRAST.test(words) || facts.hasContrast) ? 'Contrast T1' : 'T1';
}

export function roleOf(facts: SequenceFacts): Role | undefined {
  const words = wordsOf((facts.description || (facts.protocol ?? '')).replace(/t2\s?\*/i, 't2star'));
  if (NOT_FOR_READING.test(words) || facts.terms?.some((term) => /^(LOCALIZER|PROJECTION IMAGE|MIP)/.test(term)))
    return undefined;
  if (facts.modality === 'CT') return 'CT';
  if (facts.modality === 'PT') return 'PET';
  return facts.modality === 'MR' ? mrRole(facts, words) : undefined;
}

/** Whether a PET is corrected for attenuation, as the one to read is. */
export const isCorrected = ({ description, terms = [] }: SequenceFacts): boolean =>
  terms.includes('ATTN') && !UNCORRECTED.test(wordsOf(description));

const REGIONS = {
  prostate: /prostat/,
  spine: / (c|t|l)?spine | (hws|bws|lws|lumbar|cervical|rachis) /,
  brain: / (brain|head|neuro|cerebr\w*|cranium|skull|kopf|sch(ä|ae)del|hirn|cr[aâ]ne|glio\w*) /,
  breast: / (breast|mamma)/,
  chest: / (chest|thorax|lung)/,
  abdomen: / (abdomen|abd|liver|pancreas|kidney) /,
  pelvis: / (pelvis|pelvic|becken) /,
};

export type Region = keyof typeof REGIONS;

/** The first region that the most trusted of the texts names. Any text that names the prostate settles it. */
export function regionOf(texts: readonly string[]): Region | undefined {
  const all = texts.map(wordsOf);
  if (all.some((words) => REGIONS.prostate.test(words))) return 'prostate';
  return all.flatMap((words) => (Object.keys(REGIONS) as Region[]).filter((region) => REGIONS[region].test(words)))[0];
}
