// An ICC profile (ICC.1) with its colours, but without its text, which can name a device, a place or a person.
import { latin1, viewOf } from '../../bytes';

const HEADER_BYTES = 128;
const ENTRY_BYTES = 12;
/** The types of tag that hold curves, tables, matrices and coordinates. */
const NUMERIC_TYPES = ['curv', 'para', 'XYZ ', 'mft1', 'mft2', 'mAB ', 'mBA ', 'mpet', 'sf32', 'chrm', 'cicp', 'sig '];
/** Where the header has the day on which the profile was made, its fingerprint, and room to spare. */
const DATE = { start: 24, end: 36 };
const FINGERPRINT_START = 84;

/** Of the same length. A tag of any other type is left empty, and so is all that belongs to no tag. */
export function stripIccProfile(profile: Uint8Array): Uint8Array {
  const stripped = new Uint8Array(profile.length);
  if (profile.length < HEADER_BYTES + 4 || latin1(profile.subarray(36, 40)) !== 'acsp') return stripped;
  const keep = (start: number, end: number) =>
    start < profile.length && stripped.set(profile.subarray(start, end), start);
  const view = viewOf(profile);
  const tableEnd = Math.min(profile.length, HEADER_BYTES + 4 + ENTRY_BYTES * view.getUint32(HEADER_BYTES));
  keep(0, DATE.start);
  stripped.set([1900 >> 8, 1900 & 0xff, 0, 1, 0, 1], DATE.start);
  keep(DATE.end, FINGERPRINT_START);
  keep(HEADER_BYTES, tableEnd);
  for (let entry = HEADER_BYTES + 4; entry + ENTRY_BYTES <= tableEnd; entry += ENTRY_BYTES) {
    const start = view.getUint32(entry + 4);
    const type = latin1(profile.subarray(start, start + 4));
    keep(start, start + (NUMERIC_TYPES.includes(type) ? view.getUint32(entry + 8) : 4));
    // A list of translations states the size of its records, even when it has none.
    if (type === 'mluc') keep(start + 12, start + 16);
  }
  return stripped;
}
