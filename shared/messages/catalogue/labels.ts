import { define, fixed, inner, number, oneOf, text } from '../parameters';

export const LABELS = {
  'labels.excessData': fixed('It holds more data than its header declares; the rest is ignored.'),
  'labels.unknownKey': define({ path: text }, ({ path }) => `${path} is not a key of dcmqi's schema, and is left out.`),
  'labels.uncoded': define(
    { path: text, lacking: oneOf('category', 'type') },
    ({ path, lacking }) => `${path} has no coded ${lacking}; Tissue is used.`,
  ),
  'labels.absent': define(
    { value: number },
    ({ value }) => `Label ${value} does not occur in it, so its segment is empty.`,
  ),
  'labels.loss': define({ value: number, loss: inner }, ({ value, loss }) => `Label ${value} ${loss}`),
  'labels.formsDisagree': define(
    { form: oneOf('qform', 'sform') },
    ({ form }) => `Its qform and sform disagree; it is placed by the ${form}.`,
  ),
  'labels.twoCoordinates': fixed('It has only two coordinates, and is taken to lie at z = 0.'),
  'labels.takenAsLps': fixed('It names no anatomical space, and is taken as LPS.'),
  'labels.resampled': fixed("The labels lie on another grid, and were resampled to the images' voxels."),
  'labels.undescribed': define({ reason: text }, ({ reason }) => `Left out, since ${reason}.`),
  'labels.none': fixed(`It holds no labels.`),
  'labels.unnamed': define({ labels: text }, ({ labels }) => `The colour table lacks ${labels}.`),
  'labels.background': define(
    { value: number },
    ({ value }) => `Label ${value} is coded as the background, and is left out.`,
  ),
  'labels.describedBy': define({ file: text }, ({ file }) => `Names and colours come from ${file}.`),
  'labels.descriptionUnused': define(
    { file: text, reason: text },
    ({ file, reason }) => `${file} was not used: ${reason}`,
  ),
  'labels.orderAssumed': define(
    { file: text, order: text },
    ({ file, order }) => `${file} names no files; its lists were taken for ${order}.`,
  ),
};
