// Output files: checked before the work starts, and never left half written.
import { accessSync, constants, lstatSync, statSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { isSegmentation, isStructuredReport, SOP_CLASSES } from '../../shared/dicom/sop-classes';
import { ForeignFileError } from '../../shared/errors';
import { PRODUCT } from '../../shared/product';
import { type NamedFile, withPartialFolder, writeFiles } from '../services/files/atomic-folder';
import { isZip } from '../../shared/formats/zip';
import { type Chunks, writeAtomically } from '../services/files/atomic-write';
import { withDicomFile } from '../services/files/dicom-file';
import { blamingFile, errorCode, FileError } from '../services/files/file-errors';
import { withFileSource } from '../services/files/file-source';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The same under every name and link. */
function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev} ${ino}`;
  } catch {
    return undefined;
  }
}

/** A zip, or any DICOM file but a SEG, an SR, or a map or RTSTRUCT of ours, is taken for someone's original, and so is one too damaged to tell. */
function isOriginal(path: string): boolean {
  try {
    if (withFileSource(path, isZip)) return true;
    const [sopClassUid, maker] = withDicomFile(
      path,
      ({ data }) => [data.text('SOPClassUID'), data.text('Manufacturer')] as const,
    );
    const isDerived = sopClassUid === SOP_CLASSES.parametricMap || sopClassUid === SOP_CLASSES.structureSet;
    if (isDerived && maker === PRODUCT.name) return false;
    if (sopClassUid === SOP_CLASSES.annotations) return false;
    return !isSegmentation(sopClassUid) && !isStructuredReport(sopClassUid);
  } catch (error) {
    const { cause } = error as Error;
    return !(cause instanceof ForeignFileError) && errorCode(cause) !== 'ENOENT';
  }
}

/** Refuses a path that cannot be written, is taken, or is one of the sources, which even `force` does not replace. */
export function checkOutput(path: string, force: boolean, inputs: readonly (string | undefined)[]): void {
  const existing = blamingFile(path, () => lstatSync(path, { throwIfNoEntry: false }));
  if (!identityOf(dirname(path))) throw new FileError(path, 'its folder does not exist');
  blamingFile(path, () => accessSync(dirname(path), constants.W_OK));
  if (!existing) return;
  if (existing.isDirectory()) throw new FileError(path, 'it is a folder; name a file');
  if (!existing.isFile() && !existing.isSymbolicLink()) throw new FileError(path, 'it is not a regular file');
  const identity = identityOf(path);
  const isInput = identity !== undefined && inputs.some((input) => input && identityOf(input) === identity);
  if (isInput || isOriginal(path)) throw new FileError(path, 'it is a source file, and those are never replaced');
  // The rename would replace the link itself, and /dev/stdout is one.
  if (existing.isSymbolicLink()) throw new FileError(path, 'it is a link; name the file itself');
  if (!force) throw new FileError(path, 'it exists already; --force replaces it');
}

/** An interrupt removes the unfinished file first, and then ends the process as it would have. */
export async function interruptibly<Result>(write: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const interrupted = new AbortController();
  const interrupt = (signal: NodeJS.Signals) => interrupted.abort(signal);
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    return await write(interrupted.signal);
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    if (interrupted.signal.aborted) process.kill(process.pid, interrupted.signal.reason as NodeJS.Signals);
  }
}

export function writeOutput(path: string, chunks: Chunks, force: boolean): Promise<void> {
  return interruptibly((signal) => writeAtomically(path, chunks, { force, signal }));
}

/** Returns whether the folder exists. */
export function checkOutputFolder(
  folder: string,
  names: readonly string[],
  force: boolean,
  inputs: readonly string[],
): boolean {
  const existing = blamingFile(folder, () => statSync(folder, { throwIfNoEntry: false }));
  if (existing && !existing.isDirectory()) throw new FileError(folder, 'it is a file; name a folder');
  if (!existing) checkOutput(resolve(folder), force, inputs);
  else for (const name of names) checkOutput(join(folder, name), force, inputs);
  return existing !== undefined;
}

/** The files get their names only once all are written. Others that the folder holds stay as they are. */
export function writeOutputFolder(
  folder: string,
  files: readonly NamedFile[],
  force: boolean,
  inputs: readonly string[],
): Promise<void> {
  const existing = checkOutputFolder(
    folder,
    files.map(({ name }) => name),
    force,
    inputs,
  );
  return interruptibly((signal) =>
    withPartialFolder(existing ? folder : dirname(resolve(folder)), async (partial) => {
      await writeFiles(partial, files, { signal });
      if (!existing) await rename(partial, folder);
      else for (const { name } of files) await rename(join(partial, name), join(folder, name));
    }),
  );
}
