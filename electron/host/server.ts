// The transport of the browser shell: loopback only, behind a token that is new at every launch.
import { decode, encode } from '@msgpack/msgpack';
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Event } from '../../shared/api/contract';
import { ROUTES } from '../../shared/api/transport';
import { InputError, messageOf } from '../../shared/errors';
import type { Services } from '../services';
import { type PageResponse, respond, servePage } from '../services/page';
import type { Drops } from './drops';

const MAX_CALL_BYTES = 16 * 2 ** 20;

export interface Site {
  readonly services: Services;
  readonly drops: Drops;
  readonly rendererFolder: string;
}

async function readBody(request: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MAX_CALL_BYTES) throw new InputError('the call is too large');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export class HostServer {
  private readonly server = createServer();
  private readonly token = randomBytes(24).toString('base64url');
  private readonly listeners = new Set<ServerResponse>();

  readonly emit = (event: Event): void => {
    for (const listener of this.listeners) listener.write(`data: ${JSON.stringify(event)}\n\n`);
  };

  /** Returns the page's address. The token is its first path segment, so every relative request carries it. */
  async listen(site: Site): Promise<string> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    const host = `127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    this.server.on('request', async (request, response) => {
      const path = this.admit(request, host);
      if (path === ROUTES.events) return this.subscribe(response);
      const { status, headers, body } =
        path === undefined
          ? respond(403, 'Forbidden')
          : await this.answer(site, request, path).catch((error: unknown) => respond(400, messageOf(error)));
      response.writeHead(status, { ...headers, 'Content-Length': body.length }).end(body);
    });
    return `http://${host}/${this.token}/`;
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  /** The path after the token, if the request is our own page's. */
  private admit({ headers, url = '', method }: IncomingMessage, host: string): string | undefined {
    const isOwnOrigin = headers.origin === `http://${host}` || (headers.origin === undefined && method === 'GET');
    const expected = Buffer.from(`/${this.token}/`);
    const given = Buffer.from(url).subarray(0, expected.length);
    const hasToken = given.length === expected.length && timingSafeEqual(given, expected);
    return headers.host === host && isOwnOrigin && hasToken ? url.slice(expected.length) : undefined;
  }

  private subscribe(response: ServerResponse): void {
    response.writeHead(200, { 'Content-Type': 'text/event-stream', 'Cache-Control': 'no-store' }).flushHeaders();
    this.listeners.add(response.on('close', () => this.listeners.delete(response)));
  }

  private async answer(
    { services, drops, rendererFolder }: Site,
    request: IncomingMessage,
    path: string,
  ): Promise<PageResponse> {
    if (request.method === 'GET') return servePage(services, rendererFolder, path);
    const [route, name = '', file = ''] = path.split('/');
    const reply = (value: unknown) => respond(200, encode(value, { ignoreUndefined: true }));
    if (route === ROUTES.call) return reply(await services.call(name, decode(await readBody(request))));
    if (route === ROUTES.drop)
      return reply(services.grant(await drops.receive(name, decodeURIComponent(file), request)));
    return respond(404, 'Not found');
  }
}
