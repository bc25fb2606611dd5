import { countOf, rounded } from '../../words';
import { define, fixed, number, oneOf, optional } from '../parameters';

export const STACK = {
  'stack.noThickness': fixed('Single slice without a Slice Thickness: there is no volume.'),
  'stack.singleSlice': define(
    { thicknessMm: number },
    ({ thicknessMm }) => `Single slice: the volume rests on its Slice Thickness of ${rounded(thicknessMm)} mm.`,
  ),
  'stack.tilted': define(
    { degrees: number },
    ({ degrees }) =>
      `Slices are tilted by ${rounded(degrees, 1)}°. Volume uses the perpendicular distance between them; axes lie in the tilted plane.`,
  ),
  'stack.gap': define(
    { distanceMm: number, afterSlice: number, otherGaps: number },
    ({ distanceMm, afterSlice, otherGaps }) => {
      const others = otherGaps > 0 ? `, and ${countOf(otherGaps, 'more gap')}` : '';
      return `Gap of ${rounded(distanceMm)} mm between slices ${afterSlice} and ${afterSlice + 1}${others}: slices may be missing. Volume gives half of a gap to the slice on each side.`;
    },
  ),
  'stack.shifted': fixed('Slices are shifted sideways against each other; each is placed by its own position.'),
  'stack.uneven': define(
    { leastMm: number, mostMm: number },
    ({ leastMm, mostMm }) =>
      `Slice distance varies from ${rounded(leastMm)} to ${rounded(mostMm)} mm. Volume weighs each slice by its own share.`,
  ),
  'stack.impliedPositions': define(
    { stepMm: number, source: oneOf('Slice Thickness', 'Spacing Between Slices') },
    ({ stepMm, source }) =>
      `The frames state no positions of their own, and are taken to be ${rounded(stepMm)} mm apart, by ${source}.`,
  ),
  'stack.mosaicCount': define(
    { count: number, listed: optional(number) },
    ({ count, listed }) =>
      `The mosaic does not state its number of slices, so all ${count} tiles are kept.${listed === undefined ? '' : ` The protocol lists ${listed}.`}`,
  ),
  'stack.mosaicOrder': fixed(
    'The mosaic does not state the order of its slices. The usual one is assumed: check for mirroring.',
  ),
  'stack.mixedVolumes': fixed('Images are missing, and the files do not say from which volume: volumes may be mixed.'),
  'stack.standInUids': fixed(
    'UIDs are empty, repeated or mere words. Saved work names these images by stand-ins that only Voxmark knows.',
  ),
  'stack.malformedUids': fixed(
    'UIDs are malformed. Saved work repeats them so that an archive finds the images; validators will object.',
  ),
  'stack.reachesIntoGap': fixed('Reaches into a gap in which no slice was taken.'),
  'stack.projection': fixed('A projection has no depth: there is no volume.'),
  'stack.withoutPositions': fixed('The frames state no positions: there is no volume.'),
  'stack.sliceOfZeros': fixed('A slice holds only zeros, unlike those around it: its file may be damaged.'),
  'stack.withoutImages': fixed(
    'This is the grid of a segmentation, without images: there are sizes, but no mean, SD or range.',
  ),
  'stack.unplaced': fixed('The images state no position; their first pixel is taken as 0,0,0.'),
  'stack.ownSpace': fixed(
    'The volume does not say where it lies in the patient; positions are in its own coordinates.',
  ),
};
