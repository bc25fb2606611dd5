// A study's part of a document, as a report.
import { groupBy } from '../../../shared/collections';
import type { InstanceInSeries } from '../../../shared/dicom/references';
import type { Document, Segment } from '../../../shared/document/document';
import type { Source } from '../../../shared/document/history';
import { markOf } from '../../../shared/document/marks';
import type { Markup } from '../../../shared/document/markup';
import type { NewInstance } from '../../../shared/formats/inherited';
import type { Person } from '../../../shared/formats/sr/document';
import type { ReportState } from '../../../shared/formats/sr/model';
import type { ReportedSegment, ReportInput } from '../../../shared/formats/sr/write';
import type { SegmentNumbers } from '../../../shared/measure/segment';
import type { Reading } from './finding-meter';

export interface StudyToSave {
  readonly document: Document;
  /** The stacks of its findings; at least one, even if there are none. */
  readonly sources: readonly Source[];
  /** By segment id. */
  readonly numbers: ReadonlyMap<string, SegmentNumbers>;
  readonly readings: readonly Reading[];
  readonly firstSeriesNumber: number;
  readonly predecessors: readonly InstanceInSeries[];
  readonly earlierWork: readonly string[];
  readonly targetResponse?: string;
  readonly observer?: Person;
  readonly state?: ReportState;
}

export function reportInputOf(
  study: StudyToSave,
  instance: NewInstance,
  segOf: (id: string) => ReportedSegment['seg'],
  companions?: readonly InstanceInSeries[],
): ReportInput {
  const { document, sources, predecessors, earlierWork, observer, state } = study;
  const readings = groupBy(study.readings, ({ id }) => id);
  const findings = new Map(document.findings.map((finding) => [finding.id, finding]));
  function common(drawing: Segment | Markup) {
    const { id, stackId, findingId = '' } = drawing;
    return {
      id,
      mark: findings.get(findingId)?.carried && markOf(drawing),
      image: sources.find(({ image }) => image.id === stackId)!.image,
      samples: readings.get(id)?.filter(({ image }) => image.id !== stackId),
    };
  }
  const reportSegment = (segment: Segment) => {
    const { id, description } = segment;
    return { ...common(segment), description, numbers: study.numbers.get(id)!, seg: segOf(id) };
  };
  const reportMarkup = (markup: Markup) => {
    const own = readings.get(markup.id)?.find(({ image }) => image.id === markup.stackId);
    return { ...common(markup), markup, numbers: own?.numbers };
  };
  const segments = groupBy(document.segments, ({ findingId = '' }) => findings.get(findingId));
  const markups = groupBy(document.markups, ({ findingId }) => findingId);
  return {
    instance,
    inherited: sources[0]!.inherited,
    images: sources.map(({ image }) => image),
    segments: (segments.get(undefined) ?? []).map(reportSegment),
    findings: document.findings.map((finding) => ({
      finding,
      members: [
        ...(segments.get(finding) ?? []).map(reportSegment),
        ...(markups.get(finding.id) ?? []).map(reportMarkup),
      ],
    })),
    summary: document.summaries[0],
    targetResponse: study.targetResponse,
    companions,
    predecessors,
    earlierWork,
    observerName: observer?.name,
    organization: observer?.organization,
    state,
  };
}
