import { define, fixed, text } from '../parameters';

export const PROFILE = {
  'profile.journalDamaged': define(
    { file: text },
    ({ file }) => `The end of a journal was damaged, so the last edits may be missing. It is kept as ${file}.`,
  ),
  'profile.journalEmpty': fixed(
    "A journal was empty, so one patient's edits since the last Save are missing. The disk may have been full, or the power cut.",
  ),
  'profile.journalUnread': define(
    { reason: text, file: text },
    ({ reason, file }) => `Unsaved work could not be recovered: ${reason}. Its journal is kept as ${file}.`,
  ),
  'profile.codesDamaged': define(
    { file: text },
    ({ file }) => `Your own codes are damaged or from a later Voxmark. They are kept as ${file}.`,
  ),
  'profile.settingsDamaged': define(
    { file: text },
    ({ file }) =>
      `The settings are damaged or from a later Voxmark. They are kept as ${file}; the defaults are in use.`,
  ),
  'profile.suvDamaged': define(
    { file: text },
    ({ file }) =>
      `The values entered for SUV are damaged or from a later Voxmark. They are kept as ${file}, and not used.`,
  ),
  'profile.windowRestarted': fixed('The window was started again. Every edit is kept.'),
};
