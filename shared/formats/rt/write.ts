// Writes segments as an RT Structure Set (PS3.3 A.19) on the slices of their series.
import { concatBytes } from '../../bytes';
import { codeItem } from '../../dicom/codes';
import { dateOf, timeOf } from '../../dicom/dates';
import { encodeDataSet } from '../../dicom/encode';
import { referenceItem } from '../../dicom/references';
import { SOP_CLASSES } from '../../dicom/sop-classes';
import { IMPLICIT_LITTLE_ENDIAN } from '../../dicom/transfer-syntaxes';
import { type Attributes, fitText } from '../../dicom/values';
import { encodeFileHead } from '../../dicom/write';
import type { SegmentDescription } from '../../document/segment-description';
import { InputError } from '../../errors';
import { gridOf } from '../../geometry/stack';
import { type Mask, sortedPlanes } from '../../mask/plane';
import { kindOf } from '../../series/image-kind';
import { hasAnatomicalAxes, hasPatientSpace, type ImageStack } from '../../series/image-stack';
import { derivedAttributes, type Inherited, type NewInstance } from '../inherited';
import { equipmentItems } from '../origin';
import { segmentItem } from '../seg/segment-item';
import { type InterpretedType, likelyInterpretedType } from './interpreted-type';
import { traceRings } from './trace';

export interface StructureToWrite {
  readonly description: SegmentDescription;
  readonly mask: Mask;
  /** By default it follows from the name and the codes. */
  readonly interpretedType?: InterpretedType;
}

export interface StructureSetInput {
  readonly instance: NewInstance;
  readonly inherited: Inherited;
  readonly image: ImageStack;
  /** Numbered from 1, in this order. */
  readonly structures: readonly StructureToWrite[];
}

/** By custom, the class by which a structure set names a study. */
const DETACHED_STUDY_MANAGEMENT = '1.2.840.10008.3.1.2.3.1';
/** Points are rounded to a tenth of the distance that they keep from the pixels' edges. */
const PRECISION_PIXELS = 5e-4;
const MAX_NAME_CHARACTERS = 64;

export const canHoldContours = (image: ImageStack) =>
  hasPatientSpace(image) && hasAnatomicalAxes(image) && !image.imageless && kindOf(image).space === 'patient';

/** Planning systems refuse two structures of one name, whatever its letter case. */
function uniqueNames(structures: readonly StructureToWrite[]): string[] {
  const taken = new Set<string>();
  return structures.map(({ description }, index) => {
    const wanted = fitText(description.label.trim(), 'LO') || `Structure ${index + 1}`;
    let name = wanted;
    for (let count = 2; taken.has(name.toUpperCase()); count++) {
      name = `${[...wanted].slice(0, MAX_NAME_CHARACTERS - `${count}`.length - 1).join('')} ${count}`;
    }
    taken.add(name.toUpperCase());
    return name;
  });
}

function contourItems(mask: Mask, { stack, frames }: ImageStack): Attributes[] {
  const grid = gridOf(stack);
  const digits = Math.ceil(-Math.log10(PRECISION_PIXELS * Math.min(1, stack.rowSpacingMm, stack.columnSpacingMm)));
  return sortedPlanes(mask).flatMap(([frameIndex, plane]) => {
    const source = referenceItem(frames[frameIndex]!);
    return traceRings(plane).map((ring) => ({
      ContourImageSequence: source,
      ContourGeometricType: 'CLOSED_PLANAR',
      NumberOfContourPoints: ring.length,
      ContourData: ring.flatMap((pixel) => grid.pointAt(frameIndex, ...pixel).map((mm) => Number(mm.toFixed(digits)))),
    }));
  });
}

function observationItem({ description, interpretedType }: StructureToWrite, number: number): Attributes {
  const type = interpretedType ?? likelyInterpretedType(description);
  const asSegment = segmentItem(description, '', number);
  return {
    ObservationNumber: number,
    ReferencedROINumber: number,
    SegmentedPropertyCategoryCodeSequence: codeItem(description.category),
    RTROIIdentificationCodeSequence: asSegment.SegmentedPropertyTypeCodeSequence,
    AnatomicRegionSequence: asSegment.AnatomicRegionSequence,
    RTROIInterpretedType: type === 'NONE' ? '' : type,
    ROIInterpreter: '',
  };
}

function sourceItem({ frameOfReferenceUid, studyUid, seriesUid, frames }: ImageStack): Attributes {
  const images = new Map(frames.map((frame) => [`${frame.sopInstanceUid}#${frame.frameNumber}`, frame]));
  return {
    FrameOfReferenceUID: frameOfReferenceUid,
    RTReferencedStudySequence: {
      ...referenceItem({ sopClassUid: DETACHED_STUDY_MANAGEMENT, sopInstanceUid: studyUid }),
      RTReferencedSeriesSequence: {
        SeriesInstanceUID: seriesUid,
        ContourImageSequence: [...images.values()].map(referenceItem),
      },
    },
  };
}

/** In implicit little endian, since explicit encoding cannot hold a contour of more than about 2,000 points. */
export function encodeStructureSet({ instance, inherited, image, structures }: StructureSetInput): Uint8Array {
  if (structures.length === 0) throw new InputError('an RT Structure Set needs at least one structure');
  if (!canHoldContours(image))
    throw new InputError('an RT Structure Set needs images with positions in the patient and a frame of reference');
  const names = uniqueNames(structures);
  const attributes: Attributes = {
    ...derivedAttributes(SOP_CLASSES.structureSet, instance, inherited),
    ContentDate: undefined,
    ContentTime: undefined,
    Modality: 'RTSTRUCT',
    OperatorsName: '',
    ContributingEquipmentSequence: equipmentItems(inherited.equipment ?? []),
    FrameOfReferenceUID: image.frameOfReferenceUid,
    PositionReferenceIndicator: inherited.positionReferenceIndicator,
    StructureSetLabel: 'Voxmark',
    StructureSetName: instance.seriesDescription || undefined,
    StructureSetDate: dateOf(instance.created),
    StructureSetTime: timeOf(instance.created),
    ReferencedFrameOfReferenceSequence: sourceItem(image),
    StructureSetROISequence: structures.map(({ description }, index) => ({
      ROINumber: index + 1,
      ReferencedFrameOfReferenceUID: image.frameOfReferenceUid,
      ROIName: names[index],
      ROIDescription: description.comment?.trim() || undefined,
      ROIGenerationAlgorithm: description.algorithmType,
      ROIGenerationDescription: description.algorithmName?.trim() || undefined,
    })),
    ROIContourSequence: structures.map(({ description, mask }, index) => ({
      ReferencedROINumber: index + 1,
      ROIDisplayColor: description.color,
      ContourSequence: mask.size > 0 ? contourItems(mask, image) : undefined,
    })),
    RTROIObservationsSequence: structures.map((structure, index) => observationItem(structure, index + 1)),
    ApprovalStatus: 'UNAPPROVED',
  };
  return concatBytes([
    encodeFileHead(attributes, IMPLICIT_LITTLE_ENDIAN),
    encodeDataSet(attributes, { explicit: false }),
  ]);
}
