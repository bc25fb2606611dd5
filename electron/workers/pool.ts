// Runs tasks off the main thread. A task is cancelled by ending its thread, so it need not look out for that.
import { Worker } from 'node:worker_threads';
import { errorFrom } from '../../shared/errors';
import type { Message } from '../../shared/messages/message';
import type { OnProgress, RunTask, TaskName, TaskOptions } from '../services/run-task';

export interface Job {
  readonly task: TaskName;
  readonly input: unknown;
}

export type Report = { progress: Parameters<OnProgress> } | { value: unknown } | { error: Message };

export class WorkerPool {
  private readonly all = new Set<Worker>();
  private readonly idle: Worker[] = [];
  private readonly waiting: (() => void)[] = [];
  private busy = 0;

  constructor(
    private readonly script: string,
    private readonly size: number,
  ) {}

  /** Starts the threads now, so that the first task does not wait for one. */
  warmUp(): void {
    while (this.all.size < this.size) this.idle.push(this.spawn());
  }

  readonly run: RunTask = async (task, input, options = {}) => {
    if (this.busy < this.size) this.busy++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      options.signal?.throwIfAborted();
      return (await this.perform(this.idle.pop() ?? this.spawn(), { task, input }, options)) as never;
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  };

  async dispose(): Promise<void> {
    await Promise.all([...this.all].map((worker) => worker.terminate()));
  }

  private spawn(): Worker {
    const worker = new Worker(this.script);
    this.all.add(worker);
    worker.on('error', (error) => console.error(`A worker failed: ${error.name}`));
    worker.on('exit', () => {
      this.all.delete(worker);
      if (this.idle.includes(worker)) this.idle.splice(this.idle.indexOf(worker), 1);
    });
    return worker;
  }

  private perform(worker: Worker, job: Job, { signal, onProgress }: TaskOptions): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const stopListening = () => {
        worker.off('message', onMessage).off('exit', onExit);
        signal?.removeEventListener('abort', onAbort);
      };
      const onMessage = (report: Report) => {
        if ('progress' in report) return onProgress?.(...report.progress);
        stopListening();
        this.idle.push(worker);
        if ('value' in report) resolve(report.value);
        else reject(errorFrom(report.error));
      };
      const onExit = () => {
        stopListening();
        reject(new Error('a background task stopped unexpectedly'));
      };
      const onAbort = () => {
        stopListening();
        void worker.terminate();
        reject(signal?.reason);
      };
      worker.on('message', onMessage).on('exit', onExit);
      signal?.addEventListener('abort', onAbort);
      worker.postMessage(job);
    });
  }
}

/** Each task gets a thread that ends with it, since WebAssembly never gives memory back. */
export function freshThreads(script: string): Pick<WorkerPool, 'run' | 'dispose'> {
  const pools = new Set<WorkerPool>();
  return {
    run(task, input, options) {
      const pool = new WorkerPool(script, 1);
      pools.add(pool);
      return pool.run(task, input, options).finally(() => void pool.dispose().then(() => pools.delete(pool)));
    },
    dispose: async () => void (await Promise.all([...pools].map((pool) => pool.dispose()))),
  };
}
