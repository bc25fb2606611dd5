import { message, word } from '../../../shared/messages/message';
import { explainVolume } from '../../../shared/series/explain-volume';
import { type VolumeFormat, writeVolume } from '../../services/volume-files/volume';
import { type Command, FORCE_OPTION, JSON_OPTION, UsageError } from '../command';
import { checkOutput, writeOutput } from '../output';
import { openSource, SOURCE_OPTIONS } from '../source';
import { SUV_OPTIONS, suvRequestOf, withSuv } from '../suv-options';

function formatOf(path: string, gzip: boolean): VolumeFormat {
  if (/\.nrrd$/i.test(path)) return { kind: 'nrrd', gzip };
  if (/\.nii\.gz$/i.test(path)) return { kind: 'nifti', gzip: true };
  if (!/\.nii$/i.test(path)) throw new UsageError(`the output must end in .nrrd, .nii or .nii.gz, unlike "${path}"`);
  if (gzip) throw new UsageError('--gzip is for .nrrd; for NIfTI, name the output .nii.gz');
  return { kind: 'nifti', gzip };
}

export const command: Command = {
  operand: 'PATH',
  description:
    'Writes a series as one volume of rescaled values, in the smallest type that is exact, else float32.\n' +
    'Channels make a fourth axis. Tilt and gaps are resampled to a regular grid, with a warning.',
  options: {
    output: { short: 'o', value: 'FILE', required: true, help: 'a .nrrd, .nii or .nii.gz file' },
    ...SOURCE_OPTIONS,
    ...SUV_OPTIONS,
    gzip: { help: 'compress a .nrrd file' },
    ...FORCE_OPTION,
    ...JSON_OPTION,
  },
  example: 'voxmark convert samples/abdomen-ct -o abdomen.nii.gz',
  async run(args, terminal) {
    const [path, output, force] = [args.operands[0]!, args.value('output')!, args.has('force')];
    const format = formatOf(output, args.has('gzip'));
    const suv = suvRequestOf(args);
    checkOutput(output, force, [path]);
    const { volume, channels } = withSuv(openSource(path, args, terminal, { allChannels: true }), suv, path);
    const { lattice, type, ...written } = await writeVolume(channels, format, (chunks) =>
      writeOutput(output, chunks, force),
    );
    const warnings = [...explainVolume(volume), ...written.warnings];
    if (volume.image.color) warnings.push(message('command.brightnessWritten'));
    terminal.warn(...warnings);
    const size = channels.length > 1 ? [...lattice.size, channels.length] : lattice.size;
    const labels = channels.map((channel) => channel.label);
    const { unit, quantity } = volume.image;
    if (args.has('json'))
      terminal.printJson({ file: output, size, type, unit, quantity, channels: labels, warnings: warnings.map(word) });
    else terminal.print(`Wrote ${output}: ${size.join(' × ')}, ${type}`);
  },
};
