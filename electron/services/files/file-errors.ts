import { InputError, messageOf } from '../../../shared/errors';
import { about, freeText } from '../../../shared/messages/message';

const EXPLANATIONS = new Map([
  ['ENOENT', 'no such file or folder'],
  ['ENOTDIR', 'part of the path is not a folder'],
  ['EISDIR', 'it is a folder'],
  ['EEXIST', 'it exists already'],
  ['ENOTEMPTY', 'a folder of that name exists already'],
  ['EACCES', 'permission is denied'],
  ['EPERM', 'permission is denied'],
  ['ENOSPC', 'the disk is full'],
  ['EDQUOT', 'the disk quota is used up'],
  ['EFBIG', 'the file is too large for this disk'],
  ['EROFS', 'the disk is read-only'],
  ['EBUSY', 'another program is using it'],
  ['EIO', 'the disk reported an error; it may be damaged or unplugged'],
  ['ENODEV', 'the drive is no longer there'],
  ['ENXIO', 'the drive is no longer there'],
  ['ESTALE', 'the network drive is no longer there'],
  ['ETIMEDOUT', 'the network drive does not answer'],
  ['ELOOP', 'its links form a loop'],
  ['ENAMETOOLONG', 'the name is too long'],
  ['EMFILE', 'too many files are open'],
  ['ENFILE', 'too many files are open'],
  ['Z_BUF_ERROR', 'the compressed data is cut short'],
  ['Z_DATA_ERROR', 'the compressed data is damaged'],
  ['Z_NEED_DICT', 'the compressed data is damaged'],
]);

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** The cause in plain words, to follow a colon. */
export function explainFileError(error: unknown): string {
  return EXPLANATIONS.get(errorCode(error) ?? '') ?? messageOf(error);
}

/** A fault in one file, whose path starts the message. */
export class FileError extends InputError {
  constructor(
    readonly path: string,
    readonly reason: string,
    cause?: unknown,
  ) {
    super(about(path, cause instanceof InputError ? cause.coded : freeText(reason)), {
      cause,
    });
  }
}

/** Puts a file's name on bad input and system errors. Anything else is our own fault, and comes back as it is. */
export function blameFile(path: string, error: unknown): unknown {
  if (error instanceof FileError) return error;
  const expected = error instanceof InputError || (error instanceof Error && 'errno' in error);
  return expected ? new FileError(path, explainFileError(error), error) : error;
}

export function blamingFile<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw blameFile(path, error);
  }
}
