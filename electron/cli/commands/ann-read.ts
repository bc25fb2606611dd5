import { rangeOf } from '../../../shared/collections';
import { IDENTITY } from '../../../shared/dicom/image/tile-matrix';
import { encodeGeoJson } from '../../../shared/formats/ann/geojson-write';
import { readAnnotations } from '../../../shared/formats/ann/read';
import { message } from '../../../shared/messages/message';
import { countOfShapes, type Group } from '../../../shared/slide/annotation-model';
import { withDicomFile } from '../../services/files/dicom-file';
import { FileError } from '../../services/files/file-errors';
import type { Arguments } from '../arguments';
import { type Command, FORCE_OPTION, JSON_OPTION } from '../command';
import { checkOutput, writeOutput } from '../output';
import { tableLines, type Terminal } from '../terminal';

function summaryOf({ description, shapes }: Group, index: number) {
  const { measurements, ...described } = description;
  return {
    number: index + 1,
    ...described,
    count: countOfShapes(shapes),
    points: shapes.coordinates.length / 2,
    precision: shapes.coordinates instanceof Float64Array ? 'double' : 'single',
    measurements: measurements.map(({ name, unit }, at) => {
      const values = shapes.values[at]!.filter((value) => !Number.isNaN(value));
      const [min, max] = rangeOf(values);
      const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
      return { name, unit: unit.value, count: values.length, min, max, mean };
    }),
  };
}

async function onSource(path: string, source: string, args: Arguments, terminal: Terminal) {
  const { placeAnnotationFile, toBasePixels } = await import('../../services/slides/annotation-files');
  const slides = (await import('../slide-source')).openSlides(source, args, terminal);
  const { groups, space, image, warnings } = placeAnnotationFile(path, {
    candidates: slides.map((slide) => slide.image),
    imagePaths: new Map(slides[0].files.map((file) => [file.sopInstanceUid, file.path])),
  });
  terminal.warn(...warnings);
  return groups.map((group) => ({ ...group, toPixels: toBasePixels(space, image) }));
}

export const command: Command = {
  operand: 'ANN',
  description:
    'Lists the groups of a file of Microscopy Bulk Simple Annotations.\n' +
    "--geojson writes them for QuPath, in pixels of the slide's finest level.",
  options: {
    geojson: { value: 'FILE', help: 'also write the annotations as GeoJSON' },
    source: { value: 'PATH', help: 'the slide; annotations for any other are refused' },
    series: { value: 'UID', help: 'the slide, if PATH holds several' },
    ...FORCE_OPTION,
    ...JSON_OPTION,
  },
  example: 'voxmark ann read cells.dcm --source slide --geojson cells.geojson',

  async run(args, terminal) {
    const [path, output, source] = [args.operands[0]!, args.value('geojson'), args.value('source')];
    if (output) checkOutput(output, args.has('force'), [path]);
    const { coordinateType, isInFrame, image, frameOfReferenceUid, groups } = withDicomFile(path, readAnnotations);
    const placed = source ? await onSource(path, source, args, terminal) : undefined;
    if (output) {
      if (!placed && (coordinateType === '3D' || isInFrame)) {
        throw new FileError(path, "its coordinates are not the slide's pixels; name the slide with --source");
      }
      if (!placed) terminal.warn(message('command.finestAssumed'));
      const all = placed ?? groups.map((group) => ({ ...group, toPixels: IDENTITY }));
      await writeOutput(output, encodeGeoJson(all), args.has('force'));
    }
    const summaries = groups.map(summaryOf);
    if (args.has('json')) {
      const [imageUid, frame] = [image?.sopInstanceUid, frameOfReferenceUid || undefined];
      return terminal.printJson({ coordinateType, imageUid, frameOfReferenceUid: frame, groups: summaries });
    }
    const rows = summaries.map(({ number, label, graphicType, count, type, measurements }) => {
      return [number, label, graphicType, count, type.meaning, measurements.map(({ name }) => name.meaning).join(', ')];
    });
    terminal.print(...tableLines([['#', 'Label', 'Graphic', 'Count', 'Type', 'Measurements'], ...rows]));
  },
};
