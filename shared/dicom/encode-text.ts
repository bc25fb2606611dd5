// Encodes text by Specific Character Set (PS3.5 section 6.1).
import iconv from 'iconv-lite';
import { decodeText, ESCAPE, nameOf, UPPER_SETS, WITHOUT_ESCAPES } from './character-sets';

interface Repertoire {
  readonly encoding: string;
  /** Matches a character's bytes in that encoding if DICOM's set, which is narrower, has it. */
  readonly codes: RegExp;
  readonly escape: string;
  /** Whether it takes the place of ASCII. */
  readonly lower?: boolean;
}

const [ONE_BYTE, TWO_BYTES] = [/^[\xa0-\xff]$/, /^[\xa1-\xfe]{2}$/];

function repertoireOf(name: string): Repertoire | undefined {
  if (name === '87') return { encoding: 'euc-jp', codes: TWO_BYTES, escape: '$B', lower: true };
  if (name === '159') return { encoding: 'euc-jp', codes: /^\x8f/, escape: '$(D', lower: true };
  if (name === 'GBK' || name === 'GB18030') return { encoding: name, codes: /^[\x81-\xfe].$/, escape: '' };
  const [, escape, encoding] = UPPER_SETS.find(([id]) => id === name) ?? [];
  if (!escape || !encoding) return undefined;
  return { encoding, codes: escape.startsWith('$') ? TWO_BYTES : ONE_BYTE, escape };
}

function codeOf(character: string, { encoding, codes, lower }: Repertoire): number[] | undefined {
  // The wave dash is in both Japanese sets, and the library knows it only in the rarer one.
  const isWaveDash = character === '\uFF5E' && encoding === 'euc-jp';
  const code: number[] = isWaveDash && codes === TWO_BYTES ? [0xa1, 0xc1] : [...iconv.encode(character, encoding)];
  // The tables give the replacement character a byte that means nothing.
  if (character === '\uFFFD' || !codes.test(String.fromCharCode(...code))) return undefined;
  return lower ? code.slice(-2).map((byte) => byte & 0x7f) : code;
}

/** Undefined if the sets cannot hold the text. */
export function encodeText(text: string, characterSets: readonly string[]): Uint8Array | undefined {
  const names = characterSets.map(nameOf);
  if (/^\p{ASCII}*$/u.test(text) || WITHOUT_ESCAPES.get(names[0] ?? '') === 'utf-8') {
    return new TextEncoder().encode(text);
  }
  const sets = names.map(repertoireOf);
  // Sets of two bytes a character are never in force without their escape.
  const initial = sets[0]?.escape.startsWith('$') ? undefined : sets[0];
  const bytes: number[] = [];
  const addEscape = (escape: string) => bytes.push(ESCAPE, ...[...escape].map((letter) => letter.charCodeAt(0)));
  let upper = initial;
  let lower: Repertoire | undefined;
  const leaveLower = () => {
    if (lower) addEscape(names[0] === '13' ? '(J' : '(B');
    lower = undefined;
  };
  // The first sets must be in force at each delimiter and at the end (PS3.5 section 6.1.2.5.3).
  const leaveUpper = () => {
    if (initial && upper !== initial) addEscape(initial.escape);
    upper = initial;
  };
  for (const character of text) {
    if (character < '\x80') {
      leaveLower();
      if (character < ' ' || '^=\\'.includes(character)) leaveUpper();
      bytes.push(character.charCodeAt(0));
      continue;
    }
    const set = [lower, upper, ...sets].find((candidate) => candidate && codeOf(character, candidate));
    if (!set) return undefined;
    if (!set.lower) leaveLower();
    if (set !== lower && set !== upper) addEscape(set.escape);
    if (set.lower) lower = set;
    else upper = set;
    bytes.push(...codeOf(character, set)!);
  }
  leaveLower();
  leaveUpper();
  const encoded = Uint8Array.from(bytes);
  return decodeText(encoded, characterSets) === text ? encoded : undefined;
}
