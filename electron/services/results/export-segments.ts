// Writes segments of the window into a new folder, for other programs. Runs in a worker.
import type { ExportFormat } from '../../../shared/api/views';
import { dateOf, timeOf } from '../../../shared/dicom/dates';
import type { Segment } from '../../../shared/document/document';
import type { Source } from '../../../shared/document/history';
import { InputError } from '../../../shared/errors';
import { layersOf } from '../../../shared/formats/labels/layers';
import { encodeSeg, groupByFraction } from '../../../shared/formats/seg/write';
import { encodeStl } from '../../../shared/formats/stl';
import { gridOf } from '../../../shared/geometry/stack';
import { explainFraction } from '../../../shared/mask/levels';
import { surfaceOf } from '../../../shared/mask/surface';
import { type NamedFile, writeFiles, writeNewFolder } from '../files/atomic-folder';
import { newInstance } from './instance';
import { fileStemOf, labelFilesOf, type NumberedSegment } from './label-export';

export interface ExportRequest {
  readonly parent: string;
  readonly format: ExportFormat;
  readonly source: Pick<Source, 'image' | 'inherited'>;
  readonly segments: readonly Segment[];
  readonly firstSeriesNumber: number;
}

interface Export {
  readonly files: readonly NamedFile[];
  readonly warnings: readonly string[];
}

const MAX_SURFACE_SIDE = 1024;

const explainThresholds = (segments: readonly NumberedSegment[]) =>
  segments.flatMap(({ description, fraction }) =>
    explainFraction(fraction).map((note) => `"${description.label}": ${note}`),
  );

function surfaces({ source: { image } }: ExportRequest, segments: readonly NumberedSegment[]): Export {
  if (!image.placed || image.calibration !== 'patient')
    throw new InputError('a surface needs images with a position and a size');
  const filled = segments.filter(({ mask }) => mask.size > 0);
  if (filled.length === 0) throw new InputError('an empty segment has no surface');
  // One mesh at a time is held.
  function* chunksOf({ mask }: NumberedSegment) {
    yield encodeStl(surfaceOf(mask, gridOf(image.stack), { maxSide: MAX_SURFACE_SIDE }));
  }
  const empty = segments.filter(({ mask }) => mask.size === 0);
  return {
    files: filled.map((segment) => ({ name: `${fileStemOf(segment)}.stl`, chunks: chunksOf(segment) })),
    warnings: [
      ...explainThresholds(filled),
      ...empty.map((one) => `"${one.description.label}" is empty, and has no file.`),
    ],
  };
}

function segs({ format, source, firstSeriesNumber }: ExportRequest, all: readonly NumberedSegment[]): Export {
  const isMap = format === 'labelmap';
  const groups = isMap ? layersOf(all, source.image.stack) : groupByFraction(all);
  const files = groups.map((segments, index) => {
    const instance = newInstance(firstSeriesNumber + index, isMap ? 'Label map' : 'Fractional segmentation');
    const chunks = encodeSeg({ ...source, instance, segments, type: isMap ? 'LABELMAP' : 'FRACTIONAL' });
    return { name: `${format}${groups.length > 1 ? `-${index + 1}` : ''}.dcm`, chunks };
  });
  const overlap = groups.length > 1 ? [`Segments overlap, so they are in ${groups.length} files.`] : [];
  return { files, warnings: isMap ? [...overlap, ...explainThresholds(all)] : [] };
}

export function writeExportFolder(parent: string, format: string, files: readonly NamedFile[]): Promise<string> {
  const now = new Date();
  const name = `Segments ${format} ${dateOf(now)}-${timeOf(now).slice(0, 6)}`;
  return writeNewFolder(parent, name, (partial) => writeFiles(partial, files, { durable: true }));
}

export async function exportSegments(request: ExportRequest): Promise<{ folder: string; warnings: readonly string[] }> {
  const { parent, format, source } = request;
  const segments = request.segments.map((segment, index) => ({ ...segment, number: index + 1 }));
  const { files, warnings } =
    format === 'nrrd' || format === 'nifti'
      ? labelFilesOf(source.image, segments, { format, merge: true, details: { bodyPart: source.inherited.bodyPart } })
      : (format === 'stl' ? surfaces : segs)(request, segments);
  return { folder: await writeExportFolder(parent, format, files), warnings };
}
