import { InputError } from '../../shared/errors';
import type { Report } from '../../shared/formats/sr/model';
import { readReportTree } from '../../shared/formats/sr/read';
import type { SegmentNumbers as CodedNumbers } from '../../shared/measure/segment';
import { word } from '../../shared/messages/message';
import { measureStudy } from '../services/documents/measure-study';
import { encodeStudyReport } from '../services/documents/study-report';
import { withDicomFile } from '../services/files/dicom-file';
import { takeSeriesNumber } from '../services/instances/new-instance';
import { withPartsBeside } from '../services/reports/report-file';
import { measureSegments } from '../services/segmentations/measure';
import { checked, FLAG, TEXT } from './options';
import { type OutputOptions, writeFile } from './output';
import type { Segment } from './segments';
import { documentSegments, readableSourceOf, segmentOn } from './sources';
import type { Volume } from './volume';

export type SegmentNumbers = Omit<CodedNumbers, 'warnings'> & { readonly warnings: readonly string[] };

/** The numbers that the window shows, taken from the source voxels. */
export async function measure(volume: Volume, segments: readonly Segment[]): Promise<SegmentNumbers[]> {
  const onVolume = documentSegments(volume, segments);
  const all = await measureSegments(readableSourceOf(volume).scanned, onVolume);
  return all.map((numbers) => ({ ...numbers, warnings: numbers.warnings.map(word) }));
}

/** Measures segments that `readSeg` or `writeSeg` gave, and writes a TID 1500 report. `observer` is Family^Given. */
export async function writeReport(
  path: string,
  volume: Volume,
  segments: readonly Segment[],
  options: OutputOptions & { readonly observer?: string } = {},
): Promise<void> {
  checked('writeReport', { force: FLAG, observer: TEXT }, options);
  if (segments.length === 0) throw new InputError('a report needs at least one segment');
  const references = segments.map((segment) => {
    const { seg } = segmentOn(volume, segment);
    if (seg) return seg;
    throw new InputError(`"${segment.description.label}" is in no SEG; use the segments that writeSeg returns`);
  });
  const { scanned, seriesNumbers } = readableSourceOf(volume);
  const study = await measureStudy([scanned], { segments: documentSegments(volume, segments) }, seriesNumbers);
  const own = { firstSeriesNumber: takeSeriesNumber(seriesNumbers), observer: { name: options.observer } };
  const report = encodeStudyReport({ ...study, ...own }, 'Measurements', references);
  await writeFile(path, [report], options);
}

/** Reads the measurement groups of a TID 1500 report. Those of a Save's further parts come with its first. */
export function readReport(path: string): Report & { readonly warnings: readonly string[] } {
  const { whole, warnings } = withPartsBeside(path, withDicomFile(path, readReportTree));
  return { ...whole.report, warnings: warnings.map(word) };
}
