// The shutter, graphics and text of a presentation state (PS3.3 C.7.6.11, C.10.5 and C.10.7).
import type { DataSet } from '../../dicom/data-set';
import { finiteNumbers } from '../../dicom/image/numbers';
import type { Rgb } from '../../document/segment-description';
import type { Stack } from '../../geometry/stack';
import type { Vec2, Vec3 } from '../../geometry/vector';
import { type Message, message } from '../../messages/message';
import { rgbOf } from '../seg/cielab';
import { readRuns } from './bitmaps';
import { type Annotation, type Graphic, GRAPHIC_TYPES, type Label, type Shutter } from './model';

const WHITE = 0xffff;
const POINT_COUNTS = { POINT: 1, POLYLINE: 2, INTERPOLATED: 2, CIRCLE: 2, ELLIPSE: 4 };
const ALIGNMENTS = ['LEFT', 'CENTER', 'RIGHT'] as const;

const pairsOf = (numbers: readonly number[]): Vec2[] =>
  Array.from({ length: numbers.length >> 1 }, (_, at) => [numbers[2 * at]!, numbers[2 * at + 1]!]);

export function readShutter(data: DataSet, stack: Stack, notes: Message[]): Shutter | undefined {
  const shapes = data.texts('ShutterShape');
  // Rows come first here, and pixels count from 1.
  const placesIn = (numbers: readonly number[]) =>
    numbers.every(Number.isFinite) ? pairsOf(numbers).map(([row, column]): Vec2 => [column - 0.5, row - 0.5]) : [];
  const [left, right] = [data.number('ShutterLeftVerticalEdge'), data.number('ShutterRightVerticalEdge')];
  const [top, bottom] = [data.number('ShutterUpperHorizontalEdge'), data.number('ShutterLowerHorizontalEdge')];
  const [[centre], radius] = [
    placesIn(data.numbers('CenterOfCircularShutter')),
    data.number('RadiusOfCircularShutter'),
  ];
  const corners = placesIn(data.numbers('VerticesOfThePolygonalShutter'));
  const found = {
    rectangle:
      shapes.includes('RECTANGULAR') && left !== undefined && top !== undefined && right && bottom
        ? { left: left - 1, top: top - 1, right, bottom }
        : undefined,
    circle: shapes.includes('CIRCULAR') && centre && radius ? { centre, radius } : undefined,
    polygon: shapes.includes('POLYGONAL') && corners.length > 2 ? corners : undefined,
    bitmap:
      `${shapes}` === 'BITMAP' ? readRuns(data, 0x10000 * (data.number('ShutterOverlayGroup') ?? 0), stack) : undefined,
  };
  const count = Object.values(found).filter(Boolean).length;
  if (count < shapes.length) notes.push(message('presentation.incompleteShutter'));
  return count > 0 ? { ...found, grey: (data.number('ShutterPresentationValue') ?? 0) / WHITE } : undefined;
}

export function colorOf(layer?: DataSet): Rgb | undefined {
  const lab = layer && finiteNumbers(layer, 'GraphicLayerRecommendedDisplayCIELabValue', 3);
  if (lab) return rgbOf(lab as unknown as Vec3);
  const grey = layer?.number('GraphicLayerRecommendedDisplayGrayscaleValue');
  return grey === undefined ? undefined : [(255 * grey) / WHITE, (255 * grey) / WHITE, (255 * grey) / WHITE];
}

/** `fromDisplay` places what is given in shares of the displayed area. */
export function readAnnotation(
  item: DataSet,
  layer: DataSet | undefined,
  fromDisplay: (shares: Vec2) => Vec2,
  notes: Message[],
): Annotation {
  function placesIn(numbers: readonly number[], units: string): Vec2[] {
    if (!numbers.every(Number.isFinite) || !['PIXEL', 'DISPLAY'].includes(units)) return [];
    return units === 'DISPLAY' ? pairsOf(numbers).map(fromDisplay) : pairsOf(numbers);
  }
  function leftOut(): never[] {
    notes.push(message('presentation.unusableGraphics'));
    return [];
  }

  const graphics = item.items('GraphicObjectSequence').flatMap((one): Graphic[] => {
    const type = GRAPHIC_TYPES.find((known) => known === one.text('GraphicType'));
    const points = placesIn(one.numbers('GraphicData'), one.text('GraphicAnnotationUnits'));
    if (!type || points.length < POINT_COUNTS[type]) return leftOut();
    return [{ type, points, filled: one.text('GraphicFilled') === 'Y' }];
  });
  const labels = item.items('TextObjectSequence').flatMap((one): Label[] => {
    const [from, to] = placesIn(
      [...one.numbers('BoundingBoxTopLeftHandCorner'), ...one.numbers('BoundingBoxBottomRightHandCorner')],
      one.text('BoundingBoxAnnotationUnits'),
    );
    const [anchor] = placesIn(one.numbers('AnchorPoint'), one.text('AnchorPointAnnotationUnits'));
    const box = from && to && ([from, to] as const);
    if (!box && !anchor) return leftOut();
    const text = one.text('UnformattedTextValue').replace(/\r\n?/g, '\n').slice(0, 1024);
    const alignment = ALIGNMENTS.find((known) => known === one.text('BoundingBoxTextHorizontalJustification'));
    return [{ text, box, alignment, anchor, showsAnchor: one.text('AnchorPointVisibility') === 'Y' }];
  });
  return { graphics, labels, color: colorOf(layer) };
}
