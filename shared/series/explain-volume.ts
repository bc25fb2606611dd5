import { explainShape } from '../geometry/shape';
import { explainCalibration, explainUids, type ImageStack } from './image-stack';

/** What had to be assumed of its shape and values, which every result on it shares. */
export function explainVolume({ image }: { image: ImageStack }): string[] {
  const unplaced = image.placed ? [] : ['The images state no position; their first pixel is taken as 0,0,0.'];
  const unoriented = image.ownSpace
    ? ['The volume does not say where it lies in the patient; positions are in its own coordinates.']
    : [];
  return [
    ...unplaced,
    ...unoriented,
    ...explainShape(image.stack),
    ...explainCalibration(image),
    ...(image.valueNotes ?? []),
    ...explainUids(image),
  ];
}
