// What the command and the library share of some paths.
import { randomBytes } from 'node:crypto';
import type { FileFault, ShareChoice, ShareOutcome } from '../../../shared/api/share';
import { InputError } from '../../../shared/errors';
import { message } from '../../../shared/messages/message';
import type { Scan } from '../scan/scan';
import type { BatchRequest } from './batch';
import { selectFiles } from './select';

export function requestOf(
  { files, skipped }: Scan,
  { studyUids, allSaves, deidentify }: ShareChoice,
  howToInclude: BatchRequest['howToInclude'],
): BatchRequest {
  const found = new Set(files.map(({ study }) => study.uid));
  const [damaged] = skipped.filter(({ foreign }) => !foreign);
  if (found.size === 0 && damaged) throw new InputError(`${damaged.file}: ${damaged.reason}`);
  const unknown = studyUids?.find((uid) => !found.has(uid));
  if (unknown) throw new InputError(`there is no study ${unknown}, but these:\n  ${[...found].join('\n  ')}`);
  // A save folder holds the results of other patients too, which must not leave with this one's.
  const withImages = new Set(files.filter(({ image }) => image).map(({ study }) => study.uid));
  const wanted = studyUids?.length ? new Set(studyUids) : withImages.size > 0 ? withImages : found;
  const selection = selectFiles(
    files.filter(({ study }) => wanted.has(study.uid)),
    allSaves,
  );
  const others = studyUids?.length ? [] : [...found].filter((uid) => !wanted.has(uid));
  const note = message('share.studiesWithoutImages', { count: others.length, example: others[0]! });
  return {
    files: selection.files,
    warnings: [...selection.warnings, ...(others.length > 0 ? [note] : [])],
    deidentify: deidentify && { ...deidentify, secret: randomBytes(32) },
    howToInclude,
  };
}

/** A file that the scan could not read may have been one of the study's. */
export function withDamaged(outcome: ShareOutcome, { skipped }: Scan): ShareOutcome {
  const damaged = skipped.flatMap(({ file, reason, foreign }): FileFault[] => (foreign ? [] : [{ file, reason }]));
  return { ...outcome, leftOut: [...damaged, ...outcome.leftOut] };
}
