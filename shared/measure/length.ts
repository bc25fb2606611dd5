import { shapeOf } from '../geometry/shape';
import { gridOf, type Stack } from '../geometry/stack';
import { dot, type Vec3 } from '../geometry/vector';
import { message, type Message } from '../messages/message';
import { explainCalibration, type ImageStack } from '../series/image-stack';
import { explainRegions, pixelsAt } from './regions';

const ON_FRAME_MM = 1e-3;

/** The source frame that holds all the points, if one does. */
export function frameHolding(points: readonly Vec3[], stack: Stack): number | undefined {
  const grid = gridOf(stack);
  const offsets = points.map((point) => dot(point, grid.normal));
  const frameIndex = grid.nearestFrame(offsets[0]!);
  const onFrame = offsets.every((offset) => Math.abs(offset - grid.offsetsMm[frameIndex]!) < ON_FRAME_MM);
  return onFrame ? frameIndex : undefined;
}

/** What a reader should know beside a length. Tilt does not matter: the ends are points in the patient. */
export function explainLength(points: readonly Vec3[], image: ImageStack): Message[] {
  const grid = gridOf(image.stack);
  const offsets = points.map((point) => dot(point, grid.normal));
  const crossesGap = shapeOf(image.stack).gaps.some(
    (gap) => Math.min(...offsets) < gap.toMm && Math.max(...offsets) > gap.fromMm,
  );
  return [
    ...(crossesGap ? [message('stack.reachesIntoGap')] : []),
    ...explainCalibration(image),
    ...(image.regions ? explainRegions(image, pixelsAt(points, image.stack)) : []),
  ];
}
