// Writes one frame, as a viewport shows it, as a Grayscale Softcopy Presentation State.
import { clamp } from '../../collections';
import type { Rescale } from '../../dicom/frame-header';
import { convertVois } from '../../dicom/image/frame-values';
import { OVERLAY_GROUPS } from '../../dicom/image/overlay';
import { brightness, type Voi } from '../../dicom/image/voi';
import { delimitedName } from '../../dicom/person-name';
import { referenceItem } from '../../dicom/references';
import { SOP_CLASSES } from '../../dicom/sop-classes';
import type { Attributes } from '../../dicom/values';
import { encodeDicomFile } from '../../dicom/write';
import type { Rgb } from '../../document/segment-description';
import { InputError } from '../../errors';
import type { Vec2 } from '../../geometry/vector';
import { isHounsfield } from '../../series/display-window';
import { canReferTo } from '../../series/frame-references';
import type { ImageStack } from '../../series/image-stack';
import { derivedAttributes, type Inherited, type NewInstance } from '../inherited';
import { cielabOf } from '../seg/cielab';
import { activation, planeElements } from './bitmaps';
import type { Graphic, Label, ShownFrame, Shutter } from './model';
import { placeInArea } from './shapes';

export interface StateInput {
  readonly instance: NewInstance;
  readonly inherited: Inherited;
  readonly image: ImageStack;
  /** The file's own: the stack's may lead to SUV, which other programs would not know of. */
  readonly rescale: Rescale;
  /** The image's Modality LUT, which takes the place of a rescale. */
  readonly table?: Attributes;
  /** The first tags of the image's overlay planes. */
  readonly overlayGroups: readonly number[];
  readonly creator: string;
  readonly shown: ShownFrame;
}

const WHITE = 0xffff;
const MAX_TABLE_ENTRIES = 0xffff;

function windowItem({ center, width, curve }: Voi): Attributes {
  if (curve === 'sigmoid') return { WindowCenter: center, WindowWidth: width, VOILUTFunction: 'SIGMOID' };
  // This is the LINEAR window of exactly that range (PS3.3 C.11.2.1.2.1), which every reader knows.
  if (curve === 'linear') return { WindowCenter: center + 0.5, WindowWidth: width + 1 };
  const [first, count] = [Math.floor(center - width / 2), Math.ceil(width) + 2];
  if (count > MAX_TABLE_ENTRIES || first < -0x8000 || first > 0xffff)
    throw new InputError('this curve is too wide for a lookup table; choose a plain window');
  const entries = Array.from({ length: count }, (_, at) =>
    Math.round(WHITE * brightness({ curve }, (first + at - center) / width + 0.5)),
  );
  const descriptor = { tag: 0x00283002, vr: first < 0 ? 'SS' : 'US', values: [count, first, 16] };
  return { VOILUTSequence: { LUTData: entries, unlisted: [descriptor] } };
}

function areaItem({ shown: { area, orientation }, image: { stack, calibration } }: StateInput): Attributes {
  const [left, top] = [Math.round(area.left), Math.round(area.top)];
  // The centres of its outermost pixels, which count from 1.
  const centres = {
    left: left + 1,
    top: top + 1,
    right: Math.max(left + 1, Math.round(area.right)),
    bottom: Math.max(top + 1, Math.round(area.bottom)),
  };
  const spacing = [stack.rowSpacingMm, stack.columnSpacingMm];
  return {
    DisplayedAreaTopLeftHandCorner: placeInArea(centres, orientation, [0, 0]),
    DisplayedAreaBottomRightHandCorner: placeInArea(centres, orientation, [1, 1]),
    PresentationSizeMode: 'SCALE TO FIT',
    ...(calibration === 'pixels'
      ? { PresentationPixelAspectRatio: spacing.map((one) => Math.round((1000 * one) / Math.min(...spacing))) }
      : { PresentationPixelSpacing: spacing }),
  };
}

function shutterAttributes({ rectangle, circle, polygon, bitmap, grey }: Shutter, bitmapGroup: number): Attributes {
  const value = { ShutterPresentationValue: Math.round(WHITE * clamp(grey, 0, 1)) };
  if (bitmap) return { ...value, ShutterShape: 'BITMAP', ShutterOverlayGroup: bitmapGroup / 0x10000 };
  const rowAndColumn = ([column, row]: Vec2) => [Math.round(row + 0.5), Math.round(column + 0.5)];
  return {
    ShutterShape: [rectangle && 'RECTANGULAR', circle && 'CIRCULAR', polygon && 'POLYGONAL'].flatMap(
      (one) => one ?? [],
    ),
    ShutterLeftVerticalEdge: rectangle && Math.round(rectangle.left) + 1,
    ShutterRightVerticalEdge: rectangle && Math.round(rectangle.right),
    ShutterUpperHorizontalEdge: rectangle && Math.round(rectangle.top) + 1,
    ShutterLowerHorizontalEdge: rectangle && Math.round(rectangle.bottom),
    CenterOfCircularShutter: circle && rowAndColumn(circle.centre),
    RadiusOfCircularShutter: circle && Math.round(circle.radius),
    VerticesOfThePolygonalShutter: polygon?.flatMap(rowAndColumn),
    ...value,
  };
}

