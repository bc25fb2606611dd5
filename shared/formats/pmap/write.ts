// Writes a Parametric Map (PS3.3 A.75) in the frame of reference of its source.
import { bytesOf } from '../../bytes';
import { rangeOf } from '../../collections';
import { ATTRIBUTES } from '../../dicom/attributes';
import { codeItem } from '../../dicom/codes';
import type { Rescale } from '../../dicom/frame-header';
import { MEASUREMENT_METHOD, QUANTITY } from '../../dicom/image/real-world';
import { MAX_FRAMES } from '../../dicom/pixels/layout';
import { instanceItems, referenceItem } from '../../dicom/references';
import { SOP_CLASSES } from '../../dicom/sop-classes';
import { uidFromText } from '../../dicom/uid';
import type { Attributes } from '../../dicom/values';
import { encodeDicomFile, pixelDataHead } from '../../dicom/write';
import { InputError } from '../../errors';
import { shapeOf } from '../../geometry/shape';
import { gridOf, type Stack } from '../../geometry/stack';
import { distance, dot } from '../../geometry/vector';
import { UNSCALED } from '../../rescale';
import type { ImageStack } from '../../series/image-stack';
import { type Code, dcm, ucum } from '../../terminology/code';
import { asCodeString, derivedAttributes, type Inherited, type NewInstance } from '../inherited';
import { SOURCE_IMAGE } from '../seg/references';
import type { MapDescription, MapFrame, MapVoxels } from './model';
import { finiteRange } from './voxels';

export interface MapInput {
  readonly instance: NewInstance;
  readonly inherited: Inherited;
  /** The volumes that the map was worked out from, all of one series. */
  readonly sources: readonly [ImageStack, ...ImageStack[]];
  readonly voxels: MapVoxels;
  readonly description: MapDescription;
}

const MODEL_FITTING = dcm('113241', 'Model fitting method');
const B_VALUE = dcm('113240', 'Source image diffusion b-value');
const PARALLEL = 0.999;
const WINDOW_SAMPLES = 50_000;

/** Hides the noise of binary arithmetic. */
const tidy = (value: number) => Number(value.toFixed(10));

function definitions({ quantity, method, modelFitting, bValues = [] }: MapDescription): Attributes[] {
  const coded = (name: Code, value?: Code) =>
    value ? [{ ValueType: 'CODE', ConceptNameCodeSequence: codeItem(name), ConceptCodeSequence: codeItem(value) }] : [];
  return [
    ...coded(QUANTITY, quantity),
    ...coded(MEASUREMENT_METHOD, method),
    ...coded(MODEL_FITTING, modelFitting),
    ...bValues.map((bValue) => ({
      ValueType: 'NUMERIC',
      ConceptNameCodeSequence: codeItem(B_VALUE),
      NumericValue: bValue,
      MeasurementUnitsCodeSequence: codeItem(ucum('s/mm2', 's/mm2')),
    })),
  ];
}

function mappingItem({ frames, rescale: inner }: MapVoxels, description: MapDescription): Attributes {
  const { quantity, unit, derivedPixelContrast } = description;
  const outer: Rescale = description.rescale ?? UNSCALED;
  const [min, max] = finiteRange(frames);
  const [first, last] = min <= max ? [min, max] : [0, 0];
  return {
    LUTExplanation: quantity.meaning,
    LUTLabel: derivedPixelContrast ?? quantity.value,
    MeasurementUnitsCodeSequence: codeItem(unit),
    ...(frames[0] instanceof Uint16Array
      ? { RealWorldValueFirstValueMapped: first, RealWorldValueLastValueMapped: last }
      : { DoubleFloatRealWorldValueFirstValueMapped: first, DoubleFloatRealWorldValueLastValueMapped: last }),
    RealWorldValueSlope: inner.slope * outer.slope,
    RealWorldValueIntercept: inner.intercept * outer.slope + outer.intercept,
    QuantityDefinitionSequence: definitions(description),
  };
}

