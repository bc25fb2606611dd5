// Writes a Microscopy Bulk Simple Annotations object (PS3.3 A.87).
import { bytesOf } from '../../bytes';
import { ATTRIBUTES, type Keyword } from '../../dicom/attributes';
import { codeItem } from '../../dicom/codes';
import { encodeDataSet } from '../../dicom/encode';
import { instanceItems, referenceItem } from '../../dicom/references';
import { SOP_CLASSES } from '../../dicom/sop-classes';
import { EXPLICIT_LITTLE_ENDIAN } from '../../dicom/transfer-syntaxes';
import type { Attributes, UnlistedElement } from '../../dicom/values';
import { encodeFileHead } from '../../dicom/write';
import { InputError } from '../../errors';
import { PRODUCT } from '../../product';
import type { ImageStack } from '../../series/image-stack';
import {
  type Algorithm,
  countOfShapes,
  FIXED_POINTS,
  type Floats,
  type Group,
  type Measured,
  OWN_SCHEME,
  type Shapes,
  type Space,
} from '../../slide/annotation-model';
import { dcm } from '../../terminology/code';
import { derivedAttributes, type Inherited, type NewInstance } from '../inherited';
import { cielabOf } from '../seg/cielab';
import { algorithmItem } from '../seg/segment-item';
import { type Credit, OWN_LABEL } from './credit';

const MAX_GROUPS = 0xffff;
const UNKNOWN_ALGORITHM: Algorithm = {
  family: dcm('123110', 'Artificial Intelligence'),
  name: 'Unknown',
  version: 'Unknown',
};

export interface AnnotationsInput {
  readonly instance: NewInstance;
  readonly inherited: Inherited;
  readonly image: ImageStack;
  readonly space: Pick<Space, 'image'>;
  readonly credit?: Credit;
  readonly groups: readonly Group[];
}

function packed(keyword: Keyword, values: ArrayBufferView): UnlistedElement {
  const [tag, vr] = ATTRIBUTES[keyword];
  return { tag, vr, values: [], bytes: bytesOf(values) };
}

/** Undefined if no annotation has a value. */
function measurementItem({ name, unit, opticalPathIds }: Measured, values: Float32Array) {
  const present = values.filter((value) => !Number.isNaN(value));
  if (present.length === 0) return undefined;
  const unlisted = [packed('FloatingPointValues', present)];
  if (present.length < values.length) {
    const indices = new Uint32Array(present.length);
    for (let at = 0, to = 0; at < values.length; at++) if (!Number.isNaN(values[at])) indices[to++] = at + 1;
    unlisted.push(packed('AnnotationIndexList', indices));
  }
  return {
    ConceptNameCodeSequence: codeItem(name),
    MeasurementUnitsCodeSequence: codeItem(unit),
    MeasurementValuesSequence: { unlisted },
    ReferencedOpticalPathIdentifier: opticalPathIds,
  } satisfies Attributes;
}

function withZ({ coordinates, z }: Shapes): Floats {
  if (!z) return coordinates;
  const triples = new (coordinates instanceof Float64Array ? Float64Array : Float32Array)(3 * z.length);
  for (let at = 0; at < z.length; at++) {
    triples[3 * at] = coordinates[2 * at]!;
    triples[3 * at + 1] = coordinates[2 * at + 1]!;
    triples[3 * at + 2] = z[at]!;
  }
  return triples;
}

