// The stack without images on which a SEG is shown, edited and saved if no series at hand has its voxels.
import { getOrCreate } from '../../collections';
import { uidFromText } from '../../dicom/uid';
import { InputError } from '../../errors';
import type { Stack } from '../../geometry/stack';
import { fingerprint } from '../../hash';
import { message } from '../../messages/message';
import { UNSCALED } from '../../rescale';
import type { FrameReference, ImageStack } from '../../series/image-stack';
import { MaskCollector, type PlacedSegment, segmentsOf } from './collector';
import type { Seg, SegHeader } from './model';
import { filledStack, frameIndicesOn, hasPositions } from './own-grid';

const NO_SOURCE: FrameReference = { sopClassUid: '', sopInstanceUid: '' };

interface OwnStack {
  readonly stack: Stack;
  /** For each frame of the SEG. */
  readonly frameIndices: readonly number[];
}

/** Frames without a position are told apart by their source alone. */
function stackByReference({ frames, rows, columns }: SegHeader): OwnStack {
  const order = [...frames.keys()].sort(
    (a, b) => (frames[a]!.sources[0]?.frameNumber ?? 0) - (frames[b]!.sources[0]?.frameNumber ?? 0),
  );
  const slices = new Map<string, number>();
  const frameIndices: number[] = [];
  for (const index of order) {
    const [source, ...others] = frames[index]!.sources;
    if (!source || others.length > 0) {
      throw new InputError(`frame ${index + 1} has no position, and names no single source frame`);
    }
    frameIndices[index] = getOrCreate(slices, `${source.sopInstanceUid}#${source.frameNumber}`, () => slices.size);
  }
  const { rowSpacingMm, columnSpacingMm } = frames[0]!.geometry;
  const positions = [...slices.values()].map((slice) => [0, 0, slice] as const);
  return {
    stack: { rows, columns, rowSpacingMm, columnSpacingMm, across: [1, 0, 0], down: [0, 1, 0], positions },
    frameIndices,
  };
}

function ownStackOf(seg: SegHeader): OwnStack {
  if (!hasPositions(seg)) return stackByReference(seg);
  const stack = filledStack(seg);
  return { stack, frameIndices: frameIndicesOn(stack, seg) };
}

export function ownImageOf(seg: SegHeader, { stack, frameIndices } = ownStackOf(seg)): ImageStack {
  const placed = hasPositions(seg);
  const sources = stack.positions.map(() => NO_SOURCE);
  seg.frames.forEach((frame, index) => {
    if (frame.sources.length === 1) sources[frameIndices[index]!] = frame.sources[0]!;
  });
  const id = seg.ownStackId ?? fingerprint(JSON.stringify([seg.studyUid, seg.sopInstanceUid, Object.values(stack)]));
  return {
    id,
    imageless: true,
    studyUid: seg.studyUid,
    seriesUid: seg.sourceSeriesUids.length === 1 ? seg.sourceSeriesUids[0]! : '',
    seriesDescription: seg.seriesDescription,
    modality: 'SEG',
    // Positions can be saved only within a frame of reference.
    frameOfReferenceUid: placed ? seg.frameOfReferenceUid || uidFromText(`frame of reference ${id}`) : '',
    placed,
    calibration: seg.frames[0]!.geometry.calibration,
    unit: '',
    lossy: seg.lossy,
    color: false,
    inverted: false,
    notes: [message('stack.withoutImages')],
    stack,
    frames: sources.map((source) => ({ ...source, rescale: UNSCALED, vois: [] })),
  };
}

/** Every voxel is kept as it is. */
export function placeOnOwnStack(seg: Seg): { image: ImageStack; segments: PlacedSegment[] } {
  const own = ownStackOf(seg);
  const collector = new MaskCollector();
  for (const { segmentNumber, frameIndex, plane, levels } of seg.planes) {
    collector.add(segmentNumber, own.frameIndices[frameIndex]!, plane, levels);
  }
  return { image: ownImageOf(seg, own), segments: segmentsOf(seg, collector, () => seg.warnings) };
}
