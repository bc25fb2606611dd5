// The checks themselves can fail.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { readDataSet, writeDataSet } from '../../electron/library';
import { dciodvfyErrors, hasProgram } from '../support/outside';
import { writeSeries } from '../support/written-series';
import { scratchFolder } from '../unit/model/support';

const at = scratchFolder();
afterEach(() => vi.unstubAllEnvs());

test('a missing tool is listed as skipped, and is an error where tools are required', () => {
  writeFileSync(at('log'), '');
  vi.stubEnv('VOXMARK_SKIP_LOG', at('log')).stubEnv('VOXMARK_REQUIRE_TOOLS', '');
  expect(hasProgram('no-such-tool')).toBe(false);
  expect(readFileSync(at('log'), 'utf8')).toBe('Skipped the checks that need no-such-tool.\n');
  vi.stubEnv('VOXMARK_REQUIRE_TOOLS', '1');
  expect(() => hasProgram('no-such-tool')).toThrow('the tests need no-such-tool');
});

describe.skipIf(!hasProgram('dciodvfy'))('dciodvfyErrors', () => {
  const [image] = writeSeries(at('ct'), {
    ...{ rows: 2, columns: 2, across: [1, 0, 0], down: [0, 1, 0], rowSpacingMm: 1, columnSpacingMm: 1 },
    positions: [[0, 0, 0]],
  });

  test('throws when the validator gives no verdict', async () => {
    expect(() => dciodvfyErrors(at('absent.dcm'))).toThrow('gave up');
    const wide = readDataSet(image);
    wide.set('BitsAllocated', 32);
    wide.set('PixelData', new Uint8Array(16), { vr: 'OW' });
    await writeDataSet(at('wide.dcm'), wide);
    expect(() => dciodvfyErrors(at('wide.dcm'))).toThrow('SIGABRT');
  });

  test('keeps an error that follows the name of its element', async () => {
    await writeDataSet(at('odd.dcm'), readDataSet(image));
    // A private creator of three bytes: every value must have an even length.
    appendFileSync(at('odd.dcm'), Buffer.from('\xe1\x7f\x10\0LO\x03\0ODD', 'latin1'));
    expect(dciodvfyErrors(at('odd.dcm'))).toContainEqual(expect.stringMatching(/^\(0x7fe1,0x0010\).*Error/));
  });
});
