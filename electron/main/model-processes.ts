// Gives each of a model's tasks a process of its own. Electron is slow to end a thread that holds the runtime,
// and a process that runs out of memory takes nothing with it.
import { type UtilityProcess, utilityProcess } from 'electron';
import { errorFrom, InputError } from '../../shared/errors';

import type { Report, WorkerPool } from '../workers/pool';

export function modelProcesses(script: string): Pick<WorkerPool, 'run' | 'dispose'> {
  const running = new Set<UtilityProcess>();
  return {
    async run(task, input, { signal, onProgress } = {}) {
      const child = utilityProcess.fork(script, [], { serviceName: 'Voxmark model' });
      running.add(child);
      // It cannot be ended before it has started.
      child.once('spawn', () => (running.has(child) ? child.postMessage({ task, input }) : child.kill()));
      try {
        return await new Promise<never>((resolve, reject) => {
          signal?.addEventListener('abort', () => reject(signal.reason));
          child.once('exit', () =>
            reject(new InputError('the model stopped unexpectedly; it may have run out of memory')),
          );
          child.on('message', (report: Report) => {
            if ('progress' in report) onProgress?.(...report.progress);
            else if ('value' in report) resolve(report.value as never);
            else reject(errorFrom(report.error));
          });
        });
      } finally {
        running.delete(child);
        child.removeAllListeners('message');
        child.kill();
      }
    },
    dispose: async () => running.forEach((child) => child.kill()),
  };
}
