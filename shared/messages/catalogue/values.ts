import { countOf } from '../../words';
import { define, fixed, number, oneOf, text } from '../parameters';

export const VALUES = {
  'values.mixedUnits': fixed('The slices state different units for their values.'),
  'values.adcWithoutUnit': fixed(
    'The files give their ADC no unit, so none is shown. Most scanners store µm²/s (10⁻⁶ mm²/s).',
  ),
  'values.brightness': fixed('The values are the brightness of colours, from 0 to 255.'),
  'values.leftOut': define(
    { count: number, total: number, reason: oneOf('padding', 'NaN') },
    ({ count, total, reason }) =>
      `Left out of the statistics: ${countOf(count, 'voxel')} of ${total} with no value (${reason}).`,
  ),
  'values.unread': fixed('No mean, SD or range: not all of the images could be read.'),
  'values.alsoMapped': define(
    { unit: text },
    ({ unit }) => `Values are rescaled ones; the files also map them to ${unit}.`,
  ),
};
