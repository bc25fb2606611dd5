// The browser shell's end of the loopback host.
import { decode, encode } from '@msgpack/msgpack';
import type { Answer } from '../../shared/api/contract';
import { ROUTES } from '../../shared/api/transport';
import type { Place } from '../../shared/api/views';
import type { DropOptions, Transport } from './transport';

async function post(path: string, body: BodyInit, signal?: AbortSignal): Promise<ArrayBuffer> {
  const response = await fetch(path, { method: 'POST', body, signal }).catch(() => {
    throw new Error('Voxmark has stopped. Start it again: edits up to now are kept.');
  });
  if (!response.ok) throw new Error(await response.text());
  return response.arrayBuffer();
}

async function filesUnder(entry: FileSystemEntry): Promise<FileSystemFileEntry[]> {
  if (entry.isFile) return [entry as FileSystemFileEntry];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: FileSystemFileEntry[][] = [];
  // A reader gives a hundred entries at a time, and then none.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return files.flat();
    for (const child of batch) files.push(await filesUnder(child));
  }
}

async function copyDropped(transfer: DataTransfer, { signal, onProgress }: DropOptions): Promise<Place[]> {
  const entries = [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  const files = (await Promise.all(entries.map(filesUnder))).flat();
  const dropId = crypto.randomUUID();
  let place: Place | undefined;
  for (const [done, entry] of files.entries()) {
    onProgress(done, files.length);
    // An unreadable file goes as an empty one, so that the scan lists it and the others still open.
    const content = await new Promise<Blob>((resolve) => entry.file(resolve, () => resolve(new Blob())));
    const path = `${ROUTES.drop}/${dropId}/${encodeURIComponent(entry.fullPath.slice(1))}`;
    place = decode(await post(path, content, signal)) as Place;
  }
  return place ? [place] : [];
}

export async function hostTransport(): Promise<Transport> {
  const events = new EventSource(ROUTES.events);
  await new Promise((resolve) => events.addEventListener('open', resolve, { once: true }));
  return {
    shell: 'browser',
    call: async (method, request) =>
      decode(await post(`${ROUTES.call}/${method}`, encode(request, { ignoreUndefined: true }))) as Answer,
    listen: (listener) => events.addEventListener('message', ({ data }) => listener(JSON.parse(data))),
    placesOf: copyDropped,
  };
}
