import { InputError } from '../../shared/errors';
import type { Report } from '../../shared/formats/sr/model';
import { readReportTree } from '../../shared/formats/sr/read';
import { encodeSegmentReport } from '../../shared/formats/sr/write';
import type { SegmentNumbers } from '../../shared/measure/segment';
import { withDicomFile } from '../services/files/dicom-file';
import { inheritedFrom, newInstance, unusedSeriesNumber } from '../services/results/instance';
import { measureMasks } from '../services/results/measure';
import { withPartsBeside } from '../services/results/report-file';
import { checked, FLAG, TEXT } from './options';
import { type OutputOptions, writeFile } from './output';
import type { Segment } from './segments';
import { readableSourceOf, segmentOn, sourceOf } from './sources';
import type { Volume } from './volume';

/** The numbers that the window shows, taken from the source voxels. */
export async function measure(volume: Volume, segments: readonly Segment[]): Promise<SegmentNumbers[]> {
  const masks = segments.map((segment) => segmentOn(volume, segment).mask);
  const all = await measureMasks(readableSourceOf(volume).scanned, masks);
  return all.map((numbers, index) => ({ ...numbers, warnings: [...segments[index]!.warnings, ...numbers.warnings] }));
}

/** Measures segments that `readSeg` or `writeSeg` gave, and writes a TID 1500 report. `observer` is Family^Given. */
export async function writeReport(
  path: string,
  volume: Volume,
  segments: readonly Segment[],
  options: OutputOptions & { readonly observer?: string } = {},
): Promise<void> {
  checked('writeReport', { force: FLAG, observer: TEXT }, options);
  const { scanned, seriesNumbers } = sourceOf(volume);
  const { image } = scanned;
  if (segments.length === 0) throw new InputError('a report needs at least one segment');
  const saved = segments.map((segment) => {
    const { seg } = segmentOn(volume, segment);
    if (seg) return { description: segment.description, image, seg };
    throw new InputError(`"${segment.description.label}" is in no SEG; use the segments that writeSeg returns`);
  });
  const numbers = await measure(volume, segments);
  const seriesNumber = unusedSeriesNumber(seriesNumbers);
  seriesNumbers.push(seriesNumber);
  const report = encodeSegmentReport({
    instance: newInstance(seriesNumber, 'Measurements'),
    inherited: inheritedFrom(scanned),
    images: [image],
    segments: saved.map((segment, index) => ({ ...segment, numbers: numbers[index]! })),
    observerName: options.observer,
  });
  await writeFile(path, [report], options);
}

/** Reads the measurement groups of a TID 1500 report. Those of a Save's further parts come with its first. */
export function readReport(path: string): Report & { readonly warnings: readonly string[] } {
  const { whole, warnings } = withPartsBeside(path, withDicomFile(path, readReportTree));
  return { ...whole.report, warnings };
}
