import { ESLint } from 'eslint';
import { expect, test } from 'vitest';
import { ROOT } from '../support/outside';

const eslint = new ESLint({ cwd: ROOT });

test.each([
  ['shared/mask/x.ts', 'node:fs', false],
  ['shared/mask/x.ts', 'vue', false],
  ['shared/x.ts', '../electron/services', false],
  ['electron/services/x.ts', 'electron', false],
  ['electron/library/x.ts', '../cli/output', false],
  ['electron/main/x.ts', 'electron', true],
  ['renderer/stores/x.ts', '@kitware/vtk.js/macros', false],
  ['renderer/viewports/x.ts', '@kitware/vtk.js/macros', true],
  ['renderer/viewports/x.ts', 'node:path', false],
])('%s importing %s is allowed: %s', async (filePath, name, allowed) => {
  const [{ messages }] = await eslint.lintText(`import '${name}';\nawait import('${name}');\n`, { filePath });
  expect(messages).toHaveLength(allowed ? 0 : 2);
});
