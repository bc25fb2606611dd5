// The one way for a check to do without a tool or the corpus: `npm test` lists what was missing, and CI fails.
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * Whether the checks that need something can run. With VOXMARK_REQUIRE_TOOLS set, a missing one is an error.
 * @param {unknown} found
 * @param {string} name completes "the checks that need…"
 */
export function isAvailable(found, name) {
  if (found) return true;
  if (process.env.VOXMARK_REQUIRE_TOOLS) throw new Error(`VOXMARK_REQUIRE_TOOLS is set, and the tests need ${name}.`);
  const line = `Skipped the checks that need ${name}.\n`;
  if (process.env.VOXMARK_SKIP_LOG) appendFileSync(process.env.VOXMARK_SKIP_LOG, line);
  else process.stderr.write(line);
  return false;
}

/** Tests run in many processes, so they note what they skip in a file, which this process prints as it ends. */
export function listSkippedAtExit() {
  const folder = mkdtempSync(join(tmpdir(), 'voxmark-skipped-'));
  const log = join(folder, 'log');
  writeFileSync(log, '');
  process.env.VOXMARK_SKIP_LOG = log;
  process.on('exit', () => {
    const lines = new Set(readFileSync(log, 'utf8').split('\n').filter(Boolean));
    for (const line of [...lines].sort()) console.log(line);
    rmSync(folder, { recursive: true });
  });
}
