// What the commands make of unusual inputs and outputs.
import { lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stackAt } from '../../support/arbitrary';
import { CORPUS, hasCorpus } from '../../support/outside';
import { writeSeries } from '../../support/written-series';
import { encodeZip } from '../../support/zip';
import { scratchFolder } from '../formats/support';
import { ask, voxmark } from './support';

test('the archive that holds the source is not replaced, even by force', async () => {
  const folder = scratchFolder();
  const zip = join(folder, 'study.zip');
  const bytes = encodeZip([{ name: 'a', bytes: readFileSync(writeSeries(folder, stackAt([0]))[0]) }]);
  writeFileSync(zip, bytes);
  const { stderr } = await voxmark('transcode', join(zip, 'a'), '--syntax', 'rle', '-o', zip, '--force');
  expect(stderr).toMatch(/source file/);
  expect(readFileSync(zip).equals(bytes)).toBe(true);
});

test.skipIf(process.platform === 'win32')('a link is not replaced by the output', async () => {
  const folder = scratchFolder();
  const [target, link] = [join(folder, 'target'), join(folder, 'link')];
  writeFileSync(target, '');
  symlinkSync(target, link);
  const { stderr } = await voxmark('pixels', writeSeries(folder, stackAt([0]))[0], '-o', link, '--force');
  expect(stderr).toMatch(/it is a link/);
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
});

test.skipIf(!hasCorpus)('a DICOMDIR inside a zip stands for its files', async () => {
  const [media, zip] = [join(CORPUS, 'media'), join(scratchFolder(), 'disc.zip')];
  const names = readdirSync(media, { recursive: true }).filter((name) => statSync(join(media, name)).isFile());
  writeFileSync(zip, encodeZip(names.map((name) => ({ name, bytes: readFileSync(join(media, name)) }))));
  const { series, skipped } = await ask('scan', join(zip, 'DICOMDIR'));
  expect([series.length, skipped]).toEqual([13, []]);
});

test.skipIf(!hasCorpus)('convert says when it drops colours', async () => {
  const output = join(scratchFolder(), 'x.nii');
  const { warnings } = await ask('convert', join(CORPUS, 'images/color-pl.dcm'), '-o', output);
  expect(warnings.join()).toMatch(/colour/);
});
