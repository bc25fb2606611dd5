// A project that has the built package installed, as a researcher's would.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { isAvailable } from '../../build/missing-tools.mjs';
import { ROOT } from '../support/outside';

const SHIPPED = ['package.json', 'dist/node', 'dist/types'];

/** `npm test` builds first. */
export const isBuilt = isAvailable(
  SHIPPED.every((path) => existsSync(join(ROOT, path))),
  'the built package',
);

export function installInto(folder: string): void {
  for (const path of SHIPPED) cpSync(join(ROOT, path), join(folder, 'node_modules/voxmark', path), { recursive: true });
}

export function runNode(folder: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
  return { status, stdout, stderr };
}

/** What TypeScript says of the files, and of the package's declarations. */
export function typeErrors(folder: string, ...args: string[]): string {
  const options = ['--noEmit', '--strict', '--target', 'es2022', '--module', 'nodenext', '--skipDefaultLibCheck'];
  // Playwright forces colours, with which the messages take another form.
  options.push('--pretty', 'false');
  const { stdout, stderr } = runNode(folder, join(ROOT, 'node_modules/typescript/bin/tsc'), ...options, ...args);
  return stdout + stderr;
}
