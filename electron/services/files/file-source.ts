// Random access to a file. A path that goes on past a zip archive, as if that were a folder, names a file in it.
import { closeSync, constants, fstatSync, openSync, readSync, type Stats, statSync } from 'node:fs';
import { dirname, relative, sep } from 'node:path';
import type { ByteSource } from '../../../shared/bytes';
import { ForeignFileError, InputError } from '../../../shared/errors';
import { isZip, type ZipEntry } from '../../../shared/formats/zip';
import { blamingFile, errorCode } from './file-errors';
import { type Archive, entriesOf, findEntry, openEntry, openInnerArchive } from './zip-entry';

/** Node reads less than 2 GiB at a time. */
const MAX_READ_BYTES = 2 ** 30;

/** Without O_NONBLOCK, opening a named pipe waits for a writer for ever. */
const READING = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0);

const stampFrom = ({ size, mtimeMs }: Stats) => `${size} ${mtimeMs}`;

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The path itself or, if there is no such thing, the nearest one above it that exists. */
function nearestOnDisk(path: string): { path: string; stats?: Stats } {
  const stats = statsOf(path);
  return stats || dirname(path) === path ? { path, stats } : nearestOnDisk(dirname(path));
}

/** The file on disk that the path leads into, if it names nothing on disk itself. */
export function archiveHolding(path: string): string | undefined {
  const nearest = nearestOnDisk(path);
  return nearest.path !== path && nearest.stats?.isFile() ? nearest.path : undefined;
}

/** Changes when the file, or the archive that holds it, does. Undefined if it is not there. */
export function stampOf(path: string): string | undefined {
  const { stats } = nearestOnDisk(path);
  return stats?.isFile() ? stampFrom(stats) : undefined;
}

/** Another disc in the same drive has the same paths, and its images must not pass for the ones that were listed. */
export function checkUnchanged({ path, stamp }: { path: string; stamp: string }): void {
  const now = stampOf(path);
  if (now === stamp) return;
  blamingFile(path, () => {
    throw new InputError(now ? 'the file has changed since it was listed' : 'the file is no longer there');
  });
}

function openOnDisk(path: string): { descriptor: number; diskPath: string } {
  try {
    return { descriptor: openSync(path, READING), diskPath: path };
  } catch (error) {
    const holder = ['ENOTDIR', 'ENOENT', 'ENAMETOOLONG'].includes(errorCode(error) ?? '')
      ? nearestOnDisk(path)
      : undefined;
    if (!holder?.stats?.isFile()) throw error;
    return { descriptor: openSync(holder.path, READING), diskPath: holder.path };
  }
}

export class FileSource implements ByteSource {
  readonly size: number;
  readonly modifiedMs: number;
  readonly stamp: string;
  private readonly descriptor: number;
  private readonly onDisk: Archive;
  private readonly within?: { archive: Archive; name: string };
  private readonly entry?: ByteSource;

  constructor(path: string) {
    const { descriptor, diskPath } = openOnDisk(path);
    this.descriptor = descriptor;
    try {
      const stats = fstatSync(descriptor);
      if (!stats.isFile()) throw new ForeignFileError(stats.isDirectory() ? 'it is a folder' : 'not a regular file');
      this.modifiedMs = stats.mtimeMs;
      this.stamp = stampFrom(stats);
      this.onDisk = {
        key: `${this.stamp} ${diskPath}`,
        depth: 0,
        size: stats.size,
        read: (offset, length) => this.readDisk(offset, length),
      };
      if (diskPath !== path) {
        if (!isZip(this.onDisk)) throw new InputError('part of the path is not a folder');
        this.within = findEntry(this.onDisk, relative(diskPath, path).replaceAll(sep, '/'));
        this.entry = openEntry(this.within.archive, this.within.name);
      }
      this.size = this.entry?.size ?? stats.size;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** The result may lie in `into` if it fills that exactly; otherwise it has a buffer of its own. */
  read(offset: number, length: number, into?: Uint8Array): Uint8Array {
    return this.entry ? this.entry.read(offset, length) : this.readDisk(offset, length, into);
  }

  /** The files in it by name, if it is a zip archive. */
  listArchive(): ReadonlyMap<string, ZipEntry> | undefined {
    if (!isZip(this)) return undefined;
    return entriesOf(this.within ? openInnerArchive(this.within.archive, this.within.name) : this.onDisk);
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private readDisk(offset: number, length: number, into?: Uint8Array): Uint8Array {
    const present = Math.max(0, Math.min(length, this.onDisk.size - offset));
    const bytes = into?.length === present ? into : new Uint8Array(Buffer.allocUnsafeSlow(present).buffer);
    for (let filled = 0; filled < bytes.length;) {
      const wanted = Math.min(bytes.length - filled, MAX_READ_BYTES);
      const count = readSync(this.descriptor, bytes, filled, wanted, offset + filled);
      if (count === 0) return bytes.slice(0, filled);
      filled += count;
    }
    return bytes;
  }
}

/** The file is closed when `use` returns. Faults in it become InputErrors that name it. */
export function withFileSource<Result>(path: string, use: (source: FileSource) => Result): Result {
  return blamingFile(path, () => {
    const source = new FileSource(path);
    try {
      return use(source);
    } finally {
      source.close();
    }
  });
}
