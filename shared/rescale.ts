import type { Rescale } from './dicom/frame-header';
import type { FrameValues } from './geometry/reslice';
import type { ScalarArray } from './scalars';

/** For values that are stored as they are meant. */
export const UNSCALED: Rescale = { slope: 1, intercept: 0 };

/** Stored values with what their frame says of them. */
export function frameValues(stored: ScalarArray, { rescale, padding }: Omit<FrameValues, 'stored'>): FrameValues {
  return { stored, rescale, padding };
}

/** Returns `target`, filled with the frame's values. */
export function rescaleInto<Target extends ScalarArray>(
  target: Target,
  { stored, rescale: { slope, intercept } }: FrameValues,
): Target {
  for (let at = 0; at < target.length; at++) target[at] = stored[at]! * slope + intercept;
  return target;
}
