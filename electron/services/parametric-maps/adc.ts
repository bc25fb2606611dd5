// Works out an ADC map from the channels of a diffusion stack.
import { adcWeights, addSample, describeAdc, diffusionChannels } from '../../../shared/diffusion/adc';
import { InputError } from '../../../shared/errors';
import type { NewInstance } from '../../../shared/formats/inherited';
import { encodeMap } from '../../../shared/formats/pmap/write';
import { frameValues, UNSCALED } from '../../../shared/rescale';
import type { Volume } from '../../../shared/series/stacks';
import { listedFrameOf, readListedFrame } from '../images/listed-frames';
import { inheritedFrom, newInstance } from '../instances/new-instance';
import type { OnProgress } from '../run-task';
import type { ScannedFile } from '../scan/scan';

export interface AdcRequest {
  readonly channels: readonly Volume<ScannedFile>[];
  readonly bValues: readonly number[];
  readonly seriesNumber: number;
}

/** The Parametric Map, in chunks. Nothing is written, so that a thread can be ended at any moment. */
export async function makeAdcMap(
  { channels, bValues, seriesNumber }: AdcRequest,
  onProgress?: OnProgress,
): Promise<{ instance: NewInstance; chunks: Uint8Array[] }> {
  const available = diffusionChannels(channels);
  if (available.size === 0) throw new InputError('these images do not state two b-values at the same positions');
  const chosen = [...new Set(bValues)].sort((a, b) => a - b);
  const samples = chosen.flatMap((bValue) => {
    const volumes = available.get(bValue);
    if (!volumes) throw new InputError(`there is no b-value ${bValue}, but these: ${[...available.keys()].join(', ')}`);
    return volumes.map((volume) => ({ volume, bValue }));
  });
  const weights = adcWeights(samples.map(({ bValue }) => bValue));
  const [first, ...others] = samples.map(({ volume }) => volume);
  const { stack } = first!.image;

  const frames: Float32Array[] = [];
  for (const frameIndex of stack.positions.keys()) {
    onProgress?.(frameIndex, stack.positions.length);
    const sums = new Float64Array(stack.rows * stack.columns);
    for (const [index, { volume }] of samples.entries()) {
      const { stored } = await readListedFrame(listedFrameOf(volume, frameIndex), { storedOnly: true });
      addSample(sums, frameValues(stored, volume.image.frames[frameIndex]!), weights[index]!);
    }
    frames.push(new Float32Array(sums));
  }
  const description = describeAdc(chosen);
  const instance = newInstance(seriesNumber, description.seriesDescription!);
  const chunks = encodeMap({
    instance,
    inherited: inheritedFrom(first!),
    sources: [first!.image, ...others.map(({ image }) => image)],
    voxels: { stack, frames, rescale: UNSCALED },
    description,
  });
  return { instance, chunks };
}
