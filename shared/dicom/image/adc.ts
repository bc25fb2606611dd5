// Recognises the ADC images that scanners store as ordinary MR.
import { dcm } from '../../terminology/code';
import type { FrameAttributes } from '../functional-groups';

export const ADC = dcm('113041', 'Apparent Diffusion Coefficient');

const ADC_NAME = /(^|[^a-z])d?ADC($|[^a-z])|apparent[ _]diff/i;
const OTHER_MAP = /(^|[^a-z])(e|exp|exponential)[ _-]?(ADC|apparent)|TRACE|CALC_?BVAL|(^|[^a-z])FA($|[^a-z])/i;
const POWER_OF_TEN = /10\s*(?:\^|E)?\s*\(?-([36])\)?\s*[*.]?\s*mm\^?[2²]\s*\/\s*s/i;

export function isAdc(frame: FrameAttributes): boolean {
  const types = frame.group('MRImageFrameTypeSequence')?.texts('FrameType') ?? frame.data.texts('ImageType');
  if (types.includes('ADC')) return true;
  if (types[0] !== 'DERIVED') return false;
  const description = frame.text('SeriesDescription');
  return ADC_NAME.test(description) && ![description, ...types].some((text) => OTHER_MAP.test(text));
}

/** A bare "mm2/s" in a description is not believed: GE writes it over values that are a million times larger. */
export function statedAdcUnit(frame: FrameAttributes, rescaleType: string): string {
  const power = (POWER_OF_TEN.exec(rescaleType) ?? POWER_OF_TEN.exec(frame.text('SeriesDescription')))?.[1];
  if (power) return power === '6' ? 'um2/s' : 'um2/ms';
  const plain = rescaleType.toLowerCase().replace(/[\s^]/g, '');
  return ['mm2/s', 'um2/s', 'um2/ms'].includes(plain) ? plain : '';
}
