import { define, number, optional, text } from '../parameters';

const shown = (value: number, unit = '') => `${Number(value.toPrecision(5))} ${unit}`.trim();

export const THRESHOLD = {
  'threshold.range': define({ from: number, to: optional(number), unit: text }, ({ from, to, unit }) =>
    to === undefined ? `Values from ${shown(from, unit)}.` : `Values from ${shown(from)} to ${shown(to, unit)}.`,
  ),
  'threshold.ofMaximum': define(
    { maximum: number, cut: number, unit: text },
    ({ maximum, cut, unit }) => `Maximum ${shown(maximum, unit)}, threshold ${shown(cut, unit)}.`,
  ),
  'threshold.otsu': define({ cut: number, unit: text }, ({ cut, unit }) => `Otsu threshold ${shown(cut, unit)}.`),
};