/** A fit gives wild values where there is no signal, so the extremes are left out. */
function usualRange(frames: readonly MapFrame[]): [low: number, high: number] {
  const size = frames[0]!.length;
  const stride = Math.floor((frames.length * size) / WINDOW_SAMPLES) | 1;
  const samples = new Float64Array(Math.ceil((frames.length * size) / stride))
    .map((_, index) => frames[Math.floor((index * stride) / size)]![(index * stride) % size]!)
    .filter(Number.isFinite)
    .sort();
  const at = (share: number) => samples[Math.round(share * (samples.length - 1))] ?? 0;
  return at(0.995) > at(0.02) ? [at(0.02), at(0.995)] : [at(0), at(1)];
}

/** A window is stated on the stored values. */
function windowItem({ frames, rescale }: MapVoxels, { shownRange }: MapDescription): Attributes {
  const stored = shownRange?.map((value) => (value - rescale.intercept) / rescale.slope);
  const [low, high] = stored ? rangeOf(stored) : usualRange(frames);
  return {
    WindowCenter: low / 2 + high / 2,
    WindowWidth: Math.min(high - low, Number.MAX_VALUE) || 1,
    VOILUTFunction: 'LINEAR_EXACT',
  };
}

/** The source's frame that a frame of the map lies in, if they are parallel. */
function sourceItems(source: ImageStack, stack: Stack, frameIndex: number): Attributes[] {
  const [from, to] = [gridOf(source.stack), gridOf(stack)];
  const index = from.frameAt(dot(stack.positions[frameIndex]!, from.normal));
  const frame = source.frames[index];
  if (!frame || Math.abs(dot(from.normal, to.normal)) < PARALLEL) return [];
  const { rows, columns, rowSpacingMm } = stack;
  const agreeAt = (row: number, column: number) =>
    distance(from.pointAt(index, row, column), to.pointAt(frameIndex, row, column)) < rowSpacingMm / 10;
  const isSameSize = !source.mosaic && rows === source.stack.rows && columns === source.stack.columns;
  const isSame = isSameSize && agreeAt(0, 0) && agreeAt(rows, 0) && agreeAt(0, columns);
  return [
    {
      ...referenceItem(frame),
      PurposeOfReferenceCodeSequence: SOURCE_IMAGE,
      SpatialLocationsPreserved: isSame ? 'YES' : 'NO',
    },
  ];
}

function perFrameGroups({ sources, voxels: { stack }, description }: MapInput): Attributes[] {
  const referred = stack.positions.map((_, index) => sources.flatMap((source) => sourceItems(source, stack, index)));
  const derivation = {
    DerivationDescription: description.derivationDescription,
    DerivationCodeSequence: codeItem(description.derivation ?? description.quantity),
  };
  // A frame that lies in no source image still says how it was derived.
  return stack.positions.map((position, index) => ({
    DerivationImageSequence: { ...derivation, SourceImageSequence: referred[index] },
    FrameContentSequence: { DimensionIndexValues: index + 1 },
    PlanePositionSequence: { ImagePositionPatient: position.map(tidy) },
  }));
}

function sharedGroups({ voxels, description, inherited }: MapInput, imageType: readonly string[]): Attributes {
  const { stack, frames } = voxels;
  const { distanceMm, evenlySpaced } = shapeOf(stack);
  const { anatomicRegion, laterality = inherited.laterality ?? 'U' } = description;
  return {
    FrameAnatomySequence: anatomicRegion && {
      AnatomicRegionSequence: codeItem(anatomicRegion),
      FrameLaterality: laterality,
    },
    PlaneOrientationSequence: { ImageOrientationPatient: [...stack.across, ...stack.down].map(tidy) },
    PixelMeasuresSequence: {
      PixelSpacing: [stack.rowSpacingMm, stack.columnSpacingMm].map(tidy),
      SliceThickness: tidy(distanceMm),
      SpacingBetweenSlices: evenlySpaced && frames.length > 1 ? tidy(distanceMm) : undefined,
    },
    FrameVOILUTSequence: windowItem(voxels, description),
    PixelValueTransformationSequence: { RescaleIntercept: 0, RescaleSlope: 1, RescaleType: 'US' },
    ParametricMapFrameTypeSequence: { FrameType: imageType },
    RealWorldValueMappingSequence: mappingItem(voxels, description),
  };
}

