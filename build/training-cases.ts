// Writes the tensors that the example models are trained on.
import { rmSync, writeFileSync } from 'node:fs';
import { readModel } from '../electron/services/models/model-folder';
import { inputFilesOf, prepareTensor } from '../electron/services/models/tensors';
import { scanPaths } from '../electron/services/scan/scan';
import { bytesOf } from '../shared/bytes';
import { candidatesOf } from '../shared/models/inputs';
import { inTensorLayout, prepare, shapeOfTensor } from '../shared/models/prepare';
import { isValueStep } from '../shared/models/steps';
import type { HeldVolume } from '../shared/models/volume';
import { UNSCALED } from '../shared/rescale';
import type { Variant } from '../shared/samples/variants';
import { groupSeries } from '../shared/series/series';
import { writeVariant } from './example-cases';

export { VARIANTS } from './example-cases';

/** The input, as Voxmark prepares it, and after it each label's share of the same voxels. Returns their shape. */
export async function writeTrainingCase(modelFolder: string, variant: Variant, stem: string): Promise<number[]> {
  const { manifest } = readModel(modelFolder);
  writeVariant(variant, stem);
  const inputs = inputFilesOf(manifest, candidatesOf(groupSeries(scanPaths([stem]).files)));
  const channels: HeldVolume[] = [...(await prepareTensor({ manifest, inputs })).channels];
  rmSync(stem, { recursive: true });

  const { image, order } = inputs[0]!;
  const labels = image.frames.map((_, frameIndex) => variant.labelsOf(frameIndex));
  const preprocessing = manifest.preprocessing.filter((step) => !isValueStep(step));
  for (let label = 1; label <= manifest.outputs.length; label++) {
    const readFrame = async (index: number) => ({
      stored: labels[index]!.map((one) => Number(one === label)),
      rescale: UNSCALED,
    });
    const source = { stack: image.stack, order, readFrame, isMonochrome1: false, voiOf: () => undefined };
    channels.push(
      ...(await inTensorLayout(manifest, (await prepare({ ...manifest, preprocessing }, [source])).channels)),
    );
  }
  writeFileSync(`${stem}.raw`, Buffer.concat(channels.flatMap(({ slices }) => slices.map(bytesOf))));
  return shapeOfTensor(channels);
}
