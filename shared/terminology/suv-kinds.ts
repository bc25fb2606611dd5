// The kinds of standardized uptake value: their codes (PS3.16 CID 85), and the body size that each divides by.
import { type Code, dcm, ucum } from './code';

export const SUV_KIND_IDS = ['bw', 'lbm', 'lbm-james128', 'lbm-janma', 'ibw', 'bsa'] as const;
export type SuvKind = (typeof SUV_KIND_IDS)[number];

export const SEXES = ['M', 'F', 'O'] as const;
export type Sex = (typeof SEXES)[number];

/** Each is asked for only by the kinds that need it. */
export interface Body {
  weightKg(): number;
  heightCm(): number;
  sex(): Sex;
}

interface KindDefinition {
  /** The defined term of SUV Type (0054,1006). */
  readonly suvType: string;
  readonly basis: string;
  readonly quantity: Code;
  readonly unit: Code;
  readonly method: Code;
  /** In grams, or for surface area in square centimetres. */
  readonly size: (body: Body) => number;
}

/** For a sex of "other", the mean of the two formulas. */
function gramsBySex(body: Body, maleKg: number, femaleKg: number): number {
  return 1000 * { M: maleKg, F: femaleKg, O: (maleKg + femaleKg) / 2 }[body.sex()];
}

function james(body: Body, maleMultiplier: number): number {
  const weight = body.weightKg();
  const square = (weight / body.heightCm()) ** 2;
  return gramsBySex(body, 1.1 * weight - maleMultiplier * square, 1.07 * weight - 148 * square);
}

function janmahasatian(body: Body): number {
  const weight = body.weightKg();
  const bmi = weight / (body.heightCm() / 100) ** 2;
  return gramsBySex(body, (9270 * weight) / (6680 + 216 * bmi), (9270 * weight) / (8780 + 244 * bmi));
}

const unitOf = (value: string, basis: string) => ucum(value, `Standardized Uptake Value ${basis}`);

export const SUV_KINDS: Readonly<Record<SuvKind, KindDefinition>> = {
  bw: {
    suvType: 'BW',
    basis: 'body weight',
    quantity: dcm('126401', 'SUVbw'),
    unit: unitOf('g/ml{SUVbw}', 'body weight'),
    method: dcm('126410', 'SUV body weight calculation method'),
    size: (body) => 1000 * body.weightKg(),
  },
  lbm: {
    suvType: 'LBM',
    basis: 'lean body mass (James, 120)',
    quantity: dcm('126402', 'SUVlbm'),
    unit: unitOf('g/ml{SUVlbm}', 'lean body mass (James)'),
    method: dcm('126411', 'SUV lean body mass calculation method'),
    size: (body) => james(body, 120),
  },
  'lbm-james128': {
    suvType: 'LBMJAMES128',
    basis: 'lean body mass (James, 128)',
    quantity: dcm('126406', 'SUVlbm(James128)'),
    unit: unitOf('g/ml{SUVlbm(James128)}', 'lean body mass (James 128 multiplier)'),
    method: dcm('126415', 'SUV lean body mass calculation method using 128 multiplier'),
    size: (body) => james(body, 128),
  },
  'lbm-janma': {
    suvType: 'LBMJANMA',
    basis: 'lean body mass (Janmahasatian)',
    quantity: dcm('126405', 'SUVlbm(Janma)'),
    unit: unitOf('g/ml{SUVlbm(Janma)}', 'lean body mass (Janma)'),
    method: dcm('126414', 'SUV lean body mass calculation Janmahasatian method'),
    size: janmahasatian,
  },
  ibw: {
    suvType: 'IBW',
    basis: 'ideal body weight',
    quantity: dcm('126404', 'SUVibw'),
    unit: unitOf('g/ml{SUVibw}', 'ideal body weight'),
    method: dcm('126413', 'SUV ideal body weight calculation method'),
    size: (body) => gramsBySex(body, 48 + 1.06 * (body.heightCm() - 152), 45.5 + 0.91 * (body.heightCm() - 152)),
  },
  bsa: {
    suvType: 'BSA',
    basis: 'body surface area',
    quantity: dcm('126403', 'SUVbsa'),
    unit: unitOf('cm2/ml{SUVbsa}', 'body surface area'),
    method: dcm('126412', 'SUV body surface area calculation method'),
    // Du Bois's formula.
    size: (body) => 71.84 * body.heightCm() ** 0.725 * body.weightKg() ** 0.425,
  },
};

/** Earlier editions of the standard put the annotation first: {SUVbw}g/ml. */
export function suvKindOfUnit(unit: string): SuvKind | undefined {
  if (!unit.includes('{SUV')) return undefined;
  const current = unit.replace(/^(\{.*\})(.+)$/, '$2$1').toLowerCase();
  return SUV_KIND_IDS.find((kind) => SUV_KINDS[kind].unit.value.toLowerCase() === current);
}
