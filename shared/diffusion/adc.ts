// The apparent diffusion coefficient: the slope of a straight line through the logarithm of the signal.
import { groupBy } from '../collections';
import type { InstanceHeader } from '../dicom/header';
import { ADC } from '../dicom/image/adc';
import { InputError } from '../errors';
import type { MapDescription } from '../formats/pmap/model';
import type { FrameValues } from '../geometry/reslice';
import type { Volume } from '../series/stacks';
import { dcm, sameCode, ucum } from '../terminology/code';

const PER_SQUARE_MICROMETRE = 1e6;
/** Volumes that differ along these are not samples of one curve. */
const OTHER_CONTRASTS = ['Echo time', 'Inversion time', 'Flip angle'];

/** The b-values of a stack's diffusion-weighted channels, ascending; empty unless there are two or more. */
export function diffusionChannels<Instance extends InstanceHeader>(
  channels: readonly Volume<Instance>[],
): Map<number, Volume<Instance>[]> {
  const weighted = channels.flatMap((volume) => {
    const frames = volume.locations.map(({ instance, frameIndex }) => instance.image!.frames[frameIndex]!.acquisition);
    const { bValue, component = 'Magnitude' } = frames[0]!;
    const isSignal = component === 'Magnitude' && !volume.image.color && !sameCode(volume.image.quantity, ADC);
    const isSteady = bValue !== undefined && frames.every((one) => Math.abs(one.bValue! - bValue) < 0.01);
    const contrast = volume.coordinates.filter(({ axis }) => OTHER_CONTRASTS.includes(axis)).map(({ label }) => label);
    return isSignal && isSteady ? [{ volume, bValue: Math.round(bValue * 100) / 100, contrast: contrast.join() }] : [];
  });
  const alike = weighted
    .filter(({ contrast }) => contrast === weighted[0]!.contrast)
    .sort((a, b) => a.bValue - b.bValue);
  const byValue = [...groupBy(alike, ({ bValue }) => bValue)];
  return new Map(byValue.length > 1 ? byValue.map(([bValue, all]) => [bValue, all.map(({ volume }) => volume)]) : []);
}

/** Above 1000 s/mm² the decay is no longer one exponential, so those are left out where two remain. */
export function usualBValues(bValues: readonly number[]): number[] {
  const moderate = bValues.filter((bValue) => bValue <= 1000);
  return moderate.length > 1 && moderate.at(-1)! - moderate[0]! >= 300 ? moderate : [...bValues];
}

/**
 * What each sample's logarithm counts in the least-squares slope. Directions and repeats share their b-value's
 * weight, which is the same as taking their geometric mean first.
 */
export function adcWeights(bValueOfSample: readonly number[]): number[] {
  const samples = groupBy(bValueOfSample, (bValue) => bValue);
  if (samples.size < 2) throw new InputError('an ADC map needs at least two b-values');
  const mean = [...samples.keys()].reduce((sum, bValue) => sum + bValue) / samples.size;
  const spread = [...samples.keys()].reduce((sum, bValue) => sum + (bValue - mean) ** 2, 0);
  return bValueOfSample.map(
    (bValue) => (PER_SQUARE_MICROMETRE * (mean - bValue)) / spread / samples.get(bValue)!.length,
  );
}

/** A voxel that is padding, or without signal, in any sample becomes NaN. */
export function addSample(sums: Float64Array, { stored, rescale, padding }: FrameValues, weight: number): void {
  const [padFrom, padTo] = padding ?? [1, 0];
  for (let at = 0; at < sums.length; at++) {
    const signal = stored[at]! * rescale.slope + rescale.intercept;
    sums[at]! += signal > 0 && !(stored[at]! >= padFrom && stored[at]! <= padTo) ? weight * Math.log(signal) : NaN;
  }
}

export function describeAdc(bValues: readonly number[]): MapDescription {
  return {
    quantity: ADC,
    unit: ucum('um2/s', 'um2/s'),
    method: dcm('113250', 'Mono-exponential diffusion model'),
    modelFitting:
      bValues.length === 2
        ? dcm('113260', 'Log of ratio of two samples')
        : dcm('113261', 'Least squares fit of multiple samples'),
    bValues,
    derivedPixelContrast: 'ADC',
    // Up to free water. A window from the values would be stretched by the noise outside the body.
    shownRange: [0, 3000],
    seriesDescription: `Computed ADC, b ${bValues.length > 6 ? `${bValues[0]} to ${bValues.at(-1)}` : bValues.join(' ')}`,
  };
}
