import { define, fixed, number, text } from '../parameters';
import { segmentLabel } from './names';

export const CONTOURS = {
  'contours.placedByPosition': fixed('The contours were drawn on other images, and are placed by position.'),
  'contours.otherFrameOfReference': fixed(
    'The contours state another frame of reference than the images that they name, and are put on those.',
  ),
  'contours.resampled': fixed("The contours do not lie on the images' slices, and were resampled to their voxels."),
  'contours.beyondImages': define(
    { label: segmentLabel },
    ({ label }) => `${label} reaches beyond the images; that part was left out.`,
  ),
  'contours.leftOut': define(
    { label: segmentLabel, reason: text },
    ({ label, reason }) => `${label} is left out: ${reason}.`,
  ),
  'contours.open': define(
    { label: segmentLabel },
    ({ label }) => `${label} has points or open lines, which were left out.`,
  ),
  'contours.undeclared': define(
    { label: text },
    ({ label }) => `The file has contours of a structure that it does not declare: "${label}".`,
  ),
  'contours.renumbered': define(
    { label: segmentLabel, number },
    ({ label, number }) => `${label} has no number of its own, and counts as ${number}.`,
  ),
};
