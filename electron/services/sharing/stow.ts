// Stores one file by STOW-RS (PS3.18 section 10.5). This is the only code in Voxmark that opens a network connection.
import { randomBytes } from 'node:crypto';
import * as http from 'node:http';
import * as https from 'node:https';
import { Readable } from 'node:stream';
import { studiesUrlOf } from '../../../shared/api/server-address';
import type { Server } from '../../../shared/api/share';
import { InputError } from '../../../shared/errors';
import { errorCode } from '../files/file-errors';
import type { Outgoing } from './outgoing';
import { type Answer, connectionRefusal, type Verdict, verdictOf } from './stow-answer';

const MAX_ANSWER_BYTES = 2 ** 20;
const MAX_REDIRECTS = 3;
const SLICE_BYTES = 2 ** 16;

function authorizationOf({ user, password = '', token }: Server): { Authorization?: string } {
  if (token && user) throw new InputError('give a user and password or a token, not both');
  if (token && !/^[!-~]+$/.test(token.trim())) throw new InputError('the token holds characters that no token can');
  if (user?.includes(':')) throw new InputError('a user name cannot hold a colon');
  if (token) return { Authorization: `Bearer ${token.trim()}` };
  return user ? { Authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` } : {};
}

function parseUrl(address: string, base?: URL): URL | undefined {
  try {
    return new URL(address, base);
  } catch {
    return undefined;
  }
}

export class StowClient {
  private url: URL;
  private readonly agent: http.Agent;
  private readonly authorization: { Authorization?: string };
  private readonly timeoutSeconds: number;

  constructor(server: Server) {
    const url = parseUrl(studiesUrlOf(server.url));
    if (!url) throw new InputError('the address has no valid host name or port');
    this.url = url;
    this.authorization = authorizationOf(server);
    this.timeoutSeconds = server.timeoutSeconds ?? 60;
    // An agent of our own uses no proxy, so nothing goes to any host but the one that was typed.
    this.agent = new (this.url.protocol === 'https:' ? https : http).Agent({ keepAlive: true });
  }

  async store(outgoing: Outgoing, signal?: AbortSignal): Promise<Verdict> {
    for (let redirects = 0; ; redirects++) {
      let answer: Answer;
      try {
        answer = await this.post(outgoing, signal);
      } catch (error) {
        if (signal?.aborted || error instanceof InputError) throw error;
        return { refusal: connectionRefusal(errorCode(error), this.timeoutSeconds) };
      }
      const next = redirects < MAX_REDIRECTS ? this.sameServer(answer) : undefined;
      if (!next) return verdictOf(answer, outgoing.data.text('SOPInstanceUID'));
      this.url = next;
    }
  }

  close(): void {
    this.agent.destroy();
  }

  /** Only a redirect that keeps the method, the scheme, the host and the port is followed. */
  private sameServer({ status, headers: { location } }: Answer): URL | undefined {
    if ((status !== 307 && status !== 308) || !location) return undefined;
    const next = parseUrl(location, this.url);
    return next?.origin === this.url.origin && !next.username ? next : undefined;
  }

  private post({ size, chunks }: Outgoing, signal?: AbortSignal): Promise<Answer> {
    const boundary = randomBytes(16).toString('hex');
    const head = Buffer.from(`--${boundary}\r\nContent-Type: application/dicom\r\nContent-Length: ${size}\r\n\r\n`);
    const tail = Buffer.from(`\r\n--${boundary}--\r\n`);
    const headers = {
      'Content-Type': `multipart/related; type="application/dicom"; boundary=${boundary}`,
      'Content-Length': head.length + size + tail.length,
      Accept: 'application/dicom+json',
      ...this.authorization,
    };
    /** In small writes, each of which tells the timeout that a slow line is still moving. */
    function* body() {
      yield head;
      for (const chunk of chunks)
        for (let at = 0; at < chunk.length; at += SLICE_BYTES) yield chunk.subarray(at, at + SLICE_BYTES);
      yield tail;
    }
    const source = Readable.from(body(), { objectMode: false });
    const options = { method: 'POST', headers, agent: this.agent, signal, timeout: this.timeoutSeconds * 1000 };
    const request = (this.url.protocol === 'https:' ? https : http).request(this.url, options);
    const answered = new Promise<Answer>((resolve, reject) => {
      const giveUp = (code: string) => request.destroy(Object.assign(new Error(code), { code }));
      request.on('error', reject).on('timeout', () => giveUp('ETIMEDOUT'));
      request.on('response', (response) => {
        const parts: Buffer[] = [];
        let length = 0;
        response.on('error', reject);
        response.on('data', (part: Buffer) =>
          (length += part.length) > MAX_ANSWER_BYTES ? giveUp('E2BIG') : parts.push(part),
        );
        response.on('end', () => {
          resolve({
            status: response.statusCode!,
            headers: response.headers,
            body: Buffer.concat(parts).toString(),
          });
        });
      });
      source.on('error', (error) => request.destroy(error)).pipe(request);
    });
    return answered.finally(() => {
      // A server may answer before it has read everything, and the file is closed next.
      source.destroy();
      if (!request.writableEnded) request.destroy();
    });
  }
}
