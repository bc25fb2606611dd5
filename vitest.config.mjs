import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { defineConfig } from 'vitest/config';
import { filesUnder, root } from './build/project.mjs';

/** Shows that a test replaces a module, a global or the clock, as the window's stores need. */
const CHANGES_PROCESS = /\bvi\s*\.(mock|stub|useFake)|'\.\/(stores|window)'/;

/** Most files share a process, so that the product is loaded and compiled once. The others each get their own. */
function projects(name, folders, setupFiles = []) {
  const files = folders.flatMap((folder) => filesUnder(`test/${folder}`)).filter((file) => file.endsWith('.test.ts'));
  return [false, true].map((isolate) => {
    const include = files
      .filter((file) => CHANGES_PROCESS.test(readFileSync(file, 'utf8')) === isolate)
      .map((file) => relative(root, file).replaceAll('\\', '/'));
    return { extends: true, test: { name: isolate ? `${name}-isolated` : name, include, isolate, setupFiles } };
  });
}

export default defineConfig({
  test: {
    projects: [
      ...projects('unit', ['unit', 'interop', 'faults']),
      ...projects('contract', ['contract'], ['test/support/scramble-catalogue.ts']),
    ],
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
