import { WRITABLE_SYNTAXES } from '../../../shared/dicom/transfer-syntaxes';
import { SEG_TYPES } from '../../../shared/formats/seg/model';
import { voxelCount } from '../../../shared/mask/plane';
import { word } from '../../../shared/messages/message';
import { explainVolume } from '../../../shared/series/explain-volume';
import { countOf } from '../../../shared/words';
import { blamingFile } from '../../services/files/file-errors';
import { newInstance, resultSourceOf, unusedSeriesNumber } from '../../services/instances/new-instance';
import { readLabelSources } from '../../services/segmentations/label-sources';
import { importLabels, readColorTableFile, readMetaFile } from '../../services/segmentations/labels';
import { newSeg } from '../../services/segmentations/seg-file';
import type { Arguments } from '../arguments';
import { type Command, FORCE_OPTION, JSON_OPTION, UsageError } from '../command';
import { checkOutput, writeOutput } from '../output';
import { choiceOf } from '../seg-options';
import { openSource, SOURCE_OPTIONS } from '../source';

const SYNTAXES = [...WRITABLE_SYNTAXES.keys()];

function encodingOf(args: Arguments) {
  const type = choiceOf(args, 'type', SEG_TYPES) ?? 'BINARY';
  const syntax = choiceOf(args, 'syntax', SYNTAXES) ?? 'explicit';
  const fractionalType = choiceOf(args, 'fractional-type', ['PROBABILITY', 'OCCUPANCY']);
  if (type === 'BINARY' && syntax === 'jpeg-ls')
    throw new UsageError('--syntax jpeg-ls cannot hold the 1-bit frames of a binary SEG');
  if (fractionalType && type !== 'FRACTIONAL') throw new UsageError('--fractional-type needs --type fractional');
  if (args.has('palette') && type !== 'LABELMAP') throw new UsageError('--palette needs --type labelmap');
  return { type, fractionalType, palette: args.has('palette'), transferSyntaxUid: WRITABLE_SYNTAXES.get(syntax)! };
}

export const command: Command = {
  description:
    'Writes a DICOM Segmentation from NRRD, NIfTI or RTSTRUCT files. Each file is placed by its own geometry, and\n' +
    'read at the centre of each source voxel. Labels in different files may overlap, except in a label map.',
  options: {
    source: { value: 'PATH', required: true, help: 'the images that were outlined' },
    labels: { value: 'FILE', many: true, required: true, help: 'label files, in which 0 is the background' },
    output: { short: 'o', value: 'SEG', required: true, help: 'the file to write' },
    meta: { value: 'JSON', help: "names, codes and colours, in dcmqi's format" },
    colors: { value: 'TABLE', help: 'names and colours, in a FreeSurfer or ITK-SNAP colour table' },
    'skip-missing': { help: 'leave out labels that the metadata lacks, instead of refusing' },
    crop: { help: 'trim rows and columns to the labels' },
    'keep-empty': { help: 'keep empty frames' },
    type: { value: 'TYPE', help: 'binary, the default; fractional, which also takes values from 0 to 1; or labelmap' },
    'fractional-type': { value: 'KIND', help: 'probability, the default, or occupancy' },
    palette: { help: 'give a label map its colours as a palette' },
    syntax: { value: 'SYNTAX', help: `${SYNTAXES.join(', ')}; the first is the default` },
    ...SOURCE_OPTIONS,
    ...FORCE_OPTION,
    ...JSON_OPTION,
  },
  example: 'voxmark seg write --source samples/abdomen-ct --labels lesions.nii.gz --meta lesions.json -o lesions.dcm',
  async run(args, terminal) {
    const kind = encodingOf(args);
    const [sourcePath, output, force] = [args.value('source')!, args.value('output')!, args.has('force')];
    const [metaPath, colorsPath, labelPaths] = [args.value('meta'), args.value('colors'), args.values('labels')];
    if (metaPath && colorsPath) throw new UsageError('--meta and --colors both describe the labels; give one');
    checkOutput(output, force, [sourcePath, metaPath, colorsPath, ...labelPaths]);
    const meta = metaPath === undefined ? undefined : readMetaFile(metaPath);
    const colors = colorsPath === undefined ? undefined : readColorTableFile(colorsPath);
    const { volume, seriesNumbers } = openSource(sourcePath, args, terminal);
    const files = await readLabelSources(labelPaths, volume, { fractions: kind.type === 'FRACTIONAL' });
    const dataPaths = files.map((file) => file.dataPath);
    checkOutput(output, force, dataPaths);

    const { image } = volume;
    const { segments, ...imported } = importLabels(files, image, {
      meta,
      colors,
      skipMissing: args.has('skip-missing'),
    });
    const warnings = [...explainVolume(volume), ...imported.warnings];
    terminal.warn(...warnings);
    const instance = newInstance(
      meta?.seriesNumber ?? unusedSeriesNumber(seriesNumbers),
      meta?.seriesDescription ?? 'Segmentation',
    );
    const options = { ...kind, details: meta?.details, crop: args.has('crop'), keepEmpty: args.has('keep-empty') };
    const source = resultSourceOf(volume);
    const blamed = kind.type === 'BINARY' ? sourcePath : `${labelPaths.join(', ')} on ${sourcePath}`;
    const { chunks } = blamingFile(blamed, () => newSeg(source, instance, segments, options));
    await writeOutput(output, chunks, force);

    if (!args.has('json')) return terminal.print(`Wrote ${output}: ${countOf(segments.length, 'segment')}`);
    const written = segments.map(({ description, mask }, index) => {
      return { number: index + 1, label: description.label, voxels: voxelCount(mask) };
    });
    terminal.printJson({
      file: output,
      sopInstanceUid: instance.sopInstanceUid,
      segments: written,
      warnings: warnings.map(word),
    });
  },
};
