import type { SegmentNumbers } from '../../shared/measure/segment';
import { suvKindOfUnit } from '../../shared/terminology/suv-kinds';
import { valueText, volumeText } from './format';

/** None unless the numbers are SUV of a volume. That volume is a metabolic one only if the uptake shaped it. */
export function uptakeRows({ uptake, values }: SegmentNumbers, isMetabolic = false): [name: string, text: string][] {
  if (!uptake || !values) return [];
  const peak: [string, string] = ['Peak (1 mL)', uptake.peak === undefined ? '–' : valueText(uptake.peak, values.unit)];
  if (!isMetabolic) return [peak];
  return [
    peak,
    ['Metabolic volume', volumeText(uptake.metabolicVolumeMl * 1000)],
    ['Lesion glycolysis', valueText(uptake.glycolysis, suvKindOfUnit(values.unit) === 'bsa' ? 'cm²' : 'g')],
  ];
}
