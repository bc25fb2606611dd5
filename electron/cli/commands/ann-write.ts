import { mapped } from '../../../shared/dicom/image/tile-matrix';
import { baseSpaceOf } from '../../../shared/formats/ann/place';
import { encodeAnnotations } from '../../../shared/formats/ann/write';
import { readInherited } from '../../../shared/formats/inherited';
import { word } from '../../../shared/messages/message';
import { hasPatientSpace } from '../../../shared/series/image-stack';
import { countOfShapes, type Group, type Space } from '../../../shared/slide/annotation-model';
import { baseOf } from '../../../shared/slide/slide';
import { type Code, dcm, spellScheme } from '../../../shared/terminology/code';
import { countOf } from '../../../shared/words';
import { withDicomFile } from '../../services/files/dicom-file';
import { FileError } from '../../services/files/file-errors';
import { newInstance, unusedSeriesNumber } from '../../services/instances/new-instance';
import { readGeoJsonFile, readInstanceFile } from '../../services/slides/annotation-files';
import type { Arguments } from '../arguments';
import { type Command, FORCE_OPTION, JSON_OPTION, UsageError } from '../command';
import { checkOutput, writeOutput } from '../output';
import { choiceOf } from '../seg-options';
import { openSlide, regionOf } from '../slide-source';

function codeOf(args: Arguments, option: string): Code | undefined {
  const text = args.value(option);
  if (text === undefined) return undefined;
  const [, scheme, value, meaning] = /^([^:]+):([^:]+):(.+)$/.exec(text)?.map((part) => part.trim()) ?? [];
  if (!scheme || !value || !meaning) throw new UsageError(`--${option} takes SCHEME:VALUE:MEANING, not "${text}"`);
  return { scheme: spellScheme(scheme), value, meaning };
}

/** What the command line says of every group. */
function statedOf(args: Arguments): Partial<Group['description']> {
  const [category, type, name] = [codeOf(args, 'category'), codeOf(args, 'type'), args.value('algorithm')];
  const version = args.value('algorithm-version') ?? 'Unknown';
  const algorithms = name ? [{ family: dcm('123110', 'Artificial Intelligence'), name, version }] : undefined;
  return {
    ...(category && { category }),
    ...(type && { type }),
    ...(algorithms && { algorithms, generation: 'AUTOMATIC' }),
  };
}

function inMillimetres({ description, shapes }: Group, { toSlide }: Space, z: number): Group {
  const coordinates = new Float64Array(shapes.coordinates);
  for (let at = 0; at < coordinates.length; at += 2)
    coordinates.set(mapped(toSlide, [coordinates[at]!, coordinates[at + 1]!]), at);
  return { description: { ...description, commonZ: [z], isOnAllPlanes: true }, shapes: { ...shapes, coordinates } };
}

export const command: Command = {
  description:
    "Makes Microscopy Bulk Simple Annotations from QuPath's GeoJSON, with a group for each class and graphic type,\n" +
    'or from a label image with one value for each cell, as one group of polygons.',
  options: {
    source: { value: 'PATH', required: true, help: 'the slide: its folder, or the file of its finest level' },
    series: { value: 'UID', help: 'the slide, if PATH holds several' },
    geojson: { value: 'FILE', help: 'shapes in pixels of the finest level' },
    labels: { value: 'FILE', help: 'a PNG, TIFF, .npy, NRRD or NIfTI label image' },
    region: { value: 'X,Y,W,H', help: 'what the label image covers, in pixels from 0; by default the whole slide' },
    coordinates: { value: 'KIND', help: '2d, the default, for pixels; 3d for millimetres on the slide' },
    precision: { value: 'KIND', help: 'single or double; by default single, if that loses nothing' },
    category: { value: 'CODE', help: 'for every group, as SCHEME:VALUE:MEANING' },
    type: { value: 'CODE', help: 'for every group, such as SCT:84640000:Nucleus' },
    algorithm: { value: 'NAME', help: 'the algorithm that made them' },
    'algorithm-version': { value: 'TEXT', help: 'its version' },
    output: { short: 'o', value: 'ANN', required: true, help: 'the file to write' },
    ...FORCE_OPTION,
    ...JSON_OPTION,
  },
  example: 'voxmark ann write --source slide --geojson cells.geojson -o cells.dcm',

  async run(args, terminal) {
    const [source, output] = [args.value('source')!, args.value('output')!];
    const [geojson, labels, region, stated] = [
      args.value('geojson'),
      args.value('labels'),
      regionOf(args),
      statedOf(args),
    ];
    const isSpatial = choiceOf(args, 'coordinates', ['2d', '3d']) === '3d';
    const precision = choiceOf(args, 'precision', ['single', 'double']);
    if (!geojson === !labels) throw new UsageError('give either --geojson or --labels');
    if (region && !labels) throw new UsageError('--region goes with --labels');
    checkOutput(output, args.has('force'), [source, geojson, labels]);

    const { image, file, files } = openSlide(source, args, terminal);
    if (isSpatial && !hasPatientSpace(image))
      throw new FileError(file.path, 'it has no pixel size or frame of reference');
    const read = labels ? await readInstanceFile(labels, image, region) : readGeoJsonFile(geojson!, image);
    if (!read) throw new FileError(labels!, 'not a PNG, TIFF, NumPy, NRRD or NIfTI file');
    const warnings = [...image.slide.warnings.filter(({ code }) => code === 'slide.resampled'), ...read.warnings];
    terminal.warn(...warnings);

    const space = baseSpaceOf(image);
    const groups = read.groups.map((group): Group => {
      const { description, shapes } = isSpatial ? inMillimetres(group, space, baseOf(image).origin[2]) : group;
      const coordinates = precision
        ? new (precision === 'single' ? Float32Array : Float64Array)(shapes.coordinates)
        : shapes.coordinates;
      return { description: { ...description, ...stated }, shapes: { ...shapes, coordinates } };
    });
    const instance = newInstance(unusedSeriesNumber(files.map(({ series }) => series.number)), 'Annotations');
    const inherited = withDicomFile(file.path, ({ data }) => readInherited(data));
    const chunks = encodeAnnotations({ instance, inherited, image, space: isSpatial ? {} : space, groups });
    await writeOutput(output, chunks, args.has('force'));

    const written = groups.map(({ description: { label, graphicType }, shapes }) => ({
      label,
      graphicType,
      count: countOfShapes(shapes),
    }));
    if (args.has('json')) return terminal.printJson({ file: output, groups: written, warnings: warnings.map(word) });
    const total = written.reduce((sum, { count }) => sum + count, 0);
    terminal.print(`Wrote ${output}: ${countOf(total, 'annotation')} in ${countOf(groups.length, 'group')}`);
  },
};
