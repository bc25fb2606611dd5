// Opens 100 organs on the CT in $VOXMARK_BENCH_CT through the services, and prints the figures as JSON.
// Run after `npm run build`. organs.nrrd and organs.json lie beside the CT's folder.
import { execFileSync } from 'node:child_process';
import { dirname, join, resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { built, seconds, withServices } from './services.mjs';

const LIMITS = { openSeconds: 2, addedMegabytes: 150 };
if (!process.env.VOXMARK_BENCH_CT) throw new Error('VOXMARK_BENCH_CT must name the folder of the CT');
const ct = resolve(process.env.VOXMARK_BENCH_CT);

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/** Resident memory also rises and falls with the workers' garbage, by more than the organs take. */
function heldMegabytes() {
  collectGarbage();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 2 ** 20;
}

async function measure({ call, open, events }, seg) {
  const on = await open(ct, seg);
  const { stackId } = on;
  const [{ studies }] = events.studyList.patients;

  const before = heldMegabytes();
  const opening = call('openResult', { ...on, resultId: studies[0].otherResults[0].id });
  const openSeconds = await seconds(opening);
  const addedMegabytes = heldMegabytes() - before;
  const heads = (await opening).changes.flatMap(({ head }) => head ?? []);
  if (heads.length !== 100 || heads[0].stackId !== stackId) throw new Error('the organs did not open on the CT');

  const { stack } = await call('describeStack', on);
  const numbers = seconds(call('measure', on));
  const edits = [];
  for (const point of stack.positions.slice(0, 10)) {
    const parameters = { id: heads[0].id, points: [point], normal: [0, 0, 1], radiusMm: 5 };
    edits.push(await seconds(call('edit', { ...on, operation: 'paint', parameters })));
  }
  return { openSeconds, addedMegabytes, numbersSeconds: await numbers, slowestEditSeconds: Math.max(...edits) };
}

await withServices(async (launch, scratch) => {
  const seg = process.env.VOXMARK_BENCH_SEG ?? join(scratch, 'organs.dcm');
  if (!process.env.VOXMARK_BENCH_SEG) {
    const [labels, meta] = ['organs.nrrd', 'organs.json'].map((name) => join(dirname(ct), name));
    execFileSync(process.execPath, [
      join(built, 'cli.cjs'),
      'seg',
      'write',
      '--source',
      ct,
      '--labels',
      labels,
      '--meta',
      meta,
      '-o',
      seg,
    ]);
  }
  const figures = await measure(await launch('profile'), seg);
  console.log(JSON.stringify({ ...figures, limits: LIMITS }));
  if (Object.entries(LIMITS).some(([name, limit]) => figures[name] >= limit)) process.exitCode = 1;
});
