// Reads a presentation state onto the stacks whose images it refers to.
import { getOrCreate, rangeOf } from '../../collections';
import type { DataSet } from '../../dicom/data-set';
import { finiteNumbers } from '../../dicom/image/numbers';
import { isPresentationState } from '../../dicom/sop-classes';
import { InputError } from '../../errors';
import type { Box } from '../../geometry/planes';
import { distinctMessages, message, type Message } from '../../messages/message';
import { framesReferredTo } from '../../series/frame-references';
import type { ImageStack } from '../../series/image-stack';
import { activatedGroups, readRuns } from './bitmaps';
import { type Annotation, MAX_STATE_POINTS, type PresentationState } from './model';
import { colorOf, readAnnotation, readShutter } from './read-drawings';
import { type StoredValues, windowReader } from './read-greys';
import { placeInArea } from './shapes';

function framesOf(image: ImageStack, references: readonly DataSet[]): Set<number> {
  return new Set(
    references.flatMap((item) => {
      const [sopInstanceUid, numbers] = [item.text('ReferencedSOPInstanceUID'), item.numbers('ReferencedFrameNumber')];
      return (numbers.length > 0 ? numbers : [undefined]).flatMap((frameNumber) =>
        framesReferredTo(image, { sopClassUid: '', sopInstanceUid, frameNumber }),
      );
    }),
  );
}

/** An item that names no images holds for all. */
function lookUpIn(items: readonly DataSet[], image: ImageStack): (frameIndex: number) => DataSet[] {
  const named = items.map((item) => {
    const references = item.items('ReferencedImageSequence');
    return references.length > 0 ? framesOf(image, references) : undefined;
  });
  return (frameIndex) => items.filter((_, at) => named[at]?.has(frameIndex) ?? true);
}

/** The corners are named by where they end up, so either may be the lesser. */
function areaOf(item: DataSet | undefined, { stack }: ImageStack): Box {
  const from = item && finiteNumbers(item, 'DisplayedAreaTopLeftHandCorner', 2);
  const to = item && finiteNumbers(item, 'DisplayedAreaBottomRightHandCorner', 2);
  if (!from || !to) return { left: 0, top: 0, right: stack.columns, bottom: stack.rows };
  const [[left, right], [top, bottom]] = [rangeOf([from[0]!, to[0]!]), rangeOf([from[1]!, to[1]!])];
  return { left: left - 1, top: top - 1, right, bottom };
}

function hasOtherAspect(area: DataSet, { stack }: ImageStack): boolean {
  const [height, width] =
    finiteNumbers(area, 'PresentationPixelSpacing', 2) ?? finiteNumbers(area, 'PresentationPixelAspectRatio', 2) ?? [];
  return Math.abs((height! / width!) * (stack.columnSpacingMm / stack.rowSpacingMm) - 1) > 0.01;
}

function notesOn(data: DataSet): Message[] {
  const areas = data.items('DisplayedAreaSelectionSequence');
  return [
    areas.some((item) => ['TRUE SIZE', 'MAGNIFY'].includes(item.text('PresentationSizeMode'))) &&
      message('presentation.fixedSize'),
    data.has('MaskSubtractionSequence') && message('presentation.maskSubtraction'),
  ].filter((note) => note !== false);
}

/** Undefined if it refers to none of the stack's frames. */
export function readState(
  data: DataSet,
  image: ImageStack,
  storedOf: (frameIndex: number) => StoredValues,
): PresentationState | undefined {
  if (!isPresentationState(data.text('SOPClassUID'))) throw new InputError('this is not a presentation state');
  const references = data.items('ReferencedSeriesSequence').flatMap((one) => one.items('ReferencedImageSequence'));
  const indices = [...framesOf(image, references)];
  if (indices.length === 0) return undefined;
  if (image.mosaic) throw new InputError('it refers to mosaics, which are shown cut into their slices');

  const notes = notesOn(data);
  const orientation = {
    quarterTurns: Math.round((data.number('ImageRotation') ?? 0) / 90) & 3,
    flipped: data.text('ImageHorizontalFlip') === 'Y',
  };
  const windowOf = windowReader(data);
  const layers = new Map(data.items('GraphicLayerSequence').map((layer) => [layer.text('GraphicLayer'), layer]));
  const orderOf = (item: DataSet) => layers.get(item.text('GraphicLayer'))?.number('GraphicLayerOrder') ?? 0;
  const drawings = [...data.items('GraphicAnnotationSequence')].sort((a, b) => orderOf(a) - orderOf(b));
  const windowsOn = lookUpIn(data.items('SoftcopyVOILUTSequence'), image);
  const areasOn = lookUpIn(data.items('DisplayedAreaSelectionSequence'), image);
  const drawingsOn = lookUpIn(drawings, image);
  const known = new Map<DataSet | undefined, Map<DataSet, Annotation>>();
  let pointCount = 0;

  function annotationOf(item: DataSet, areaItem: DataSet | undefined, area: Box): Annotation {
    const layer = layers.get(item.text('GraphicLayer'));
    const annotation = getOrCreate(
      getOrCreate(known, areaItem, () => new Map<DataSet, Annotation>()),
      item,
      () => readAnnotation(item, layer, (shares) => placeInArea(area, orientation, shares), notes),
    );
    pointCount += annotation.graphics.reduce((sum, { points }) => sum + points.length, annotation.labels.length);
    if (pointCount > MAX_STATE_POINTS) throw new InputError(`it draws more than ${MAX_STATE_POINTS} points and texts`);
    return annotation;
  }

  const frames = indices.map((frameIndex) => {
    const [[windowItem], [areaItem]] = [windowsOn(frameIndex), areasOn(frameIndex)];
    const window = image.color ? undefined : windowOf(windowItem, storedOf(frameIndex));
    if (!window && !image.color) notes.push(message('presentation.noWindow'));
    if (areaItem && hasOtherAspect(areaItem, image)) notes.push(message('presentation.otherAspect'));
    const area = areaOf(areaItem, image);
    const annotations = drawingsOn(frameIndex).map((item) => annotationOf(item, areaItem, area));
    return { frameIndex, window, area, annotations };
  });
  const planes = activatedGroups(data).map(({ group, layer }) => ({
    runs: readRuns(data, group, image.stack),
    color: colorOf(layers.get(layer)),
  }));
  return {
    name: data.text('ContentDescription') || data.text('ContentLabel') || 'Presentation state',
    stackId: image.id,
    valuesKey: image.valuesKey,
    inverted: data.text('PresentationLUTShape') === 'INVERSE',
    orientation,
    shutter: readShutter(data, image.stack, notes),
    overlays: planes.flatMap(({ runs, color }) => (runs ? { runs, color } : [])),
    showsImageOverlays: planes.some(({ runs }) => !runs),
    frames,
    notes: distinctMessages(notes),
  };
}
