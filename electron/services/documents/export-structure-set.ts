// Writes segments of the window as an RT Structure Set in a new folder. Runs in a worker.
import type { Segment } from '../../../shared/document/document';
import type { Source } from '../../../shared/document/history';
import { InputError } from '../../../shared/errors';
import type { InterpretedType } from '../../../shared/formats/rt/interpreted-type';
import { distinctMessages, message, type Message, word } from '../../../shared/messages/message';
import { type ImageStack, seriesName } from '../../../shared/series/image-stack';
import { writeExportFolder } from '../segmentations/export-segments';
import { STRUCTURE_SET_FILE, structureSetOf } from '../segmentations/structure-set';
import { resampleSegments } from './segment-resampler';

interface Structure extends Segment {
  readonly interpretedType: InterpretedType;
  /** Present if that is not the series of the structure set. */
  readonly drawnOn?: ImageStack;
}

export interface StructureSetRequest {
  readonly parent: string;
  readonly source: Pick<Source, 'image' | 'inherited'>;
  readonly structures: readonly Structure[];
  readonly seriesNumber: number;
}

function resampledTo(image: ImageStack, structure: Structure): { structure: Structure; warnings: Message[] } {
  const { drawnOn, description } = structure;
  if (!drawnOn || structure.mask.size === 0) return { structure, warnings: [] };
  const { mask, loss } = resampleSegments({ to: image.stack, segments: [{ ...structure, from: drawnOn.stack }] })[0]!;
  if (mask.size === 0) throw new InputError(`"${description.label}" covers no voxel of ${word(seriesName(image))}`);
  const resampled = message('exports.segmentsResampled', { from: seriesName(drawnOn), to: seriesName(image) });
  return {
    structure: { ...structure, mask },
    warnings: [resampled, ...(loss ? [message('segment.loss', { label: description.label, loss })] : [])],
  };
}

export async function exportStructureSet({ parent, source, structures, seriesNumber }: StructureSetRequest) {
  const placed = structures.map((structure) => resampledTo(source.image, structure));
  const { bytes, warnings } = structureSetOf(
    source,
    placed.map(({ structure }) => structure),
    { seriesNumber },
  );
  return {
    folder: await writeExportFolder(parent, 'rtstruct', [{ name: STRUCTURE_SET_FILE, chunks: [bytes] }]),
    warnings: distinctMessages([...placed.flatMap((one) => one.warnings), ...warnings]),
  };
}
