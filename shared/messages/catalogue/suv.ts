import { define, fixed, oneOf, optional, patientValue, text } from '../parameters';

const ENTRIES = {
  weightKg: 'Weight',
  heightCm: 'Height',
  sex: 'Sex',
  doseMbq: 'Dose',
  halfLifeSeconds: 'Half-life',
  injected: 'Injection time',
  decayCorrection: 'Decay correction',
  scanStart: 'Scan start',
};
const OTHER_UNITS = {
  weightKg: ["Patient's Weight (0010,1030)", 'grams'],
  heightCm: ["Patient's Size (0010,1020)", 'centimetres'],
  doseMbq: ['Radionuclide Total Dose (0018,1074)', 'MBq'],
};

const entry = oneOf(...(Object.keys(ENTRIES) as (keyof typeof ENTRIES)[]));
const value = patientValue(
  /^(\d{1,10}(\.\d{1,8})?( (kg|cm|MBq|s))?|[MFO]|START|ADMIN|NONE|none|(\d{4}-\d\d-\d\d )?\d\d:\d\d:\d\d(\.\d{1,8})?)$/,
);

export const SUV = {
  'suv.entered': define(
    { entry, entered: optional(value), stated: optional(value) },
    ({ entry, entered, stated }) =>
      `${ENTRIES[entry]} for SUV was entered by the user${entered && stated ? `: ${entered}. The files state ${stated}` : ''}.`,
  ),
  'suv.meanOfSexes': define(
    { sex: value },
    () => 'The sex is "other": SUV uses the mean of the male and female formulas.',
  ),
  'suv.otherUnit': define(
    { entry: oneOf('weightKg', 'heightCm', 'doseMbq'), value: optional(value) },
    ({ entry, value }) => {
      const [attribute, unit] = OTHER_UNITS[entry];
      return value
        ? `${attribute} is ${value}, which SUV takes to be in ${unit}.`
        : `${attribute} is taken by SUV to be in ${unit}.`;
    },
  ),
  'suv.entryUnused': define(
    { entry },
    ({ entry }) => `The scanner worked out the SUV, so the entered ${ENTRIES[entry].toLowerCase()} is not used.`,
  ),
  'suv.impossible': define({ reason: optional(text) }, ({ reason }) =>
    reason ? `No SUV: ${reason}.` : 'No SUV could be worked out.',
  ),
  'suv.kindImpossible': define({ kind: optional(text), reason: optional(text) }, ({ kind, reason }) =>
    kind && reason ? `No ${kind}: ${reason}.` : 'No SUV of the chosen kind could be worked out.',
  ),
  'suv.intercept': fixed('Rescale Intercept is not zero, as it should be in PET; SUV includes it.'),
  'suv.attenuationUnstated': fixed(
    'The files do not say whether they are corrected for attenuation, which SUV assumes.',
  ),
  'suv.slicesDisagree': fixed(
    'The slices disagree on the start of the scan or on the dose; the SUV of each rests on its own.',
  ),
  'suv.datesDisagree': fixed(
    'The dates of injection and scan do not fit each other: SUV uses their times of day alone.',
  ),
  'suv.lateInjection': fixed('The injection time is more than ten minutes after the scan began: check it.'),
  'suv.earlyInjection': fixed('The injection time is more than four half-lives before the scan: check it.'),
  'suv.calibratedCounts': fixed(
    'The values are calibrated counts: SUV takes the count rate over the voxel volume as the activity.',
  ),
};
