// What lies behind the objects that scripts are given. Keeping it here keeps it out of the API.
import type { Document, Segment as DocumentSegment } from '../../shared/document/document';
import { InputError } from '../../shared/errors';
import type { SegmentReference } from '../../shared/formats/sr/groups';
import type { Message } from '../../shared/messages/message';
import { obstacleOf, type Series } from '../../shared/series/series';
import type { Volume as ScannedVolume } from '../../shared/series/stacks';
import { FileError } from '../services/files/file-errors';
import { checkUnchanged } from '../services/files/file-source';
import { newUid } from '../services/instances/uid';
import type { ScannedFile } from '../services/scan/scan';
import type { Finding } from './findings';
import type { Segment } from './segments';
import type { Volume } from './volume';

export interface VolumeSource {
  readonly scanned: ScannedVolume<ScannedFile>;
  /** It and the other channels at its positions. */
  readonly stack: readonly ScannedVolume<ScannedFile>[];
  /** All that were scanned with it, by whose folders a model knows its sequences. */
  readonly allSeries: readonly Series<ScannedFile>[];
  /** Those of the study that are known to be taken. */
  readonly seriesNumbers: (number | undefined)[];
  /** What its `warnings` say. */
  readonly warnings?: readonly Message[];
}

export interface SegmentSource extends Pick<DocumentSegment, 'mask' | 'fraction' | 'levels' | 'origin' | 'warnings'> {
  readonly imageId: string;
  /** Present if a SEG holds the segment. */
  readonly seg?: SegmentReference;
}

export interface FindingSource {
  readonly imageId: string;
  /** One finding, with its segments and markups. */
  readonly document: Document;
}

export const findingSources = new WeakMap<Finding, FindingSource>();
export const volumeSources = new WeakMap<Volume, VolumeSource>();
export const segmentSources = new WeakMap<Segment, SegmentSource>();

export function sourceOf(volume: Volume): VolumeSource {
  const source = volumeSources.get(volume);
  if (!source) throw new TypeError('a volume must come from scan or openVolume');
  return source;
}

/** Refuses slices, by default any, whose values cannot be read or whose files are no longer the ones that were listed. */
export function readableSourceOf(volume: Volume, frameIndex?: number): VolumeSource {
  const source = sourceOf(volume);
  const { locations } = source.scanned;
  const wanted = frameIndex === undefined ? locations : locations.slice(frameIndex, frameIndex + 1);
  for (const file of new Set(wanted.map(({ instance }) => instance))) {
    const obstacle = obstacleOf(file.image!);
    if (obstacle) throw new FileError(file.path, obstacle);
    checkUnchanged(file);
  }
  return source;
}

/** A mask means nothing on another volume's slices, however alike the two are in size. */
export function segmentOn(volume: Volume, segment: Segment): SegmentSource {
  const source = segmentSources.get(segment);
  if (!source) throw new TypeError('a segment must come from makeSegment, readLabels, readSeg, writeSeg or runModel');
  if (source.imageId === sourceOf(volume).scanned.image.id) return source;
  throw new InputError(`"${segment.description.label}" lies on another volume; save it, and read it onto this one`);
}

/** As a document holds them. */
export function documentSegments(volume: Volume, segments: readonly Segment[]): DocumentSegment[] {
  return segments.map((segment) => {
    const { imageId: stackId, seg: _, ...voxels } = segmentOn(volume, segment);
    return { ...voxels, id: newUid(), stackId, description: segment.description };
  });
}
