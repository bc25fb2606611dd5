// A journal is a signature and version, then records: length, CRC-32, and an entry in MessagePack.
import { decode, encode } from '@msgpack/msgpack';
import { concatBytes, latin1, viewOf } from '../bytes';
import { InputError } from '../errors';
import { crc32 } from '../hash';
import { message } from '../messages/message';
import type { Entry } from './history';
import { withCheckedMessages } from './journal-messages';
import { type EntryOfVersion2, fromVersion2 } from './journal-migration';

export const JOURNAL_VERSION = 3;
const OLDEST_VERSION = 2;
const SIGNATURE = 'VOXMARK-JRNL';
const HEAD_BYTES = SIGNATURE.length + 4;
const RECORD_HEAD_BYTES = 8;

export function journalHead(): Uint8Array {
  const head = concatBytes([new TextEncoder().encode(SIGNATURE), new Uint8Array(4)]);
  viewOf(head).setUint32(SIGNATURE.length, JOURNAL_VERSION, true);
  return head;
}

/** The entries of one record come back together or not at all. */
export function encodeRecord(entries: readonly Entry[]): Uint8Array {
  const payload = encode(entries, { ignoreUndefined: true });
  const record = concatBytes([new Uint8Array(RECORD_HEAD_BYTES), payload]);
  viewOf(record).setUint32(0, payload.length, true);
  viewOf(record).setUint32(4, crc32(payload), true);
  return record;
}

/** Reads up to the first record that is torn or damaged; `wholeBytes` says where that is. */
export function decodeJournal(bytes: Uint8Array): { entries: Entry[]; wholeBytes: number; isMigrated?: boolean } {
  if (bytes.length < HEAD_BYTES) return { entries: [], wholeBytes: 0 };
  if (latin1(bytes, 0, SIGNATURE.length) !== SIGNATURE) throw new InputError(message('notAJournal'));
  const view = viewOf(bytes);
  const version = view.getUint32(SIGNATURE.length, true);
  if (version < OLDEST_VERSION || version > JOURNAL_VERSION)
    throw new InputError(message('unknownJournalVersion', { version }));

  const entries: Entry[] = [];
  let at = HEAD_BYTES;
  while (at + RECORD_HEAD_BYTES <= bytes.length) {
    const length = view.getUint32(at, true);
    const payload = bytes.subarray(at + RECORD_HEAD_BYTES, at + RECORD_HEAD_BYTES + length);
    if (length === 0 || payload.length < length || crc32(payload) !== view.getUint32(at + 4, true)) break;
    // Planes are views of what they were decoded from; a copy lets the rest of the file go.
    entries.push(...(decode(new Uint8Array(payload)) as Entry[]).map(withCheckedMessages));
    at += RECORD_HEAD_BYTES + length;
  }
  return version === OLDEST_VERSION
    ? { entries: fromVersion2(entries as EntryOfVersion2[]), wholeBytes: at, isMigrated: true }
    : { entries, wholeBytes: at };
}
