import { diffusionChannels, usualBValues } from '../../../shared/diffusion/adc';
import { explainUids } from '../../../shared/series/image-stack';
import { parseTypedNumber } from '../../../shared/typed-number';
import { blameFile } from '../../services/files/file-errors';
import { unusedSeriesNumber } from '../../services/instances/new-instance';
import { makeAdcMap } from '../../services/parametric-maps/adc';
import { type Command, FORCE_OPTION, JSON_OPTION, UsageError } from '../command';
import { checkOutput, writeOutput } from '../output';
import { openSource, type Preference, SOURCE_OPTIONS } from '../source';

function parseBValue(text: string): number {
  const bValue = parseTypedNumber(text) ?? NaN;
  if (bValue >= 0) return bValue;
  throw new UsageError(`--b takes numbers such as 50 800, not "${text}"`);
}

/** The only diffusion series, if there is just one. */
const preferDiffusion: Preference = (volumes) => {
  const weighted = volumes.filter(({ coordinates }) => coordinates.some(({ axis }) => axis === 'b-value'));
  return new Set(weighted.map(({ image }) => image.seriesUid)).size === 1 ? weighted[0] : undefined;
};

export const command: Command = {
  operand: 'PATH',
  description: 'Fits one exponential to a diffusion series, and writes the ADC in µm²/s as a Parametric Map.',
  options: {
    output: { short: 'o', value: 'MAP', required: true, help: 'the file to write' },
    b: { value: 'B', many: true, help: 'the b-values to fit; by default those up to 1000, if there are two' },
    series: SOURCE_OPTIONS.series!,
    stack: SOURCE_OPTIONS.stack!,
    ...FORCE_OPTION,
    ...JSON_OPTION,
  },
  example: 'voxmark pmap adc samples/prostate-mr --b 50 800 -o adc.dcm',
  async run(args, terminal) {
    const [path, output, force] = [args.operands[0]!, args.value('output')!, args.has('force')];
    const given = args.values('b').flatMap((text) => text.split(',').map(parseBValue));
    checkOutput(output, force, [path]);
    const { channels, seriesNumbers } = openSource(path, args, terminal, {
      prefer: preferDiffusion,
      allChannels: true,
    });
    const bValues = given.length > 0 ? given : usualBValues([...diffusionChannels(channels).keys()]);
    const request = { channels, bValues, seriesNumber: unusedSeriesNumber(seriesNumbers) };
    const { instance, chunks } = await makeAdcMap(request).catch((error: unknown) =>
      Promise.reject(blameFile(path, error)),
    );
    terminal.warn(...explainUids(channels[0].image));
    await writeOutput(output, chunks, force);
    if (args.has('json')) terminal.printJson({ file: output, sopInstanceUid: instance.sopInstanceUid, bValues });
    else terminal.print(`Wrote ${output}: ${instance.seriesDescription}`);
  },
};
