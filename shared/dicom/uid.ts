import { fingerprint } from '../hash';

/** A UID under the 2.25 root, from 16 random bytes made into a version 4 UUID (PS3.5 B.2). */
export function uidFromBytes(random: Uint8Array): string {
  const uuid = Uint8Array.from(random.subarray(0, 16));
  uuid[6] = (uuid[6]! & 0x0f) | 0x40;
  uuid[8] = (uuid[8]! & 0x3f) | 0x80;
  return `2.25.${uuid.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n)}`;
}

/** Always the same UID for the same text, for things that need one and were given none. */
export function uidFromText(text: string): string {
  const hex = fingerprint(text) + fingerprint(`uid ${text}`);
  return uidFromBytes(Uint8Array.from({ length: 16 }, (_, at) => parseInt(hex.slice(2 * at, 2 * at + 2), 16)));
}

export function isUid(text: string): boolean {
  return text.length <= 64 && /^[0-2](\.(0|[1-9]\d*))+$/.test(text);
}

/** Empty, zeros, or a word such as "anonymized" or "REMOVED_UID_1". A UID that is only malformed may still be unique. */
export function identifiesNothing(uid: string): boolean {
  return !/[1-9]/.test(uid) || /^\D+\d{1,3}$/.test(uid) || (uid.length < 16 && !/\d\.\d/.test(uid));
}
