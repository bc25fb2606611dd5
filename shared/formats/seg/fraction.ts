// The attributes of a fractional SEG (PS3.3 C.8.20.2.3), both ways.
import type { DataSet } from '../../dicom/data-set';
import type { Attributes } from '../../dicom/values';
import { DEFAULT_THRESHOLD, type Fraction, FULL_LEVEL } from '../../mask/levels';
import { message, type Message } from '../../messages/message';

/** The standard has no attribute for a threshold, and saved numbers must come back as they were. */
const THRESHOLD_NOTE = 'Outlined at a threshold of ';

export function fractionAttributes({ kind, fullLevel, threshold }: Fraction): Attributes {
  return {
    SegmentationFractionalType: kind,
    MaximumFractionalValue: fullLevel,
    ImageComments: threshold === DEFAULT_THRESHOLD ? undefined : `${THRESHOLD_NOTE}${threshold}`,
  };
}

export function readFraction(data: DataSet, warnings: Message[]): Fraction {
  const stated = data.number('MaximumFractionalValue') ?? 0;
  const usable = stated >= 1 && stated <= FULL_LEVEL;
  if (!usable) warnings.push(message('seg.noMaximum', { taken: FULL_LEVEL }));
  const comment = data.text('ImageComments');
  const noted = comment.startsWith(THRESHOLD_NOTE) ? Number(comment.slice(THRESHOLD_NOTE.length)) : NaN;
  return {
    kind: data.text('SegmentationFractionalType') === 'OCCUPANCY' ? 'OCCUPANCY' : 'PROBABILITY',
    threshold: noted >= 0 && noted <= 1 ? noted : DEFAULT_THRESHOLD,
    fullLevel: usable ? stated : FULL_LEVEL,
  };
}
