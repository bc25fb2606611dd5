import { copyFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'rolldown';
import WASM_FILES from '../../../shared/dicom/codecs/wasm-files.json';
import { ROOT } from '../../support/outside';

/** Builds the command into a folder from which no package can be found, and returns its entry. */
export async function bundleCommand(dir: string, plugins = []) {
  const input = { cli: 'electron/cli/index.ts', decoder: 'electron/services/images/decoder-thread.ts' };
  const output = { dir, format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: 'part-[name].cjs' } as const;
  await build({ cwd: ROOT, input, platform: 'node', plugins, output });
  for (const [name, source] of Object.entries(WASM_FILES))
    copyFileSync(createRequire(import.meta.url).resolve(source), join(dir, name));
  return join(dir, 'cli.cjs');
}
