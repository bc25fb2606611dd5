// A lock that the system holds on a file. It is the same under every name of the file, and ends with its process.
// Node has no call for it. Libraries either add a native binary for each system, or go by a timestamp, which takes a
// sleeping laptop for a dead owner and keeps the next launch waiting after a kill.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { InputError } from '../../../shared/errors';
import { errorCode } from './file-errors';

/** libuv's UV_FS_O_EXLOCK, which Node passes on but does not name: no sharing on Windows, flock(2) on macOS and BSD. */
const O_EXLOCK = process.platform === 'win32' ? 0x1000_0000 : 0x20 | constants.O_NONBLOCK;
const OPEN_OR_CREATE = constants.O_RDWR | constants.O_CREAT;

/** flock(1) locks the descriptor that it inherits, and the lock stays with ours when it has ended. */
async function flock(file: FileHandle): Promise<boolean> {
  const env = { PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}` };
  const child = spawn('flock', ['-x', '-n', '3'], { env, stdio: ['ignore', 'ignore', 'ignore', file.fd] });
  const [status] = await once(child, 'exit').catch(() => {
    throw new InputError('the program flock, of util-linux, cannot be run');
  });
  if (status !== 0 && status !== 1) throw new InputError('files on this disk cannot be locked');
  return status === 0;
}

/** Undefined if it is locked already. Closing the handle gives the lock up. The file stays empty, and is never removed. */
export async function lockFile(path: string): Promise<FileHandle | undefined> {
  if (process.platform !== 'linux') {
    return open(path, OPEN_OR_CREATE | O_EXLOCK, 0o600).catch((error: unknown) => {
      if (errorCode(error) === 'EAGAIN' || errorCode(error) === 'EBUSY') return undefined;
      throw error;
    });
  }
  const file = await open(path, OPEN_OR_CREATE, 0o600);
  let isLocked = false;
  try {
    isLocked = await flock(file);
    return isLocked ? file : undefined;
  } finally {
    if (!isLocked) await file.close();
  }
}
