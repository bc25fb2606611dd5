// Servers of the test's own, on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { isAvailable } from '../../build/missing-tools.mjs';
import { DICOMWEB_PLUGIN } from '../../build/test-tools.mjs';

export const hasOrthanc = () => isAvailable(existsSync(DICOMWEB_PLUGIN), 'Orthanc and its DICOMweb plug-in');

const listed = (tag, item) => JSON.stringify({ [tag]: { vr: 'SQ', Value: [item] } });
export const storedAnswer = (uid) => listed('00081199', { '00081155': { vr: 'UI', Value: [uid] } });
export const refusedAnswer = (code) => listed('00081198', { '00081197': { vr: 'US', Value: [code] } });

/** Stores everything, unless `server.answer(received, response)` returns true for having answered otherwise. */
export async function startStow() {
  const server = createServer(async (request, response) => {
    const parts = [];
    request.on('data', (part) => parts.push(part));
    if (!(await once(request, 'end').catch(() => undefined))) return;
    const body = Buffer.concat(parts);
    // The Media Storage SOP Instance UID.
    const at = body.indexOf('\x02\0\x03\0UI', 0, 'latin1');
    const uid = at < 0 ? '' : body.toString('latin1', at + 8, at + 8 + body.readUInt16LE(at + 6)).replace('\0', '');
    const received = { uid, body, url: request.url, headers: request.headers };
    stow.received.push(received);
    if (!stow.answer?.(received, response)) response.end(storedAnswer(uid));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const stow = {
    port,
    url: `http://127.0.0.1:${port}/dicom-web`,
    received: [],
    answer: undefined,
    close: () => (server.closeAllConnections(), once(server.close(), 'close')),
  };
  return stow;
}

/** It wants the user "reader" with `password`, answers only this computer, and keeps everything in `folder`. */
export async function startOrthanc(folder, password, settings = {}) {
  const probe = await startStow();
  await probe.close();
  mkdirSync(folder, { recursive: true });
  const configuration = {
    ...{ HttpPort: probe.port, RemoteAccessAllowed: false, DicomServerEnabled: false, HttpThreadsCount: 4 },
    ...{ StorageDirectory: folder, IndexDirectory: folder, SyncStorageArea: false, Plugins: [DICOMWEB_PLUGIN] },
    ...{ AuthenticationEnabled: true, RegisteredUsers: { reader: password }, KeepAlive: true, TcpNoDelay: true },
    ...settings,
  };
  writeFileSync(join(folder, 'orthanc.json'), JSON.stringify(configuration));
  const child = spawn('/usr/sbin/Orthanc', [join(folder, 'orthanc.json')], { stdio: ['ignore', 'ignore', 'pipe'] });
  const ended = once(child, 'exit');
  const log = [];
  await new Promise((resolve, reject) => {
    createInterface(child.stderr).on(
      'line',
      (line) => (log.push(line), line.includes('Orthanc has started') && resolve()),
    );
    ended.then(() => reject(new Error(log.join('\n'))));
  });
  const root = `http://127.0.0.1:${probe.port}`;
  const headers = { Authorization: `Basic ${Buffer.from(`reader:${password}`).toString('base64')}` };
  return {
    url: `${root}/dicom-web`,
    get: (path) => fetch(root + path, { headers }),
    stop: () => (child.kill('SIGKILL'), ended),
  };
}
