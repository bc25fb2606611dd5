// Sends files to a DICOMweb server one by one, so that each has its own verdict.
import { setTimeout } from 'node:timers/promises';
import { clearTextWarning } from '../../../shared/api/server-address';
import type { FileFault, Server, ShareOutcome } from '../../../shared/api/share';
import { distinctMessages, message } from '../../../shared/messages/message';
import { FileError } from '../files/file-errors';
import { Batch, type BatchRequest, type Control } from './batch';
import type { Outgoing } from './outgoing';
import { StowClient } from './stow';
import type { Verdict } from './stow-answer';

export interface SendRequest extends BatchRequest {
  readonly server: Server;
  /** For a retry: the paths that failed. The other files still decide how these are de-identified. */
  readonly only?: readonly string[];
}

const RETRY_PAUSE_MS = 200;
/** After so many files in a row, the fault is taken to be the server's. */
const MAX_PASSING_FAULTS = 3;
/** The longest that one file waits in all for a server that says when to come back, and how often it does. */
const MAX_WAIT_SECONDS = 300;
const MAX_WAITS = 5;

const durationText = (seconds: number) => (seconds < 120 ? `${seconds} s` : `${Math.ceil(seconds / 60)} min`);

async function wait(seconds: number, { signal, onWait }: Control): Promise<void> {
  for (let left = seconds; left > 0; left--) {
    onWait?.(left);
    await setTimeout(1000, undefined, { signal });
  }
  onWait?.(0);
}

/** The next file would reach the server too early as well, so a wait beyond the limits ends the transfer. */
async function storePatiently(client: StowClient, outgoing: Outgoing, control: Control): Promise<Verdict> {
  let waitedSeconds = 0;
  for (let tries = 1; ; tries++) {
    const verdict = await client.store(outgoing, control.signal);
    if (verdict.refusal?.scope !== 'passing') return verdict;
    const { reason, retryAfterSeconds } = verdict.refusal;
    if (retryAfterSeconds === undefined && tries > 1) return verdict;
    waitedSeconds += retryAfterSeconds ?? 0;
    if (tries > MAX_WAITS || waitedSeconds > MAX_WAIT_SECONDS) {
      const when = retryAfterSeconds ? `in ${durationText(retryAfterSeconds)}` : 'later';
      return { refusal: { scope: 'server', reason: `${reason}; try again ${when}` } };
    }
    if (retryAfterSeconds) await wait(retryAfterSeconds, control);
    else await setTimeout(RETRY_PAUSE_MS, undefined, { signal: control.signal });
  }
}

/** Without a count, so that it stays true beside the warnings of a retry. */
const explainWarned = (warned: readonly FileFault[]) =>
  distinctMessages(warned.map(({ reason }) => message('share.storedWithWarning', { reason })));

/** Every file ends up counted, left out or failed, even if the transfer is cancelled. */
export async function sendBatch(request: SendRequest, control: Control): Promise<ShareOutcome> {
  const only = request.only && new Set(request.only);
  const files = request.files.filter(({ path }) => only?.has(path) ?? true);
  const client = new StowClient(request.server);
  const batch = new Batch(request, control);
  /** By path; undefined for a file that was stored. */
  const verdicts = new Map<string, string | undefined>();
  const warned: FileFault[] = [];
  let [stopped, faultsInARow] = ['', 0];
  try {
    for await (const outgoing of batch.open(files)) {
      const { refusal, warning } = await storePatiently(client, outgoing, control);
      if (warning) warned.push({ file: outgoing.file.path, reason: warning });
      verdicts.set(outgoing.file.path, refusal?.reason);
      faultsInARow = refusal && refusal.scope !== 'file' ? faultsInARow + 1 : 0;
      // An address that has never answered is not worth waiting for again.
      const isDead = refusal?.scope === 'silence' && verdicts.size === 1;
      if (refusal && (refusal.scope === 'server' || isDead || faultsInARow === MAX_PASSING_FAULTS))
        stopped = refusal.reason;
      if (stopped) break;
    }
  } catch (error) {
    if (control.signal?.aborted) stopped = 'the transfer was cancelled';
    else if (error instanceof FileError) stopped = `the transfer stopped at ${error.message}`;
    else throw error;
  } finally {
    client.close();
  }
  batch.refuseIfEmpty();
  const leftOut = new Set(batch.leftOut.map(({ file }) => file));
  const failed = files.flatMap(({ path }) => {
    const reason = verdicts.has(path) ? verdicts.get(path) : leftOut.has(path) ? undefined : stopped;
    return reason === undefined ? [] : [{ file: path, reason }];
  });
  const warning = clearTextWarning(request.server);
  const cancelled = failed.length > 0 && (control.signal?.aborted ?? false);
  return batch.outcome({
    fileCount: files.length - failed.length - leftOut.size,
    failed,
    warned,
    cancelled,
    warnings: [...explainWarned(warned), ...(warning ? [warning] : [])],
  });
}
