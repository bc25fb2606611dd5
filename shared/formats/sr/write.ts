// Writes segments, markups and findings as a Measurement Report.
import { groupBy } from '../../collections';
import type { InstanceInSeries } from '../../dicom/references';
import { SOP_CLASSES } from '../../dicom/sop-classes';
import { uidFromText } from '../../dicom/uid';
import type { Summary, TimePoint } from '../../document/finding';
import { PRODUCT } from '../../product';
import type { ImageStack } from '../../series/image-stack';
import { codeKey } from '../../terminology/code';
import type { Inherited, NewInstance } from '../inherited';
import { CONCEPTS, procedureOf } from './concepts';
import { code, codeIn, contentItem } from './content';
import { evaluationItem } from './description';
import { deviceItems, encodeReportDocument, personItems } from './document';
import { earlierWorkItems } from './earlier-work';
import { findingGroups, type ReportedFinding, type ReportedMarkup, type ReportedSegment, segmentGroup } from './groups';
import { libraryGroups } from './image-library';
import type { ReportState } from './model';
import { suvChoiceItems } from './suv-choices';

export type { ReportedFinding, ReportedMarkup, ReportedSegment };

export interface ReportInput {
  readonly instance: NewInstance;
  readonly inherited: Inherited;
  /** The evidence: at least one stack, all of one study. Those that were measured are added to it. */
  readonly images: readonly ImageStack[];
  /** Those that are in no finding. */
  readonly segments: readonly ReportedSegment[];
  readonly findings?: readonly ReportedFinding[];
  readonly summary?: Pick<Summary, 'timePoint' | 'evaluations' | 'carried'>;
  /** Earlier versions of this report. */
  readonly predecessors?: readonly InstanceInSeries[];
  /** The SOP Instance UIDs of what those were made from, and of the files whose findings were taken in. */
  readonly earlierWork?: readonly string[];
  /** Files that are saved with it, and that it names as evidence. */
  readonly companions?: readonly InstanceInSeries[];
  readonly observerName?: string;
  readonly organization?: string;
  readonly state?: ReportState;
}

/** Unless the reader names it: the trial's name for it, or the study's date. */
export function usualTimePoint({ trialTimePointId, patientAndStudy }: Inherited): TimePoint | undefined {
  const label = trialTimePointId ?? String(patientAndStudy.StudyDate ?? '');
  return label ? { label } : undefined;
}

export function encodeReport(input: ReportInput): Uint8Array {
  const { instance, inherited, segments, findings = [], summary, state } = input;
  const carried = summary?.carried;
  const members = [...segments, ...findings.flatMap((finding) => finding.members)];
  const measured = members.flatMap((member) => [member, ...(member.samples ?? [])]).map(({ image }) => image);
  const images = [...groupBy([...input.images, ...measured], ({ id }) => id).values()].map(([image]) => image);
  const procedures = [
    ...(carried?.procedures ?? []),
    ...images.map(({ modality }) =>
      contentItem('HAS CONCEPT MOD', CONCEPTS.procedureReported, code(procedureOf(modality))),
    ),
  ];
  const name = input.observerName?.trim();
  const person = name ? { name, organization: input.organization } : undefined;
  const timePoint = summary?.timePoint ?? usualTimePoint(inherited);
  return encodeReportDocument({
    instance,
    inherited,
    title: carried?.title,
    observers: [
      ...(person ? personItems(person) : []),
      ...deviceItems({ uid: uidFromText(`${PRODUCT.implementationUid} observer`), name: PRODUCT.name }),
    ],
    procedures: [...groupBy(procedures, (item) => codeKey(codeIn(item.ConceptCodeSequence)!)).values()].map(
      ([item]) => item,
    ),
    library: [...(carried?.libraryGroups ?? []), ...libraryGroups(images, carried?.libraryGroups)],
    groups: [
      ...segments.map((segment) => segmentGroup(segment, timePoint)),
      ...findings.flatMap((finding) => findingGroups(finding, timePoint)),
    ],
    evaluations: summary?.evaluations.map(evaluationItem),
    items: [...(carried?.items ?? []), ...suvChoiceItems(images), ...earlierWorkItems(input.earlierWork)],
    evidence: [
      ...(input.companions ?? []),
      ...images.flatMap(({ frames, seriesUid, studyUid }) =>
        frames.map((frame) => ({ ...frame, seriesUid, studyUid })),
      ),
      ...members.flatMap((one) =>
        'seg' in one ? { ...one.seg, sopClassUid: one.seg.sopClassUid ?? SOP_CLASSES.segmentation } : [],
      ),
    ],
    references: [carried, ...findings.flatMap(({ finding }) => finding.carried)].flatMap(
      (one) => one?.references ?? [],
    ),
    predecessors: [...(input.predecessors ?? []), ...(carried?.origins ?? [])],
    state,
    verifier: person,
  });
}
