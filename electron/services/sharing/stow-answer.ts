// What a server's answer to STOW-RS means (PS3.18 section 10.5.3 and annex I). Its own words are never repeated.
import type { IncomingHttpHeaders } from 'node:http';
import { entryOf } from '../../../shared/dicom/model/dictionary';
import { readStoreResponse, type StoredInstance } from './store-response';

export interface Answer {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
}

export interface Refusal {
  readonly reason: string;
  /** `server`: every other file would meet it too. `passing`: another try may succeed. */
  readonly scope: 'file' | 'passing' | 'silence' | 'server';
  /** How long the server asks to be left alone. */
  readonly retryAfterSeconds?: number;
}

/** With neither, the server has the file as it was sent. */
export interface Verdict {
  readonly refusal?: Refusal;
  readonly warning?: string;
}

/** By the first digits of the status. */
type Reasons = readonly [prefix: string, text: string][];

const FAILURE_REASONS: Reasons = [
  ['A7', 'it is out of space or other resources'],
  ['A9', 'the file does not match its SOP class'],
  ['C122', 'it does not take this transfer syntax'],
  ['C', 'it cannot understand the file'],
  ['0110', 'it failed to process the file'],
  ['0111', 'it has a file with this UID already'],
  ['0122', 'it does not take this kind of object'],
  ['0124', 'this user may not store it'],
];
const WARNING_REASONS: Reasons = [
  ['B000', "it changed attributes, which may be the patient's ID or name"],
  ['B006', 'it discarded attributes'],
  ['B007', 'the file does not match its SOP class'],
];
const COERCION = 0xb000;
const CONNECTION_FAULTS: Readonly<Record<string, string | undefined>> = {
  ECONNREFUSED: 'nothing answers at this address and port',
  ENOTFOUND: 'no computer of this name was found',
  EAI_AGAIN: 'the name of the server could not be looked up',
  EHOSTUNREACH: 'the server cannot be reached',
  ENETUNREACH: 'there is no network',
  EPROTO: 'the server does not speak https on this port',
  E2BIG: "the server's answer is too long to be one of DICOMweb",
};

export function connectionRefusal(code = 'no cause given', timeoutSeconds: number): Refusal {
  if (code === 'ETIMEDOUT') return { scope: 'silence', reason: `the server was silent for ${timeoutSeconds} s` };
  if (/CERT|SIGNATURE/.test(code))
    return { scope: 'server', reason: `the server's certificate is not trusted (${code})` };
  const known = CONNECTION_FAULTS[code];
  return known ? { scope: 'server', reason: known } : { scope: 'passing', reason: `the connection broke (${code})` };
}

const spell = (status: number) => status.toString(16).toUpperCase().padStart(4, '0');

function explainStatus(status: number | undefined, reasons: Reasons): string {
  if (status === undefined) return 'it gives no reason';
  const text = reasons.find(([prefix]) => spell(status).startsWith(prefix))?.[1] ?? 'it gives no known reason';
  return `${text} (${spell(status)})`;
}

/** A request holds one file, so 202, "with warnings or failures", is about that file. */
function warningOf({ warningReason, modifiedTags }: StoredInstance, httpStatus: number): string | undefined {
  const names = new Set(modifiedTags.map((tag) => entryOf(tag)?.name ?? 'an unknown attribute'));
  const changed = `it changed ${[...names].join(', ')}`;
  if (names.size === 0 && warningReason === undefined)
    return httpStatus === 202 ? 'it gives no reason (HTTP 202)' : undefined;
  if (warningReason === undefined) return changed;
  if (names.size === 0) return explainStatus(warningReason, WARNING_REASONS);
  return warningReason === COERCION
    ? `${changed} (${spell(COERCION)})`
    : `${changed}, and ${explainStatus(warningReason, WARNING_REASONS)}`;
}

/** All three forms of RFC 9110 5.6.7 are in GMT, though one does not say so. */
const parseHttpDate = (text = '') => (/^[a-z]{3}/i.test(text) ? Date.parse(`${text.replace(/GMT$/, '')} GMT`) : NaN);

/** RFC 9110 10.2.3. A date is compared with the server's own clock, since ours may differ. */
function retryAfterSecondsOf({ 'retry-after': stated = '', date }: IncomingHttpHeaders): number | undefined {
  if (/^\d+$/.test(stated)) return Number(stated);
  const seconds = Math.ceil((parseHttpDate(stated) - (parseHttpDate(date) || Date.now())) / 1000);
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}

function httpRefusal(status: number): Refusal {
  const refusal = (scope: Refusal['scope'], reason: string) => ({ scope, reason: `${reason} (HTTP ${status})` });
  if (status >= 300 && status < 400)
    return refusal('server', 'the server redirects elsewhere, which is not followed; type the final address');
  if (status === 401) return refusal('server', 'the server did not accept the user, password or token');
  if (status === 403) return refusal('server', 'the server does not allow this user to store');
  if ([404, 405, 406, 501].includes(status)) return refusal('server', 'there is no DICOMweb store at this address');
  if (status === 413) return refusal('file', 'the file is too large for the server');
  if (status >= 500 || status === 408 || status === 429) return refusal('passing', 'the server failed or is busy');
  return refusal('file', 'the server refused it');
}

/** A file is stored only if the answer names it as stored: a login page answers 200 too. */
export function verdictOf({ status, headers, body }: Answer, sopInstanceUid: string): Verdict {
  const mayPass = status === 413 || httpRefusal(status).scope === 'passing';
  const retryAfterSeconds = mayPass ? retryAfterSecondsOf(headers) : undefined;
  if (retryAfterSeconds !== undefined)
    return { refusal: { scope: 'passing', reason: `the server is busy (HTTP ${status})`, retryAfterSeconds } };
  const response = readStoreResponse(body);
  if (response && response.failureReasons.length > 0) {
    const reason = `the server refused it: ${explainStatus(response.failureReasons[0], FAILURE_REASONS)}`;
    return { refusal: { scope: 'file', reason } };
  }
  if (status !== 200 && status !== 202) return { refusal: httpRefusal(status) };
  if (!response)
    return { refusal: { scope: 'server', reason: 'the answer is not one of DICOMweb; check the address' } };
  const stored = response.stored.find((one) => one.sopInstanceUid === sopInstanceUid);
  if (!stored) return { refusal: { scope: 'file', reason: 'the server did not list it as stored' } };
  return { warning: warningOf(stored, status) };
}
