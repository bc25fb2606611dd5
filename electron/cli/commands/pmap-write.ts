import { encodeMap } from '../../../shared/formats/pmap/write';
import { about, word } from '../../../shared/messages/message';
import { explainUids } from '../../../shared/series/image-stack';
import { valueUnitSymbol } from '../../../shared/terminology/units';
import { blamingFile } from '../../services/files/file-errors';
import { inheritedFrom, newInstance, unusedSeriesNumber } from '../../services/instances/new-instance';
import { readMapImage, readMapMetaFile } from '../../services/parametric-maps/map-files';
import { type Command, FORCE_OPTION, JSON_OPTION } from '../command';
import { checkOutput, writeOutput } from '../output';
import { openSource, SOURCE_OPTIONS } from '../source';

export const command: Command = {
  description:
    'Writes a DICOM Parametric Map from an NRRD or NIfTI file, on the grid of that file and without changing a value.\n' +
    'The patient, study and frame of reference are those of the source.',
  options: {
    source: { value: 'PATH', required: true, help: 'the images that the map was worked out from' },
    image: { value: 'FILE', required: true, help: 'the values, as NRRD or NIfTI' },
    meta: { value: 'JSON', required: true, help: "quantity, unit and method, in dcmqi's format" },
    output: { short: 'o', value: 'MAP', required: true, help: 'the file to write' },
    ...SOURCE_OPTIONS,
    ...FORCE_OPTION,
    ...JSON_OPTION,
  },
  example: 'voxmark pmap write --source dwi --image adc.nii.gz --meta adc.json -o adc.dcm',
  async run(args, terminal) {
    const [sourcePath, imagePath, metaPath] = [args.value('source')!, args.value('image')!, args.value('meta')!];
    const [output, force] = [args.value('output')!, args.has('force')];
    checkOutput(output, force, [sourcePath, imagePath, metaPath]);
    const description = readMapMetaFile(metaPath);
    const { channels, seriesNumbers } = openSource(sourcePath, args, terminal, { allChannels: true });
    const [first, ...others] = channels;
    const { voxels, dataPath, warnings: ofImage } = await readMapImage(imagePath, first.image.stack);
    checkOutput(output, force, [dataPath]);
    const warnings = [...description.warnings, ...ofImage, ...explainUids(first.image)];
    terminal.warn(
      ...description.warnings.map((warning) => about(metaPath, warning)),
      ...ofImage.map((warning) => about(imagePath, warning)),
      ...explainUids(first.image),
    );

    const { quantity, unit, seriesNumber, seriesDescription } = description;
    const instance = newInstance(
      seriesNumber ?? unusedSeriesNumber(seriesNumbers),
      seriesDescription ?? quantity.meaning,
    );
    const sources = [first.image, ...others.map(({ image }) => image)] as const;
    const inherited = inheritedFrom(first);
    const chunks = blamingFile(sourcePath, () => encodeMap({ instance, inherited, sources, voxels, description }));
    await writeOutput(output, chunks, force);

    const size = [voxels.stack.columns, voxels.stack.rows, voxels.frames.length];
    const { sopInstanceUid } = instance;
    if (args.has('json'))
      terminal.printJson({
        file: output,
        sopInstanceUid,
        size,
        quantity,
        unit: unit.value,
        warnings: warnings.map(word),
      });
    else terminal.print(`Wrote ${output}: ${size.join(' × ')}, ${quantity.meaning} (${valueUnitSymbol(unit.value)})`);
  },
};
