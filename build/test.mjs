// npm test [-- unit | window [FILTER...]]: sets itself up, then runs the tests of either kind or of both.
import { bundle } from './bundle.mjs';
import { bundleTypes } from './bundle-library.mjs';
import { listSkippedAtExit } from './missing-tools.mjs';
import { ensureInstalled, run } from './project.mjs';
import { prepareReaders, prepareWindows, runPlaywright, usableDoors } from './test-tools.mjs';
import { prepareViewers } from './viewer-tools.mjs';

const [kind, ...filters] = process.argv.slice(2);
await ensureInstalled();
await bundle();
await bundleTypes();
prepareWindows();
prepareReaders();
if (kind !== 'window') await prepareViewers();
listSkippedAtExit();

if (kind !== 'window') run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...filters]);
if (kind !== 'unit') runPlaywright(usableDoors(), filters);
