// The progress of the services' long work, and the way to stop it.
import { defineStore } from 'pinia';
import { shallowReactive } from 'vue';
import type { JobKind, Progress } from '../../shared/api/jobs';
import { useConnection } from '../bridge/connection';

export const useJobs = defineStore('jobs', () => {
  const { bridge } = useConnection();
  const progress = shallowReactive<Partial<Record<JobKind, Progress | null>>>({});
  bridge.on('job', (event) => (progress[event.kind] = event.progress));

  const shareDone = (kind: JobKind) => (progress[kind]?.total ? progress[kind].done / progress[kind].total : 0);
  const cancel = (kind: JobKind) => bridge.call('cancelJob', { kind });

  return { progress, shareDone, cancel };
});
