// npm test [-- unit | window [FILTER...]]: sets itself up, then runs the tests of either kind or of both.
import { bundle } from './bundle.mjs';
import { bundleTypes } from './bundle-library.mjs';
import { listSkippedAtExit } from './missing-tools.mjs';
import { ensureInstalled, run } from './project.mjs';
import { prepareReaders, prepareWindows, runPlaywright, usableShells } from './test-tools.mjs';
import { prepareViewers } from './viewer-tools.mjs';

const [kind, ...filters] = process.argv.slice(2);

/** @type {{ name: string, start: number }[]} */
const stages = [];

/** @param {string} name of the stage that lasts until the next one, or until the end */
const begin = (name) => stages.push({ name, start: performance.now() });

// At the exit, since a stage that fails ends this script.
process.on('exit', () => {
  const end = performance.now();
  const times = stages.map(({ name, start }, at) => ({ name, ms: (stages[at + 1]?.start ?? end) - start }));
  for (const { name, ms } of [...times, { name: 'In all', ms: end }])
    console.log(`${(ms / 1000).toFixed(0).padStart(5)} s  ${name}`);
});

begin('Installing packages');
await ensureInstalled();
begin('Building');
await bundle();
await bundleTypes();
begin('Installing outside tools');
prepareWindows();
prepareReaders();
if (kind !== 'window') await prepareViewers();
listSkippedAtExit();

if (kind !== 'window') {
  begin('Tests without a window');
  run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...filters]);
}
if (kind !== 'unit') {
  begin('Window tests');
  runPlaywright(usableShells(), filters);
}
