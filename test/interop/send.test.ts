import { execFile } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openVolume, sendStudies } from '../../electron/library';
import { scanPaths } from '../../electron/services/scan/scan';
import { requestOf } from '../../electron/services/sharing/from-paths';
import { sendBatch } from '../../electron/services/sharing/send';
import { connect, makeDesk } from '../contract/client';
import { canWatchNetwork, watchNetwork } from '../support/network-watch';
import { ROOT } from '../support/outside';
import { hasOrthanc, refusedAnswer, startOrthanc, startStow, storedAnswer } from '../support/servers';
import { voxmark } from '../unit/cli/support';

async function ownServer() {
  const stow = await startStow();
  onTestFinished(stow.close);
  return stow;
}
const reasonsOf = ({ failed }) => [...new Set(failed.map(({ reason }) => reason))];

async function savedDesk() {
  const desk = makeDesk();
  const client = await connect(desk.profile);
  await client.open(desk.images);
  await client.dab('s', [[1, 2, 3]]);
  return { ...desk, save: await client.saveTo(desk.saves) };
}

test.skipIf(!hasOrthanc())(
  'Orthanc stores a study with its results, and what it refuses can be sent again',
  async () => {
    const desk = await savedDesk();
    // It fails on the first SEG that it gets.
    const script = join(desk.root, 'filter.lua');
    writeFileSync(
      script,
      `function ReceivedInstanceFilter(d) if d.Modality == 'SEG' and not seen then seen = true; error('full') end return true end`,
    );
    const orthanc = await startOrthanc(join(desk.root, 'orthanc'), 'sesame-1234', { LuaScripts: [script] });
    onTestFinished(orthanc.stop);
    onTestFinished(() => vi.unstubAllEnvs());
    const send = (...words) =>
      voxmark('send', desk.images, desk.saves, '--to', orthanc.url, '--user', 'reader', ...words);
    const stored = async () => (await orthanc.get('/instances')).json();

    vi.stubEnv('VOXMARK_PASSWORD', 'wrong-5678');
    const refused = await send();
    expect([refused.status, refused.stdout.match(/HTTP 401/g).length, await stored()]).toEqual([1, 9, []]);
    expect(refused.stdout + refused.stderr).not.toContain('wrong-5678');

    vi.stubEnv('VOXMARK_PASSWORD', 'sesame-1234');
    const partial = await send('--json');
    expect([partial.status, JSON.parse(partial.stdout)]).toMatchObject([
      1,
      { fileCount: 8, failed: [{ file: join(desk.save, 'SEG.dcm') }] },
    ]);
    expect(await stored()).toHaveLength(8);
    // As PowerShell would have redirected it.
    writeFileSync(join(desk.root, 'report.json'), `\ufeff${partial.stdout}`, 'utf16le');
    expect(await send('--retry', join(desk.root, 'report.json'))).toMatchObject({
      status: 0,
      stdout: 'Stored 1 file\n',
    });

    const [study] = await (await orthanc.get('/studies')).json();
    const archive = join(desk.root, 'back.zip');
    writeFileSync(archive, Buffer.from(await (await orthanc.get(`/studies/${study}/archive`)).arrayBuffer()));
    expect(await openVolume(archive).readSlice(4)).toEqual(await openVolume(desk.images).readSlice(4));

    expect((await send('--deidentify', '--id', 'CASE-1')).status).toBe(0);
    const patients = await (await orthanc.get('/patients?expand')).json();
    expect(patients.map(({ MainDicomTags }) => MainDicomTags.PatientID).sort()).toEqual(['CASE-1', 'ID1']);
    expect(await stored()).toHaveLength(18);
  },
);

test('a redirect is followed only within the server, so files and credentials reach no other', async () => {
  const [{ images }, stow, other] = [makeDesk(), await ownServer(), await ownServer()];
  stow.answer = (_, response) => response.writeHead(307, { Location: `${other.url}/studies` }).end();
  const away = await sendStudies(images, { url: stow.url, token: 'abc' });
  expect([away.failed.length, reasonsOf(away)]).toEqual([7, [expect.stringContaining('redirects')]]);
  expect([stow.received.length, other.received.length, stow.received[0].headers.authorization]).toEqual([
    1,
    0,
    'Bearer abc',
  ]);
  stow.answer = ({ url }, response) => url !== '/new' && response.writeHead(308, { Location: '/new' }).end();
  expect(await away.retry()).toMatchObject({ fileCount: 7, failed: [] });
});

