import { countOf } from '../../words';
import { define, fixed, flag, number, oneOf, optional, text } from '../parameters';

export const SEG = {
  'seg.noMaximum': define(
    { taken: number },
    ({ taken }) => `The SEG states no usable Maximum Fractional Value; ${taken} is taken.`,
  ),
  'seg.paddedFrames': fixed('The SEG pads each frame to a whole byte, against the standard, and was read that way.'),
  'seg.lacksFiles': define(
    { count: number, total: number },
    ({ count, total }) => `The SEG is incomplete: it lacks ${count} of its ${total} files.`,
  ),
  'seg.lacksFrames': define(
    { count: number, kind: oneOf('tile', 'frame') },
    ({ count, kind }) => `The SEG is incomplete: it lacks ${countOf(count, kind)}.`,
  ),
  'seg.partOfConcatenation': fixed('The SEG is incomplete: this is one file of a concatenation.'),
  'seg.placedByPosition': fixed('The SEG was drawn on other images, and is placed by position.'),
  'seg.resampled': fixed("The SEG lies on another grid, and was resampled to the images' voxels."),
  'seg.ownGrid': define(
    { reason: optional(text), isApart: flag },
    ({ reason, isApart }) =>
      `The SEG lies on a grid of its own${reason ? `, since ${reason}` : ''}.${isApart ? ' It shares no frame of reference with any open series, and is not shown on them.' : ''}`,
  ),
};
