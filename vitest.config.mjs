import { defineConfig } from 'vitest/config';

const project = (name, folders, setupFiles = []) => ({
  extends: true,
  test: { name, include: folders.map((folder) => `test/${folder}/**/*.test.ts`), setupFiles },
});

export default defineConfig({
  test: {
    projects: [
      project('unit', ['unit', 'interop', 'faults']),
      project('contract', ['contract'], ['test/support/scramble-catalogue.ts']),
    ],
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
