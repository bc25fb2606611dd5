// Writes segments of the window into a new folder, for other programs. Runs in a worker.
import type { ExportFormat } from '../../../shared/api/views';
import { dateOf, timeOf } from '../../../shared/dicom/dates';
import type { Segment } from '../../../shared/document/document';
import { InputError } from '../../../shared/errors';
import { layersOf } from '../../../shared/formats/labels/layers';
import type { SegType } from '../../../shared/formats/seg/model';
import { groupByFraction } from '../../../shared/formats/seg/write';
import { encodeStl } from '../../../shared/formats/stl';
import { gridOf } from '../../../shared/geometry/stack';
import { explainFraction } from '../../../shared/mask/levels';
import { surfaceOf } from '../../../shared/mask/surface';
import { message, type Message } from '../../../shared/messages/message';
import { type NamedFile, writeFiles, writeNewFolder } from '../files/atomic-folder';
import { newInstance, type ResultSource } from '../instances/new-instance';
import { fileStemOf, labelFilesOf, type LabelFormat, type NumberedSegment } from './label-export';
import { newSeg } from './seg-file';

export interface ExportRequest {
  readonly parent: string;
  readonly format: ExportFormat;
  readonly source: ResultSource;
  readonly segments: readonly Segment[];
  readonly firstSeriesNumber: number;
}

interface Export {
  readonly files: readonly NamedFile[];
  readonly warnings: readonly Message[];
}

const MAX_SURFACE_SIDE = 1024;

const explainThresholds = (segments: readonly NumberedSegment[]) =>
  segments.flatMap(({ description, fraction }) =>
    explainFraction(fraction).map((note) => message('segment.about', { label: description.label, message: note })),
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
      ...empty.map((one) => message('exports.noFile', { label: one.description.label })),
    ],
  };
}

function labelFiles({ source }: ExportRequest, segments: readonly NumberedSegment[], format: LabelFormat): Export {
  return labelFilesOf(source.image, segments, {
    format,
    merge: true,
    details: { bodyPart: source.inherited.bodyPart },
  });
}

function segFiles(request: ExportRequest, groups: readonly NumberedSegment[][], type: SegType, description: string) {
  return groups.map((segments, index) => ({
    name: `${request.format}${groups.length > 1 ? `-${index + 1}` : ''}.dcm`,
    chunks: newSeg(request.source, newInstance(request.firstSeriesNumber + index, description), segments, { type })
      .chunks,
  }));
}

function labelMaps(request: ExportRequest, segments: readonly NumberedSegment[]): Export {
  const files = segFiles(request, layersOf(segments, request.source.image.stack), 'LABELMAP', 'Label map');
  const overlap = files.length > 1 ? [message('exports.overlap', { files: files.length })] : [];
  return { files, warnings: [...overlap, ...explainThresholds(segments)] };
}

function fractionalSegs(request: ExportRequest, segments: readonly NumberedSegment[]): Export {
  return { files: segFiles(request, groupByFraction(segments), 'FRACTIONAL', 'Fractional segmentation'), warnings: [] };
}

const WRITERS: Record<ExportFormat, (request: ExportRequest, segments: readonly NumberedSegment[]) => Export> = {
  nrrd: (request, segments) => labelFiles(request, segments, 'nrrd'),
  nifti: (request, segments) => labelFiles(request, segments, 'nifti'),
  stl: surfaces,
  labelmap: labelMaps,
  fractional: fractionalSegs,
};

export function writeExportFolder(parent: string, format: string, files: readonly NamedFile[]): Promise<string> {
  const now = new Date();
  const name = `Segments ${format} ${dateOf(now)}-${timeOf(now).slice(0, 6)}`;
  return writeNewFolder(parent, name, (partial) => writeFiles(partial, files, { durable: true }));
}

export async function exportSegments(
  request: ExportRequest,
): Promise<{ folder: string; warnings: readonly Message[] }> {
  const { parent, format } = request;
  const segments = request.segments.map((segment, index) => ({ ...segment, number: index + 1 }));
  const { files, warnings } = WRITERS[format](request, segments);
  return { folder: await writeExportFolder(parent, format, files), warnings };
}
