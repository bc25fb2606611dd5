// An ultrasound image's scale holds within each of its regions, not beside or between them.
import type { Calibration, UltrasoundRegion } from '../dicom/image/calibration';
import { gridOf, type PixelBox, type Stack } from '../geometry/stack';
import { dot, type Vec3 } from '../geometry/vector';
import { message, type Message } from '../messages/message';
import type { ImageStack } from '../series/image-stack';

export type Scaled = Pick<ImageStack, 'stack' | 'calibration' | 'regions' | 'severalScales'>;

/** The pixel size that holds somewhere. Without calibration, the unit is the width of a pixel. */
export interface Scale extends Pick<Stack, 'rowSpacingMm' | 'columnSpacingMm'> {
  readonly calibration: Calibration;
}

function holds(outer: PixelBox, { top, left, rows, columns }: PixelBox): boolean {
  const [bottom, right] = [outer.top + outer.rows, outer.left + outer.columns];
  return top >= outer.top && left >= outer.left && top + rows <= bottom && left + columns <= right;
}

const overlap = (a: PixelBox, b: PixelBox) =>
  a.top < b.top + b.rows && b.top < a.top + a.rows && a.left < b.left + b.columns && b.left < a.left + a.columns;

const areaOf = ({ rows, columns }: PixelBox) => rows * columns;

/** A small region lies on top of a larger one, so what reaches into an inset of another scale has none. */
function regionHolding(regions: readonly UltrasoundRegion[], boxes: readonly PixelBox[]): UltrasoundRegion | undefined {
  const bySize = [...regions].sort((a, b) => areaOf(a) - areaOf(b));
  const holder = bySize.find((region) => boxes.every((box) => holds(region, box)));
  if (!holder?.spacingMm) return undefined;
  const isInset = (region: UltrasoundRegion) =>
    areaOf(region) < areaOf(holder) && region.spacingMm?.join() !== holder.spacingMm!.join();
  return bySize.some((region) => isInset(region) && boxes.some((box) => overlap(region, box))) ? undefined : holder;
}

export function pixelsAt(points: readonly Vec3[], stack: Stack): PixelBox[] {
  const grid = gridOf(stack);
  return points.map((point) => {
    const [row, column] = grid.pixelAt(grid.nearestFrame(dot(point, grid.normal)), point);
    return { top: Math.round(row), left: Math.round(column), rows: 1, columns: 1 };
  });
}

/** For an image with `severalScales`. */
export function scaleWithin({ regions = [] }: Scaled, boxes: readonly PixelBox[]): Scale {
  const spacingMm = regionHolding(regions, boxes)?.spacingMm;
  if (!spacingMm) return { calibration: 'pixels', rowSpacingMm: 1, columnSpacingMm: 1 };
  return { calibration: 'patient', rowSpacingMm: spacingMm[0], columnSpacingMm: spacingMm[1] };
}

export function explainRegions({ regions, severalScales }: Scaled, boxes: readonly PixelBox[]): Message[] {
  if (!regions || regionHolding(regions, boxes)) return [];
  return severalScales ? [message('calibration.outsideRegion')] : [message('calibration.beyondRegion')];
}
