import { bytesOf } from '../../../shared/bytes';
import { shapeOfTensor } from '../../../shared/models/prepare';
import { inputFilesOf, prepareTensor } from '../../services/models/tensors';
import { npyHeader } from '../../services/volume-files/npy';
import type { Command } from '../command';
import { CASE_OPTIONS, COHORT_OPTION, MODEL_HELP, modelOf } from '../models/cases';
import { type CaseJob, runJob } from '../models/cohort';

export const command: Command = {
  operand: 'MODEL',
  description:
    'Writes the tensor that a model would get as input.npy, without the batch axis. result.json says where its voxels\n' +
    `lie. Only the manifest is read, so the networks need not exist yet.\n${MODEL_HELP}`,
  options: { ...CASE_OPTIONS, ...COHORT_OPTION },
  example: 'voxmark model prepare example-brain --source samples/brain-mr -o tensor',
  async run(args, terminal) {
    const { manifest } = modelOf(args);
    const work: CaseJob['work'] = async ({ chosen }) => {
      const { channels, warnings } = await prepareTensor({ manifest, inputs: inputFilesOf(manifest, chosen) });
      const [shape, { origin, steps }] = [shapeOfTensor(channels), channels[0]!];
      return {
        chunks: [npyHeader('<f4', shape), ...channels.flatMap(({ slices }) => slices.map(bytesOf))],
        values: [shape.join(' × ')],
        warnings,
        details: { shape, axes: manifest.axes, origin, steps: [...steps].reverse() },
      };
    };
    await runJob({ manifest, settings: 'prepare', fileName: 'input.npy', columns: ['shape'], work }, args, terminal);
  },
};
