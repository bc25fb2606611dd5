// How the services ask for work off the main thread. Each shell supplies the threads.
import type { TASKS } from './tasks';

type Tasks = typeof TASKS;
export type TaskName = keyof Tasks;
/** `waitSeconds` is for a task that stands still because it was asked to. */
export type OnProgress = (done: number, total: number, waitSeconds?: number) => void;

export interface TaskOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: OnProgress;
}

export type RunTask = <Name extends TaskName>(
  task: Name,
  input: Parameters<Tasks[Name]>[0],
  options?: TaskOptions,
) => Promise<Awaited<ReturnType<Tasks[Name]>>>;
