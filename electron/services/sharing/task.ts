// Sharing as a worker's task. Ending its thread would leave a partial folder, or lose count of what was sent, so it is
// cancelled by a flag in shared memory.
import type { ShareOutcome } from '../../../shared/api/share';
import { type BatchRequest, type Control, reviewBatch } from './batch';
import { type MediaRequest, writeMedia } from './media';
import { sendBatch, type SendRequest } from './send';

export type ShareJob =
  | (BatchRequest & { readonly kind: 'review' })
  | (MediaRequest & { readonly kind: 'media' })
  | (SendRequest & { readonly kind: 'send' });

export interface ShareTask {
  readonly job: ShareJob;
  /** Set to 1 to cancel. */
  readonly cancelled: Int32Array;
}

const INTERVAL_MS = 50;

/** Null if it was cancelled and nothing came of it. */
export async function runShareTask(
  { job, cancelled }: ShareTask,
  report: (done: number, total: number, waitSeconds: number) => void,
): Promise<ShareOutcome | null> {
  const aborting = new AbortController();
  let progress: [number, number] = [0, 0];
  let waitSeconds = 0;
  const checkFlag = () => void (Atomics.load(cancelled, 0) && aborting.abort());
  const timer = setInterval(() => (checkFlag(), report(...progress, waitSeconds)), INTERVAL_MS);
  const control: Control = {
    signal: aborting.signal,
    onProgress: (done, total) => ((progress = [done, total]), checkFlag()),
    onWait: (secondsLeft) => (waitSeconds = secondsLeft),
  };
  try {
    if (job.kind === 'send') return await sendBatch(job, control);
    return await (job.kind === 'media' ? writeMedia(job, control) : reviewBatch(job, control));
  } catch (error) {
    if (aborting.signal.aborted) return null;
    throw error;
  } finally {
    clearInterval(timer);
  }
}
