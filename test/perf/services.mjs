// Runs the services with the built workers, as the window would, for the benchmarks. Run after `npm run build`.
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

const root = fileURLToPath(new URL('../..', import.meta.url));
export const built = process.env.VOXMARK_BENCH_BUILD ?? join(root, 'dist/node');

export async function seconds(work) {
  const start = performance.now();
  await work;
  return (performance.now() - start) / 1000;
}

/** `work` gets `launch`, which starts the services on a profile of that name, and a folder of its own. */
export async function withServices(work) {
  const scratch = mkdtempSync(join(tmpdir(), 'voxmark-bench-'));
  async function load(entry, name) {
    const file = join(scratch, name);
    await build({ input: join(root, entry), platform: 'node', output: { file, format: 'cjs', codeSplitting: false } });
    return createRequire(import.meta.url)(file);
  }
  const { createServices } = await load('electron/services/index.ts', 'services.cjs');
  const { startWorkers } = await load('electron/workers/start.ts', 'start.cjs');
  const running = new Set();

  async function launch(profile) {
    const [pool, events] = [startWorkers(built), {}];
    const shell = { emit: ({ name, value }) => (events[name] = value), quit() {} };
    const services = await createServices({ profile: join(scratch, profile), shell, run: pool.run });
    const client = {
      events,
      grant: (path) => services.grant(path).handle,
      async call(method, request) {
        const answer = await services.call(method, request);
        if ('error' in answer) throw new Error(JSON.stringify(answer.error));
        return answer.value;
      },
      /** Returns the patient and stack that come on show. */
      async open(...paths) {
        const { stackId } = await client.call('importPlaces', { handles: paths.map(client.grant) });
        const place = { patientKey: events.studyList.patients[0].key, stackId };
        await client.call('openDocument', place);
        return place;
      },
      async close() {
        running.delete(client);
        await services.close(true);
        await pool.dispose();
      },
    };
    running.add(client);
    await client.call('start', {});
    return client;
  }

  try {
    await work(launch, scratch);
  } finally {
    for (const client of running) await client.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}