function pixelHead(frames: readonly MapFrame[]): Uint8Array {
  const head = pixelDataHead('OW', frames.length * frames[0]!.byteLength);
  // Float and Double Float Pixel Data differ from Pixel Data in their element number and VR.
  if (frames[0] instanceof Float32Array) head.set([0x08, 0, 0x4f, 0x46], 2);
  if (frames[0] instanceof Float64Array) head.set([0x09, 0, 0x4f, 0x44], 2);
  return head;
}

/** The file, in chunks. */
export function encodeMap(input: MapInput): Uint8Array[] {
  const { instance, inherited, sources, description } = input;
  const { stack, frames } = input.voxels;
  const [source] = sources;
  if (!source.placed || source.calibration !== 'patient')
    throw new InputError('the images have no patient coordinates, which a map needs');
  if (frames.length > MAX_FRAMES) throw new InputError(`the map would have more than ${MAX_FRAMES} frames`);
  const imageType = [
    'DERIVED',
    'PRIMARY',
    'VOLUME',
    asCodeString(description.derivedPixelContrast ?? '') ?? 'QUANTITY',
  ];
  const organization = { DimensionOrganizationUID: uidFromText(`dimensions ${instance.sopInstanceUid}`) };
  const header = encodeDicomFile({
    ...derivedAttributes(SOP_CLASSES.parametricMap, instance, inherited),
    Modality: asCodeString(source.modality) ?? 'OT',
    InstanceNumber: description.instanceNumber ?? 1,
    BodyPartExamined: asCodeString(description.bodyPart ?? '') ?? inherited.bodyPart,
    ImageLaterality: description.anatomicRegion ? undefined : (description.laterality ?? inherited.laterality ?? 'U'),
    // A map must have one. Where an anonymiser took the source's, the map's links it to nothing.
    FrameOfReferenceUID: source.frameOfReferenceUid || uidFromText(`frame of reference ${source.seriesUid}`),
    PositionReferenceIndicator: inherited.positionReferenceIndicator,
    ReferencedSeriesSequence: {
      SeriesInstanceUID: source.seriesUid,
      ReferencedInstanceSequence: instanceItems(sources.flatMap((one) => one.frames)),
    },
    ImageType: imageType,
    ContentLabel: 'MAP',
    ContentDescription: description.quantity.meaning,
    ContentCreatorName: '',
    ContentQualification: 'RESEARCH',
    BurnedInAnnotation: 'NO',
    RecognizableVisualFeatures: 'YES',
    LossyImageCompression: sources.some(({ lossy }) => lossy) ? '01' : '00',
    PresentationLUTShape: 'IDENTITY',
    AcquisitionContextSequence: [],
    SamplesPerPixel: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    Rows: stack.rows,
    Columns: stack.columns,
    NumberOfFrames: frames.length,
    BitsAllocated: 8 * frames[0]!.BYTES_PER_ELEMENT,
    ...(frames[0] instanceof Uint16Array && { BitsStored: 16, HighBit: 15, PixelRepresentation: 0 }),
    DimensionOrganizationSequence: organization,
    DimensionIndexSequence: {
      ...organization,
      DimensionIndexPointer: ATTRIBUTES['ImagePositionPatient'][0],
      FunctionalGroupPointer: ATTRIBUTES['PlanePositionSequence'][0],
    },
    SharedFunctionalGroupsSequence: sharedGroups(input, imageType),
    PerFrameFunctionalGroupsSequence: perFrameGroups(input),
  });
  return [header, pixelHead(frames), ...frames.map(bytesOf)];
}