function groupItem({ description, shapes }: Group, number: number, isSpatial: boolean): Attributes {
  const { generation, algorithms, opticalPathIds, typeModifiers } = description;
  // Points that all lie at one depth must state it once (PS3.3 C.37.1.2.1.1).
  const isLevel = shapes.z?.every((depth) => depth === shapes.z![0]);
  const stored = isLevel ? shapes.coordinates : withZ(shapes);
  const width = stored === shapes.coordinates ? 2 : 3;
  const unlisted = [
    packed(stored instanceof Float64Array ? 'DoublePointCoordinatesData' : 'PointCoordinatesData', stored),
  ];
  if (!FIXED_POINTS[description.graphicType]) {
    const indices = shapes.starts.subarray(0, -1).map((start) => start * width + 1);
    unlisted.push(packed('LongPrimitivePointIndexList', indices));
  }
  const measurements = description.measurements.flatMap((one, at) => measurementItem(one, shapes.values[at]!) ?? []);
  return {
    AnnotationGroupNumber: number,
    AnnotationGroupUID: description.uid,
    AnnotationGroupLabel: description.label,
    AnnotationGroupDescription: description.comment,
    AnnotationGroupGenerationType: generation,
    AnnotationGroupAlgorithmIdentificationSequence:
      generation === 'MANUAL'
        ? undefined
        : (algorithms.length > 0 ? algorithms : [UNKNOWN_ALGORITHM]).map(algorithmItem),
    AnnotationPropertyCategoryCodeSequence: codeItem(description.category),
    AnnotationPropertyTypeCodeSequence: {
      ...codeItem(description.type),
      AnnotationPropertyTypeModifierCodeSequence: typeModifiers?.length ? typeModifiers.map(codeItem) : undefined,
    },
    NumberOfAnnotations: countOfShapes(shapes),
    AnnotationAppliesToAllOpticalPaths: opticalPathIds ? 'NO' : 'YES',
    ReferencedOpticalPathIdentifier: opticalPathIds,
    AnnotationAppliesToAllZPlanes: isSpatial ? (description.isOnAllPlanes ? 'YES' : 'NO') : undefined,
    CommonZCoordinateValue: isLevel ? shapes.z![0] : description.commonZ,
    GraphicType: description.graphicType,
    RecommendedDisplayCIELabValue: cielabOf(description.color),
    MeasurementsSequence: measurements.length > 0 ? measurements : undefined,
    unlisted,
  };
}

function contentAttributes(groups: readonly Group[], credit?: Credit): Attributes {
  const unlessEmpty = (items: readonly Attributes[] = []) => (items.length > 0 ? [...items] : undefined);
  const schemes = (credit?.codingSchemes ?? []).filter((one) => one.CodingSchemeDesignator !== OWN_SCHEME);
  if (groups.some(({ description }) => description.measurements.some(({ name }) => name.scheme === OWN_SCHEME)))
    schemes.push({ CodingSchemeDesignator: OWN_SCHEME, CodingSchemeName: `${PRODUCT.name} measurement names` });
  return {
    ContentLabel: credit?.label ?? OWN_LABEL,
    ContentDescription: credit?.description ?? '',
    ContentCreatorName: credit?.creator ?? '',
    ContentCreatorIdentificationCodeSequence: unlessEmpty(credit?.creatorCodes),
    ConceptNameCodeSequence: unlessEmpty(credit?.concepts),
    AlternateContentDescriptionSequence: unlessEmpty(credit?.otherDescriptions),
    ContributingEquipmentSequence: unlessEmpty(credit?.equipment),
    CodingSchemeIdentificationSequence: unlessEmpty(schemes),
  };
}

/** No group may be empty. */
export function encodeAnnotations({
  instance,
  inherited,
  image,
  space,
  credit,
  groups,
}: AnnotationsInput): Uint8Array[] {
  if (groups.length > MAX_GROUPS) throw new InputError(`a file holds at most ${MAX_GROUPS} groups`);
  if (!space.image && !image.frameOfReferenceUid) throw new InputError('the slide has no frame of reference');
  const named = space.image ?? image.frames[0]!;
  const attributes: Attributes = {
    ...derivedAttributes(SOP_CLASSES.annotations, instance, inherited),
    Modality: 'ANN',
    BodyPartExamined: inherited.bodyPart,
    Laterality: inherited.bodyPart ? inherited.laterality : (inherited.laterality ?? ''),
    ...contentAttributes(groups, credit),
    AnnotationCoordinateType: space.image ? '2D' : '3D',
    ...(space.image
      ? { PixelOriginInterpretation: 'VOLUME' }
      : { FrameOfReferenceUID: image.frameOfReferenceUid, PositionReferenceIndicator: 'SLIDE_CORNER' }),
    ReferencedImageSequence: referenceItem(named),
    ReferencedSeriesSequence: {
      SeriesInstanceUID: image.seriesUid,
      ReferencedInstanceSequence: instanceItems([named]),
    },
    AnnotationGroupSequence: groups.map((group, index) => groupItem(group, index + 1, !space.image)),
  };
  return [encodeFileHead(attributes, EXPLICIT_LITTLE_ENDIAN), encodeDataSet(attributes)];
}
