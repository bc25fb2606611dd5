// One job of scale.mjs, through the services and their workers as the window does it. Prints the figures of its steps.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { withServices } from './services.mjs';

const [job, data] = process.argv.slice(2);
const steps = {};

/** Memory is the process's peak so far. A pause is a time in which the services could answer nothing. */
async function step(name, work) {
  const [before, pauses] = [process.cpuUsage(), monitorEventLoopDelay()];
  pauses.enable();
  const start = performance.now();
  const result = await work();
  const seconds = (performance.now() - start) / 1000;
  // A pause is noticed only by the timer after it.
  await new Promise((resolve) => setTimeout(resolve, 20));
  pauses.disable();
  const { user: userCPUTime, system: systemCPUTime } = process.cpuUsage(before);
  steps[name] = {
    seconds,
    userCPUTime,
    systemCPUTime,
    maxRSS: process.resourceUsage().maxRSS,
    pauseMs: pauses.max / 1e6,
  };
  return result;
}

const JOBS = {
  async list(launch) {
    const first = await launch('profile');
    await step('import the archive', () =>
      first.call('importPlaces', { handles: [first.grant(join(data, 'archive'))] }),
    );
    const { length } = first.events.studyList.patients;
    await first.close();
    const next = await step('start the services', () => launch('profile'));
    if (length < 20 || next.events.studyList.patients.length !== length) throw new Error('patients are missing');
    await step('look for changes', () => next.call('refresh', {}));
  },

  async save(launch, scratch) {
    const { call, grant, open } = await launch('profile');
    const on = await step('import the CT', () => open(join(data, 'ct')));
    await step('import the organs', () => call('importLabels', { ...on, handles: [grant(join(data, 'organs.nrrd'))] }));
    mkdirSync(join(scratch, 'saves'));
    await call('setSaveFolder', { handle: grant(join(scratch, 'saves')) });
    if (!(await step('Save', () => call('save', on))).folder) throw new Error('nothing was saved');
  },
};

await withServices(JOBS[job]);
console.log(JSON.stringify({ steps }));
