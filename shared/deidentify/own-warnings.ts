// The warnings that Voxmark puts beside its numbers in a report. Some quote a description, a label, a file or a
// patient's values, so one leaves only as a sentence that is listed here. Released sentences stay listed.
import type { DeidentifyOptions } from '../api/share';
import { ADC_WITHOUT_UNIT } from '../dicom/image/adc';
import { CALIBRATION_NOTES } from '../dicom/image/calibration';

export const WARNING_REMOVED = 'A warning on these values was removed, since it could identify the patient.';

const MODALITY = 'CT|MR|PT|NM|US|CR|DX|MG|XA|RF|OT|SC|SM|SEG|RTDOSE';
const SUV_ENTRY = '{Weight|Height|Sex|Dose|Half-life|Injection time|Decay correction|Scan start}';
const SUV_VALUE = '{# kg|# cm|# MBq|# s|M|F|O|START|ADMIN|NONE|#:#:#|#-#-# #:#:#|none}';
const SUV_ATTRIBUTE = "{Patient's Weight (0010,1030)|Patient's Size (0010,1020)|Radionuclide Total Dose (0018,1074)}";

/** # is a number, and braces hold alternatives. */
const SENTENCES = [
  WARNING_REMOVED,
  ...Object.values(CALIBRATION_NOTES),
  ADC_WITHOUT_UNIT,
  // Geometry.
  'Single slice without a Slice Thickness: there is no volume.',
  'Single slice: the volume rests on its Slice Thickness of # mm.',
  'Slices are tilted by #°. Volume uses the perpendicular distance between them; axes lie in the tilted plane.',
  'Gap of # mm between slices # and #{|, and # more gap|, and # more gaps}: slices may be missing. Volume gives half of a gap to the slice on each side.',
  'Slices are shifted sideways against each other; each is placed by its own position.',
  'Slice distance varies from # to # mm. Volume weighs each slice by its own share.',
  'Reaches into a gap in which no slice was taken.',
  'Reaches beyond one calibrated ultrasound region: the millimetres do not hold there.',
  '{A projection has no depth|The frames state no positions}: there is no volume.',
  'Sizes hold at the detector; the anatomy is magnified.',
  'The images state no pixel size: lengths are in pixels.',
  'The pixels are not square: lengths count pixel widths.',
  'The mosaic does not state its number of slices, so all # tiles are kept.{| The protocol lists #.}',
  'The mosaic does not state the order of its slices. The usual one is assumed: check for mirroring.',
  'The slices name different patients under one Series UID: this may be a mix of two people.',
  'Images are missing, and the files do not say from which volume: volumes may be mixed.',
  // Values.
  'The slices state different units for their values.',
  'The values are the brightness of colours, from 0 to 255.',
  'Left out of the statistics: # {voxel|voxels} of # with no value (NaN).',
  'No mean, SD or range: not all of the images could be read.',
  'Fractional segment: voxels with {a probability|an occupancy} {of at least #|above 0} count in full, and the others not at all.',
  // Outlines that came from elsewhere.
  `Drawn on {${MODALITY}}. These numbers come from the voxels of {${MODALITY}} that it covers.`,
  `Copied from {${MODALITY}}, and resampled to this series' voxels.`,
  '{The segment|Label #} has # of its # voxels outside the images; they were left out.',
  '{The segment|Label #} covers no voxel centre of the images, so it is empty.',
  'The segment reaches beyond the images; that part was left out.',
  'The outlines name another patient.',
  '{The SEG was|The contours were} drawn on other images, and {is|are} placed by position.',
  "The contours do not lie on the images' slices, and were resampled to their voxels.",
  "The SEG lies on another grid, and was resampled to the images' voxels.",
  'The SEG lies on a grid of its own.',
  'The SEG states no usable Maximum Fractional Value; # is taken.',
  'The SEG pads each frame to a whole byte, against the standard, and was read that way.',
  'The SEG is incomplete: {it lacks # of its # files|it lacks # tile|it lacks # tiles|it lacks # frame|it lacks # frames|this is one file of a concatenation}.',
  // Models.
  'An input has had lossy compression.',
  'An input has # {gap|gaps}, where slices may be missing.',
  'An input has tilt or uneven distances, so it was first resampled to an even grid.',
  'An input covers #% of the first; the model sees zeros in the rest.',
  // SUV.
  '{No SUV|No SUV of the chosen kind} could be worked out.',
  `${SUV_ENTRY} for SUV was entered by the user.`,
  `${SUV_ATTRIBUTE} is taken by SUV to be in {grams|centimetres|MBq}.`,
  'The scanner worked out the SUV, so the entered {dose|half-life|injection time|decay correction|scan start} is not used.',
  'Rescale Intercept is not zero, as it should be in PET; SUV includes it.',
  'The values are calibrated counts: SUV takes the count rate over the voxel volume as the activity.',
  'The files do not say whether they are corrected for attenuation, which SUV assumes.',
  'The slices disagree on the start of the scan or on the dose; the SUV of each rests on its own.',
  'The dates of injection and scan do not fit each other: SUV uses their times of day alone.',
  'The injection time is more than {ten minutes after the scan began|four half-lives before the scan}: check it.',
];
/** They stay only where the images keep the same facts. */
const SENTENCES_WITH_PATIENT_VALUES = [
  `${SUV_ENTRY} for SUV was entered by the user: ${SUV_VALUE}. The files state ${SUV_VALUE}.`,
  `${SUV_ATTRIBUTE} is #, which SUV takes to be in {grams|centimetres|MBq}.`,
  'The sex is "other": SUV uses the mean of the male and female formulas.',
];