test('only a confirmed file counts as stored, and a silent server is given up', async () => {
  const [{ images, files }, stow] = [makeDesk(), await ownServer()];
  const send = (answer) => ((stow.answer = answer), sendStudies(images, { url: `${stow.url}/`, timeoutSeconds: 0.3 }));
  const page = await send((_, response) => response.end('<html>Please log in</html>'));
  expect([page.fileCount, reasonsOf(page)]).toEqual([0, [expect.stringContaining('not one of DICOMweb')]]);
  expect(stow.received[0].url).toBe('/dicom-web/studies');
  expect(reasonsOf(await send(() => true))).toEqual(['the server was silent for 0.3 s']);
  expect(reasonsOf(await send((_, response) => response.end(Buffer.alloc(2 ** 21))))).toEqual([
    expect.stringContaining('too long'),
  ]);

  let broken = 0;
  const some = await send(({ uid }, response) => {
    if (uid === '2.25.2.2' && broken++ === 0) return response.destroy();
    return uid === '2.25.2.5' && response.writeHead(202).end(refusedAnswer(0xc122));
  });
  expect(some).toMatchObject({
    fileCount: 6,
    failed: [{ file: files[4], reason: expect.stringContaining('transfer syntax') }],
  });
});

const sequence = (...items) => ({ vr: 'SQ', Value: items });
const coercedJson = (uid) =>
  JSON.stringify({
    '00081198': sequence(),
    '00081199': sequence({
      '00081155': { vr: 'UI', Value: [uid] },
      '00081196': { vr: 'US', Value: [0xb000] },
      '04000561': sequence({ '04000550': sequence({ '00100020': { vr: 'LO', Value: ['ID1'] } }) }),
    }),
  });
const xmlAnswer = (tag, values) => `<?xml version="1.0" encoding="UTF-8"?>
<NativeDicomModel xmlns="http://dicom.nema.org/PS3.19/models/NativeDICOM">
  <!-- <DicomAttribute tag="00081197"><Value number="1">272</Value></DicomAttribute> -->
  <DicomAttribute vr='SQ' tag='${tag}'><Item number="1">${Object.entries(values)
    .map(([own, value]) => `<DicomAttribute tag="${own}"><Value number="1">\n${value}</Value></DicomAttribute>`)
    .join('')}</Item></DicomAttribute>
</NativeDicomModel>`;

test('a file that the server changed is no plain success, in JSON or XML', async () => {
  const [{ images, files }, stow] = [makeDesk(), await ownServer()];
  const answers = {
    '2.25.2.1': (uid) => [200, coercedJson(uid)],
    '2.25.2.2': (uid) => [202, xmlAnswer('00081199', { '00081155': uid, '00081196': 0xb006 })],
    '2.25.2.3': (uid) => [200, xmlAnswer('00081199', { '00081155': uid })],
    '2.25.2.4': (uid) => [202, storedAnswer(uid)],
    '2.25.2.5': (uid) => [409, xmlAnswer('00081198', { '00081155': uid, '00081197': '0110' })],
    // It lists another file as stored, and this one as failed without a reason.
    '2.25.2.6': (uid) => [
      202,
      JSON.stringify([
        { ...JSON.parse(storedAnswer('1.2')), '00081198': sequence({ '00081155': { vr: 'UI', Value: [uid] } }) },
      ]),
    ],
  };
  stow.answer = ({ uid }, response) => {
    const [status, body] = answers[uid]?.(uid) ?? [];
    return status && response.writeHead(status).end(body);
  };
  expect(await sendStudies(images, { url: stow.url })).toMatchObject({
    fileCount: 5,
    warned: [
      { file: files[0], reason: 'it changed Patient ID (B000)' },
      { file: files[1], reason: 'it discarded attributes (B006)' },
      { file: files[3], reason: 'it gives no reason (HTTP 202)' },
    ].reverse(),
    failed: [
      { file: files[4], reason: 'the server refused it: it failed to process the file (0110)' },
      { file: files[5], reason: 'the server refused it: it gives no reason' },
    ].reverse(),
  });

  stow.answer = ({ uid }, response) => response.end(coercedJson(uid));
  expect(await voxmark('send', images, '--to', stow.url)).toMatchObject({
    status: 0,
    stdout: 'Stored 7 files, 7 with a warning\n',
    stderr: 'Warning: The server stored files with a warning: it changed Patient ID (B000).\n',
  });
});

