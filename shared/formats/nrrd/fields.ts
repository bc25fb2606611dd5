// Splits the text of an NRRD header (teem.sourceforge.net/nrrd/format.html) into its fields.
import { latin1 } from '../../bytes';
import { InputError } from '../../errors';
import { decodeTextFile, quoted } from '../../text';

/** 3D Slicer keeps about a kilobyte for each segment here. */
export const MAX_NRRD_HEADER_BYTES = 4 * 2 ** 20;

export interface NrrdFields {
  /** By name in lower case, without spaces: the format allows "byte skip" and "byteskip" alike. */
  readonly fields: ReadonlyMap<string, string>;
  readonly keyValues: ReadonlyMap<string, string>;
  /** Where attached data starts; undefined if no empty line ends the header. */
  readonly dataOffset?: number;
}

export function isNrrd(bytes: Uint8Array): boolean {
  return /^(\xef\xbb\xbf)?NRRD\d/.test(latin1(bytes.subarray(0, 8)));
}

export function readFields(bytes: Uint8Array): NrrdFields {
  if (/\r[^\n]/.test(latin1(bytes.subarray(0, 13)))) throw new InputError('its lines end in CR, where NRRD needs LF');
  const fields = new Map<string, string>();
  const keyValues = new Map<string, string>();
  for (let start = bytes.indexOf(0x0a) + 1, number = 2; start > 0 && start < bytes.length; number++) {
    const end = bytes.indexOf(0x0a, start) + 1 || bytes.length;
    if (end >= MAX_NRRD_HEADER_BYTES) throw new InputError('its header is over the limit of 4 MiB');
    const line = decodeTextFile(bytes.subarray(start, end)).trim();
    start = end;
    if (line === '') return { fields, keyValues, dataOffset: end };
    if (line.startsWith('#')) continue;
    const colon = line.indexOf(':');
    if (colon < 0) throw new InputError(`line ${number} of its header is no field: ${quoted(line)}`);
    if (line[colon + 1] === '=') {
      keyValues.set(line.slice(0, colon), line.slice(colon + 2));
      continue;
    }
    const [name, value] = [line.slice(0, colon).toLowerCase().replace(/\s/g, ''), line.slice(colon + 1).trim()];
    // A key may hold colons of its own, as ITK's copies of DICOM tags do.
    if (fields.has(name) && fields.get(name) !== value && !value.includes(':=')) {
      throw new InputError(`its header gives ${quoted(line.slice(0, colon))} twice`);
    }
    fields.set(name, value);
    // File names follow, not fields.
    if (name === 'datafile' && value.startsWith('LIST')) break;
  }
  return { fields, keyValues };
}
