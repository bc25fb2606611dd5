import { type Code, ucum } from './code';
import { SUV_KINDS, suvKindOfUnit } from './suv-kinds';

export const MILLIMETRE = ucum('mm', 'millimeter');
export const CUBIC_MILLIMETRE = ucum('mm3', 'cubic millimeter');
export const SQUARE_MILLIMETRE = ucum('mm2', 'square millimeter');
export const MICROMETRE = ucum('um', 'micrometer');
export const SQUARE_MICROMETRE = ucum('um2', 'square micrometer');
export const DEGREE = ucum('deg', 'degree');
export const SQUARE_PIXELS = ucum('{square_pixels}', 'square pixels');
export const PIXELS = ucum('{pixels}', 'pixels');

const VALUE_UNITS = new Map([
  ["[hnsf'U]", { meaning: 'Hounsfield unit', symbol: 'HU' }],
  ['Bq/ml', { meaning: 'Becquerels/milliliter', symbol: 'Bq/mL' }],
  ['g/ml', { meaning: 'grams/milliliter', symbol: 'g/mL' }],
  ['cm2/ml', { meaning: 'Centimeter**2/milliliter', symbol: 'cm²/mL' }],
  ['{counts}', { meaning: 'Counts', symbol: 'counts' }],
  ['{counts}/s', { meaning: 'Counts per second', symbol: 'counts/s' }],
  ['mg/ml', { meaning: 'milligrams/milliliter', symbol: 'mg/mL' }],
  ['mm2/s', { meaning: 'square millimeters per second', symbol: 'mm²/s' }],
  ['um', { meaning: 'micrometer', symbol: 'µm' }],
  ['um2', { meaning: 'square micrometer', symbol: 'µm²' }],
  ['um2/s', { meaning: 'square micrometers per second', symbol: 'µm²/s' }],
  ['um2/ms', { meaning: 'square micrometers per millisecond', symbol: 'µm²/ms' }],
  ['10-6.mm2/s', { meaning: '10-6.mm2/s', symbol: '10⁻⁶ mm²/s' }],
  ['Gy', { meaning: 'Gray', symbol: 'Gy' }],
  ['%', { meaning: 'Percent', symbol: '%' }],
  ['', { meaning: 'no units', symbol: '' }],
]);

/** `unit` is an image's UCUM code, empty if its values have none. */
export function valueUnitCode(unit: string): Code {
  const kind = suvKindOfUnit(unit);
  if (kind) return SUV_KINDS[kind].unit;
  return ucum(unit || '1', VALUE_UNITS.get(unit)?.meaning ?? unit);
}

export function valueUnitSymbol(unit: string): string {
  const kind = suvKindOfUnit(unit);
  if (kind) return SUV_KINDS[kind].quantity.meaning;
  return VALUE_UNITS.get(unit)?.symbol ?? unit;
}

const SIZE_SYMBOLS = new Map(
  Object.entries({ '1': '', '{-1:1}': '', mm2: 'mm²', mm3: 'mm³', cm2: 'cm²', cm3: 'cm³', deg: '°', ml: 'mL' }),
);

/** For any UCUM code that a report may state. */
export const unitSymbol = (unit: string): string => SIZE_SYMBOLS.get(unit) ?? valueUnitSymbol(unit);
