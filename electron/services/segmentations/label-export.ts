// Segments as NRRD or NIfTI files, with dcmqi's metadata.
import { rangeOf } from '../../../shared/collections';
import type { Segment } from '../../../shared/document/document';
import { fractionSlices, labelSlices, layersOf } from '../../../shared/formats/labels/layers';
import { encodeLabelMeta, type SeriesMeta } from '../../../shared/formats/labels/write-meta';
import { enclosingLattice, stackOfLattice } from '../../../shared/geometry/lattice';
import { shapeOf } from '../../../shared/geometry/shape';
import { gridOf } from '../../../shared/geometry/stack';
import { levelsWithEdits } from '../../../shared/mask/levels';
import { resampleMask } from '../../../shared/mask/resample';
import { resampleLevels } from '../../../shared/mask/resample-levels';
import { message, type Message } from '../../../shared/messages/message';
import type { ImageStack } from '../../../shared/series/image-stack';
import type { NamedFile } from '../files/atomic-folder';
import { VOLUME_FORMATS, type VolumeFormatName } from '../volume-files/volume-formats';

export type LabelFormat = VolumeFormatName;

/** `number` is its label value, from 1. */
export type NumberedSegment = Pick<Segment, 'description' | 'mask' | 'fraction' | 'levels'> & {
  readonly number: number;
};

export interface LabelExportOptions extends SeriesMeta {
  readonly format: LabelFormat;
  /** Puts as many segments in each file as overlap allows. */
  readonly merge: boolean;
}

const MAX_NAME_CHARACTERS = 40;

/** Safe on every file system, whatever the label holds. The number keeps it from other names, and from reserved ones. */
export function fileStemOf({ number, description }: NumberedSegment): string {
  const words = description.label.normalize('NFC').match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return [...[number, ...words].join('-')].slice(0, MAX_NAME_CHARACTERS).join('');
}

/** A fractional segment gets a file of its own, with values from 0 to 1. */
export function labelFilesOf(
  image: ImageStack,
  segments: readonly NumberedSegment[],
  { format, merge, ...series }: LabelExportOptions,
): { files: NamedFile[]; warnings: Message[] } {
  const warnings = image.placed ? [] : [message('stack.unplaced')];
  const lattice = enclosingLattice(image.stack);
  const isRegular = shapeOf(image.stack).kind === 'regular';
  if (!isRegular) warnings.push(message('exports.labelsResampled'));
  const stack = isRegular ? image.stack : stackOfLattice(lattice).stack;
  const [from, to] = [gridOf(image.stack), gridOf(stack)];
  const { extension, encode } = VOLUME_FORMATS[format];

  const binary = segments.flatMap((one) =>
    one.fraction ? [] : [{ ...one, value: one.number, mask: isRegular ? one.mask : resampleMask(one.mask, from, to) }],
  );
  const layers = merge ? layersOf(binary, stack) : binary.map((one) => [one]);
  if (merge && layers.length > 1) warnings.push(message('exports.overlap', { files: layers.length }));
  const labelFiles = layers.map((labels, index) => {
    const type = rangeOf(labels.map(({ value }) => value))[1] > 0xff ? 'uint16' : 'uint8';
    const stem = !merge ? fileStemOf(labels[0]!) : layers.length > 1 ? `labels-${index + 1}` : 'labels';
    const chunks = encode({ lattice, channels: 1, type }, labelSlices(labels, stack, type), true);
    return { name: stem + extension, labels, chunks };
  });
  const fractionFiles = segments.flatMap((one) => {
    if (!one.fraction) return [];
    const levels = levelsWithEdits(one.mask, one.fraction, one.levels);
    const slices = fractionSlices(isRegular ? levels : resampleLevels(levels, from, to), one.fraction.fullLevel, stack);
    const chunks = encode({ lattice, channels: 1, type: 'float32' }, slices, true);
    return [{ name: fileStemOf(one) + extension, labels: [{ ...one, value: 1 }], chunks }];
  });
  const files = [...labelFiles, ...fractionFiles];
  return { files: [...files, { name: 'meta.json', chunks: [encodeLabelMeta(files, series)] }], warnings };
}
