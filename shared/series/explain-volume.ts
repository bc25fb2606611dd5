import { explainShape } from '../geometry/shape';
import { type Message, message } from '../messages/message';
import { explainCalibration, explainUids, type ImageStack } from './image-stack';

/** What had to be assumed of its shape and values, which every result on it shares. */
export function explainVolume({ image }: { image: ImageStack }): Message[] {
  const unplaced = image.placed ? [] : [message('stack.unplaced')];
  const unoriented = image.ownSpace ? [message('stack.ownSpace')] : [];
  return [
    ...unplaced,
    ...unoriented,
    ...explainShape(image.stack),
    ...explainCalibration(image),
    ...(image.valueNotes ?? []),
    ...explainUids(image),
  ];
}
