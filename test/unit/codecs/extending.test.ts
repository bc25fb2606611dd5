// Builds the command with the examples of docs/developers/adding-a-codec-or-command.md put where the page says.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ROOT } from '../../support/outside';
import { bundleCommand } from './bundle';
import { compressedFile, formatOf, imageElements, scratchFiles } from './support';

const file = scratchFiles();
const blocks = readFileSync(join(ROOT, 'docs/developers/adding-a-codec-or-command.md'), 'utf8').matchAll(
  /```ts\r?\n\/\/ (\S+)\r?\n(.*?)```/gs,
);
const examples = new Map([...blocks].map(([, path, code]) => [resolve(ROOT, path), code]));

/** An example for a file that exists is a line of the list that ends it. */
const withExamples = {
  name: 'examples',
  resolveId(source: string, importer = '') {
    const path = resolve(dirname(importer), `${source}.ts`);
    return examples.has(path) ? path : null;
  },
  load(path: string) {
    const code = examples.get(path);
    return code && existsSync(path) ? readFileSync(path, 'utf8').replace(/\];\s*$/, () => `${code}];`) : code;
  },
};

let cli: string;
const voxmark = (...words: string[]) => execFileSync(process.execPath, [cli, ...words], { encoding: 'utf8' });
beforeAll(async () => {
  cli = await bundleCommand(file('dist'), [withExamples]);
});

test('the example command reads a frame through the example codec', () => {
  const elements = imageElements(formatOf({ rows: 1, columns: 2, signed: true }));
  const image = file('private.dcm', compressedFile('2.25.1234', elements, [Buffer.of(0xd3, 0xfe, 4, 0)]));
  expect(voxmark('brightest', image)).toBe('300\n');
  expect(voxmark('brightest', '--help')).toContain('voxmark brightest slice.dcm');
});
