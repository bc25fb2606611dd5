// Writes regions of a slide as a binary Segmentation of sparse tiles (PS3.3 A.51).
import { getOrCreate } from '../../collections';
import { ATTRIBUTES, type Keyword } from '../../dicom/attributes';
import { codeItem } from '../../dicom/codes';
import { inverse, mapped, type Matrix, pixelsToSlide } from '../../dicom/image/tile-matrix';
import { referenceItem } from '../../dicom/references';
import { SOP_CLASSES } from '../../dicom/sop-classes';
import { uidFromText } from '../../dicom/uid';
import type { Attributes } from '../../dicom/values';
import { encodeDicomFile, pixelDataHead } from '../../dicom/write';
import type { SegmentDescription } from '../../document/segment-description';
import type { Vec3 } from '../../geometry/vector';
import { fillBits } from '../../mask/plane';
import { boundsOf, spansAt } from '../../slide/rings';
import { baseOf, type SlideImage } from '../../slide/slide';
import { dcm } from '../../terminology/code';
import { derivedAttributes, type Inherited, type NewInstance } from '../inherited';
import { ranksOf } from './functional-groups';
import { referenceAttributes, SOURCE_IMAGE } from './references';
import { segmentItem } from './segment-item';

const TILE = 256;
const TILE_BYTES = (TILE * TILE) / 8;
/** 32 MiB of pixels. Regions that would take more are written with larger pixels. */
const MAX_TILES = 4096;

export interface RegionSegment {
  readonly description: SegmentDescription;
  /** In millimetres on the slide. */
  readonly outlines: readonly (readonly Vec3[])[];
}

interface Frame {
  readonly segmentNumber: number;
  readonly left: number;
  readonly top: number;
  readonly bits: Uint8Array;
}

export interface TiledSegPlan {
  readonly segments: readonly RegionSegment[];
  readonly matrix: Matrix;
  readonly frames: readonly Frame[];
}

function shrunk(base: Matrix, factor: number): Matrix {
  return {
    ...base,
    columns: Math.ceil(base.columns / factor),
    rows: Math.ceil(base.rows / factor),
    columnSpacingMm: base.columnSpacingMm * factor,
    rowSpacingMm: base.rowSpacingMm * factor,
    origin: factor === 1 ? base.origin : [...mapped(pixelsToSlide(base), [factor / 2, factor / 2]), base.origin[2]],
  };
}

function ringsOn(matrix: Matrix, { outlines }: RegionSegment): number[][] {
  const toPixels = inverse(pixelsToSlide(matrix));
  return outlines.map((outline) => outline.flatMap((point) => mapped(toPixels, point)));
}

/** A pixel belongs to a region if its centre does. */
function framesOf(matrix: Matrix, segment: RegionSegment, segmentNumber: number): Frame[] {
  const frames = new Map<number, Frame>();
  for (const ring of ringsOn(matrix, segment)) {
    const [, first, , last] = boundsOf(ring);
    for (let row = Math.max(0, Math.floor(first)); row < Math.min(matrix.rows, last); row++) {
      const top = row - (row % TILE);
      for (const [from, to] of spansAt(ring, row + 0.5)) {
        const [start, end] = [Math.max(0, Math.ceil(from - 0.5)), Math.min(matrix.columns, Math.ceil(to - 0.5))];
        for (let left = start - (start % TILE); left < end && start < end; left += TILE) {
          const create = () => ({ segmentNumber, left, top, bits: new Uint8Array(TILE_BYTES) });
          const { bits } = getOrCreate(frames, top * matrix.columns + left, create);
          const offset = (row - top) * TILE - left;
          fillBits(bits, offset + Math.max(start, left), offset + Math.min(end, left + TILE));
        }
      }
    }
  }
  return [...frames].sort(([a], [b]) => a - b).map(([, frame]) => frame);
}

/** Undefined if the regions cover no pixel. */
export function planTiledSeg(image: SlideImage, segments: readonly RegionSegment[]): TiledSegPlan | undefined {
  const base = baseOf(image);
  const area = segments
    .flatMap((segment) => ringsOn(base, segment).map(boundsOf))
    .map(([left, top, right, bottom]) => Math.min(base.columns, right - left) * Math.min(base.rows, bottom - top))
    .reduce((sum, one) => sum + one, 0);
  const matrix = shrunk(base, 2 ** Math.max(0, Math.ceil(Math.log2(area / (MAX_TILES * TILE ** 2)) / 2)));
  const frames = segments.flatMap((segment, index) => framesOf(matrix, segment, index + 1));
  return frames.length > 0 ? { segments, matrix, frames } : undefined;
}