/** Each takes the quotation out of a sentence. What it gives must still be listed, so a slip here lets nothing through. */
const UNQUOTINGS: readonly (readonly [RegExp, string])[] = [
  [/^(Drawn on \w+).*(\. These numbers come from the voxels of \w+).*( that it covers\.)$/s, '$1$2$3'],
  [/^(Copied from \w+).*(, and resampled to this series' voxels\.)$/s, '$1$2'],
  [/^".*" (has \d|covers no|reaches beyond)/s, 'The segment $1'],
  [/^(The outlines name another patient|The SEG lies on a grid of its own)\b.*/s, '$1.'],
  [/^.* (has had lossy|has \d+ gaps?,|has tilt or)/s, 'An input $1'],
  [/^.* (covers \d+% of) .*(; the model sees zeros)/s, 'An input $1 the first$2'],
  [/^No SUV: .*/s, 'No SUV could be worked out.'],
  [/^No SUV[^\s:]+: .*/s, 'No SUV of the chosen kind could be worked out.'],
  [/^(.* for SUV was entered by the user): .*/s, '$1.'],
  [/^(.*\)) is [\d.]+, which SUV takes (to be in \w+\.)$/s, '$1 is taken by SUV $2'],
];
const MAX_LENGTH = 2000;

function patternOf(sentences: readonly string[]): RegExp {
  const sources = sentences.map((sentence) =>
    sentence
      .replace(/[$()*+.?[\\\]^]/g, '\\$&')
      .replaceAll('{', '(?:')
      .replaceAll('}', ')')
      .replaceAll('#', '\\d{1,10}(?:\\.\\d{1,8})?'),
  );
  return new RegExp(`^(?:${sources.join('|')})$`);
}

const LISTED = patternOf(SENTENCES);
const LISTED_WITH_PATIENT_VALUES = patternOf(SENTENCES_WITH_PATIENT_VALUES);
const SERIES = new RegExp(`^(${MODALITY})\\b`);

function listedFormOf(sentence: string, keepsValues: boolean): string | undefined {
  if (keepsValues && LISTED_WITH_PATIENT_VALUES.test(sentence)) return sentence;
  const forms = [sentence, ...UNQUOTINGS.map(([quoting, plain]) => sentence.replace(quoting, plain))];
  return forms.find((form) => LISTED.test(form));
}

/** A warning on another series' values starts with that series' modality and description, and keeps the modality. */
export function cleanWarning(warning: string, options: DeidentifyOptions): string {
  if (warning.length > MAX_LENGTH) return WARNING_REMOVED;
  const keepsValues = Boolean(options.keepCharacteristics && options.shiftDates);
  const modality = SERIES.exec(warning)?.[1];
  for (const { index } of modality ? warning.matchAll(/: /g) : []) {
    const listed = listedFormOf(warning.slice(index + 2), keepsValues);
    if (listed) return `${modality}: ${listed}`;
  }
  return listedFormOf(warning, keepsValues) ?? WARNING_REMOVED;
}
