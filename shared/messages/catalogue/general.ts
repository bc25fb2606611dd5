import { define, fixed, inner, text } from '../parameters';

export const GENERAL = {
  /** A sentence that has no code: one that 0.2.0 stored, or the system's own. */
  freeText: define({ text }, ({ text }) => text),
  removed: fixed('A warning on these values was removed, since it could identify the patient.'),
  unknown: fixed('A warning was stored here that this Voxmark cannot read.'),
  /** `subject` is a file, a case or the like. */
  about: define({ subject: text, message: inner }, ({ subject, message }) => `${subject}: ${message}`),
};