test('Retry-After is honoured in seconds or as a date, within limits, and can be cancelled', async () => {
  const [{ images }, stow] = [makeDesk(), await ownServer()];
  const busy = (headers, times = Infinity) => {
    stow.received.length = 0;
    stow.answer = (_, response) => stow.received.length <= times && response.writeHead(503, headers).end();
  };
  // By our clock, this date is long past.
  const now = 'Sun, 06 Nov 1994 08:49:37 GMT';
  busy({ Date: now, 'Retry-After': 'Sun Nov  6 08:49:38 1994' }, 1);
  expect(await voxmark('send', images, '--to', stow.url)).toMatchObject({
    stdout: 'Stored 7 files\n',
    stderr: 'Warning: The server is busy; trying again in 1 s.\n',
  });

  for (const [retryAfter, requestCount, when] of [
    ['3600', 1, 'in 60 min'],
    ['Sun, 06 Nov 1994 08:59:37 GMT', 1, 'in 10 min'],
    ['0', 6, 'later'],
  ]) {
    busy({ Date: now, 'Retry-After': retryAfter });
    const outcome = await sendStudies(images, { url: stow.url });
    expect([outcome.failed.length, reasonsOf(outcome), stow.received.length]).toEqual([
      7,
      [`the server is busy (HTTP 503); try again ${when}`],
      requestCount,
    ]);
  }

  busy({ 'Retry-After': '200' });
  const cancelling = new AbortController();
  const control = { signal: cancelling.signal, onWait: vi.fn(() => cancelling.abort()) };
  const outcome = await sendBatch({ ...requestOf(scanPaths([images]), {}), server: { url: stow.url } }, control);
  expect([outcome.cancelled, outcome.failed.length, stow.received.length]).toEqual([true, 7, 1]);
  expect(control.onWait.mock.calls).toEqual([[200]]);
});

test('an address with a password in it, or without a scheme, is refused before anything is sent', async () => {
  const [{ images }, stow] = [makeDesk(), await ownServer()];
  for (const url of [stow.url.replace('//', '//a:sesame@'), stow.url.slice(7), `${stow.url}?key=sesame`]) {
    const { status, stderr } = await voxmark('send', images, '--to', url);
    expect([status, stderr.includes('the address'), stderr.includes('sesame')]).toEqual([1, true, false]);
  }
  expect([(await voxmark('send', images)).status, stow.received]).toEqual([2, []]);
});

test.skipIf(!canWatchNetwork)('the built command uses the network for send alone', async () => {
  const [desk, stow] = [await savedDesk(), await ownServer()];
  const watch = watchNetwork(desk.root, process.execPath);
  const run = (...words) =>
    promisify(execFile)(watch.program, [join(ROOT, 'dist/node/cli.cjs'), ...words], { cwd: desk.root });
  await run('convert', desk.images, '-o', 'ct.nrrd');
  await run('measure', '--source', desk.images, '--seg', join(desk.save, 'SEG.dcm'), '-o', 'sr.dcm');
  await run('export', desk.images, desk.saves, '--deidentify', '-o', 'out.zip');
  expect(watch.uses()).toEqual([]);
  await run('send', 'out.zip', '--to', stow.url);
  expect([watch.uses(), stow.received.length]).toEqual([[`127.0.0.1:${stow.port}`], 9]);
});

test.skipIf(!canWatchNetwork)('the watch also sees a datagram that a worker thread sends', async () => {
  const [{ root }, listener] = [makeDesk(), createSocket('udp4')];
  onTestFinished(() => void listener.close());
  await once(listener.bind(0, '127.0.0.1'), 'listening');
  const { port } = listener.address();
  const watch = watchNetwork(root, process.execPath);
  const work = `const s = require('dgram').createSocket('udp4'); s.send('a', ${port}, '127.0.0.1', () => s.close())`;
  await promisify(execFile)(watch.program, [
    '-e',
    `new worker_threads.Worker(${JSON.stringify(work)}, { eval: true })`,
  ]);
  expect(watch.uses()).toEqual([`127.0.0.1:${port}`]);
});