function offsetsOf([x, y, z]: Vec3): Attributes {
  return {
    XOffsetInSlideCoordinateSystem: x,
    YOffsetInSlideCoordinateSystem: y,
    ZOffsetInSlideCoordinateSystem: 1000 * z,
  };
}

function perFrameGroups({ frames, matrix }: TiledSegPlan): Attributes[] {
  const keys = ['segmentNumber', 'top', 'left'] as const;
  const ranks = keys.map((key) => ranksOf(frames.map((frame) => frame[key])));
  return frames.map((frame) => ({
    FrameContentSequence: { DimensionIndexValues: keys.map((key, at) => ranks[at]!.get(frame[key])!) },
    PlanePositionSlideSequence: {
      ...offsetsOf([...mapped(pixelsToSlide(matrix), [frame.left + 0.5, frame.top + 0.5]), matrix.origin[2]]),
      ColumnPositionInTotalImagePixelMatrix: frame.left + 1,
      RowPositionInTotalImagePixelMatrix: frame.top + 1,
    },
    SegmentIdentificationSequence: { ReferencedSegmentNumber: frame.segmentNumber },
  }));
}

export function encodeTiledSeg(plan: TiledSegPlan, image: SlideImage, instance: NewInstance, inherited: Inherited) {
  const { matrix, frames, segments } = plan;
  const organizationUid = uidFromText(`dimensions ${instance.sopInstanceUid}`);
  const dimension = (attribute: Keyword, group: Keyword): Attributes => ({
    DimensionOrganizationUID: organizationUid,
    DimensionIndexPointer: ATTRIBUTES[attribute][0],
    FunctionalGroupPointer: ATTRIBUTES[group][0],
    DimensionDescriptionLabel: attribute,
  });
  const head = encodeDicomFile({
    ...derivedAttributes(SOP_CLASSES.segmentation, instance, inherited),
    ...referenceAttributes(image, inherited, []),
    ...inherited.specimen,
    ...{ Modality: 'SEG', ImageType: ['DERIVED', 'PRIMARY'], SegmentationType: 'BINARY' },
    ...{ ContentLabel: 'REGIONS', ContentDescription: '', ContentCreatorName: '' },
    ...{ SamplesPerPixel: 1, PhotometricInterpretation: 'MONOCHROME2', PixelRepresentation: 0 },
    ...{ Rows: TILE, Columns: TILE, BitsAllocated: 1, BitsStored: 1, HighBit: 0, NumberOfFrames: frames.length },
    PatientOrientation: '',
    SegmentsOverlap: segments.length > 1 ? 'UNDEFINED' : 'NO',
    SegmentSequence: segments.map(({ description }, at) => segmentItem(description, instance.sopInstanceUid, at + 1)),
    TotalPixelMatrixColumns: matrix.columns,
    TotalPixelMatrixRows: matrix.rows,
    TotalPixelMatrixFocalPlanes: 1,
    TotalPixelMatrixOriginSequence: offsetsOf(matrix.origin),
    ImageOrientationSlide: [...matrix.across, ...matrix.down],
    DimensionOrganizationType: 'TILED_SPARSE',
    DimensionOrganizationSequence: { DimensionOrganizationUID: organizationUid },
    DimensionIndexSequence: [
      dimension('ReferencedSegmentNumber', 'SegmentIdentificationSequence'),
      dimension('RowPositionInTotalImagePixelMatrix', 'PlanePositionSlideSequence'),
      dimension('ColumnPositionInTotalImagePixelMatrix', 'PlanePositionSlideSequence'),
    ],
    SharedFunctionalGroupsSequence: {
      PixelMeasuresSequence: {
        PixelSpacing: [matrix.rowSpacingMm, matrix.columnSpacingMm],
        SliceThickness: matrix.thicknessMm ?? 0.001,
      },
      DerivationImageSequence: {
        DerivationCodeSequence: codeItem(dcm('113076', 'Segmentation')),
        SourceImageSequence: { ...referenceItem(image.frames[0]!), PurposeOfReferenceCodeSequence: SOURCE_IMAGE },
      },
    },
    PerFrameFunctionalGroupsSequence: perFrameGroups(plan),
  });
  return [head, pixelDataHead('OB', frames.length * TILE_BYTES), ...frames.map(({ bits }) => bits)];
}