function graphicItem({ type, points, filled }: Graphic): Attributes {
  const isClosed =
    type === 'CIRCLE' || type === 'ELLIPSE' || (type !== 'POINT' && `${points[0]}` === `${points.at(-1)}`);
  return {
    GraphicAnnotationUnits: 'PIXEL',
    GraphicDimensions: 2,
    NumberOfGraphicPoints: points.length,
    GraphicData: points.flat(),
    GraphicType: type,
    GraphicFilled: isClosed ? (filled ? 'Y' : 'N') : undefined,
  };
}

function labelItem({ text, box, alignment = 'LEFT', anchor, showsAnchor }: Label): Attributes {
  return {
    UnformattedTextValue: text.replaceAll('\n', '\r\n'),
    ...(box && {
      BoundingBoxAnnotationUnits: 'PIXEL',
      BoundingBoxTopLeftHandCorner: box[0],
      BoundingBoxBottomRightHandCorner: box[1],
      BoundingBoxTextHorizontalJustification: alignment,
    }),
    ...(anchor && {
      AnchorPointAnnotationUnits: 'PIXEL',
      AnchorPoint: anchor,
      AnchorPointVisibility: showsAnchor ? 'Y' : 'N',
    }),
  };
}

/** With one layer for each colour. */
function drawingAttributes({ shown, overlayGroups, image: { stack } }: StateInput): Attributes {
  const { shutter, overlays = [] } = shown;
  const colors = new Map<string, Rgb | undefined>();
  const layerOf = (color?: Rgb) => `LAYER_${[...colors.set(String(color), color).keys()].indexOf(String(color)) + 1}`;
  // Other readers leave out an image's overlays unless the state asks for them.
  const ofImage = shown.showsImageOverlays ? overlayGroups : [];
  const [shutterGroup = 0, ...free] = OVERLAY_GROUPS.filter((group) => !ofImage.includes(group));
  if (!shutter?.bitmap && shutterGroup) free.unshift(shutterGroup);
  if (overlays.length > free.length || (shutter?.bitmap && !shutterGroup))
    throw new InputError('a presentation state cannot hold this many overlay planes; save a PNG');
  const unlisted = [
    ...(shutter?.bitmap ? planeElements(shutterGroup, shutter.bitmap, stack) : []),
    ...ofImage.map((group) => activation(group, layerOf())),
    ...overlays.flatMap(({ runs, color }, at) => [
      ...planeElements(free[at]!, runs, stack),
      activation(free[at]!, layerOf(color)),
    ]),
  ];
  const annotations = shown.annotations
    .map((one) => ({ ...one, labels: one.labels.filter(({ text }) => text.trim()) }))
    .filter(({ graphics, labels }) => graphics.length + labels.length > 0)
    .map(({ graphics, labels, color }) => ({
      GraphicLayer: layerOf(color),
      GraphicObjectSequence: graphics.length > 0 ? graphics.map(graphicItem) : undefined,
      TextObjectSequence: labels.length > 0 ? labels.map(labelItem) : undefined,
    }));
  const layers = [...colors.values()].map((color, at) => ({
    GraphicLayer: layerOf(color),
    GraphicLayerOrder: at + 1,
    GraphicLayerRecommendedDisplayCIELabValue: color && cielabOf(color),
  }));
  return {
    ...(shutter && shutterAttributes(shutter, shutterGroup)),
    GraphicLayerSequence: layers.length > 0 ? layers : undefined,
    GraphicAnnotationSequence: annotations.length > 0 ? annotations : undefined,
    unlisted,
  };
}

export function encodeState(input: StateInput): Uint8Array {
  const { instance, inherited, image, rescale, table, creator, shown } = input;
  const frame = image.frames[shown.frameIndex];
  if (!frame) throw new InputError('there is no such frame');
  if (image.color) throw new InputError('a greyscale presentation state cannot hold colour images; save a PNG');
  if (image.mosaic || !canReferTo(image, shown.frameIndex))
    throw new InputError('this slice is no image of its own that a presentation state could refer to; save a PNG');
  const [window] = convertVois([{ ...shown.window, label: '' }], frame.rescale, rescale);
  const {
    ContentDate: date,
    ContentTime: time,
    ...common
  } = derivedAttributes(SOP_CLASSES.greyState, instance, inherited);
  const isRescaled = rescale.slope !== 1 || rescale.intercept !== 0 || isHounsfield(image);
  return encodeDicomFile({
    ...common,
    Modality: 'PR',
    BodyPartExamined: inherited.bodyPart,
    Laterality: ['R', 'L'].find((side) => side === inherited.laterality) ?? (inherited.bodyPart ? undefined : ''),
    PresentationCreationDate: date,
    PresentationCreationTime: time,
    ContentLabel: 'VIEW',
    ContentDescription: instance.seriesDescription,
    ContentCreatorName: delimitedName(creator),
    ReferencedSeriesSequence: { SeriesInstanceUID: image.seriesUid, ReferencedImageSequence: referenceItem(frame) },
    ModalityLUTSequence: table,
    ...(isRescaled &&
      !table && {
        RescaleSlope: rescale.slope,
        RescaleIntercept: rescale.intercept,
        RescaleType: isHounsfield(image) ? 'HU' : 'US',
      }),
    SoftcopyVOILUTSequence: window && windowItem(window),
    PresentationLUTShape: shown.inverted ? 'INVERSE' : 'IDENTITY',
    ImageRotation: 90 * shown.orientation.quarterTurns,
    ImageHorizontalFlip: shown.orientation.flipped ? 'Y' : 'N',
    DisplayedAreaSelectionSequence: areaItem(input),
    ...drawingAttributes(input),
  });
}
