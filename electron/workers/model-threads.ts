// Where the command and the library run a model.
import { bundledFile } from '../services/files/codec-host';
import type { RunTask } from '../services/run-task';
import { freshThreads } from './pool';

/** A case that exhausts or breaks the runtime takes only its own thread with it. Unbundled sources have no threads. */
export async function modelThreads(): Promise<RunTask> {
  const script = bundledFile('workers.cjs');
  if (script) return freshThreads(script).run;
  const { checkModel, runModel } = await import('../services/models/run');
  return (task, input) =>
    (task === 'checkModel' ? checkModel(input as never) : runModel(input as never, () => {})) as never;
}
