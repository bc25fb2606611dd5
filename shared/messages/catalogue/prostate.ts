import { define, fixed, number, text } from '../parameters';

export const PROSTATE = {
  'prostate.severalGlands': define(
    { labels: text },
    ({ labels }) => `There is no gland volume, since several outlines are marked as the whole gland: ${labels}.`,
  ),
  'prostate.volumesDisagree': define(
    { outlineMl: number, diametersMl: number },
    ({ outlineMl, diametersMl }) =>
      `There is no gland volume, since the outline gives ${outlineMl.toFixed(1)} mL and the diameters ${diametersMl.toFixed(1)} mL. Untick Whole gland on one of them.`,
  ),
  'prostate.glandUnmeasured': fixed('The gland needs an outline, or exactly three diameters, for its volume.'),
  'prostate.tooManyLesions': define(
    { count: number },
    ({ count }) => `There are ${count} lesions; PI-RADS reports at most four.`,
  ),
  'prostate.severalIndexLesions': fixed('More than one lesion is marked as the index lesion.'),
};
