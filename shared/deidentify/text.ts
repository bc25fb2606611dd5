// Takes out of free text what a patient's files are known to say of people, places and dates.
import { getOrCreate } from '../collections';
import { normaliseDate } from '../dicom/dates';
import { shiftDate } from './alias';
import { anySpelling } from './spellings';

/** Scripts that put no space between words, and whose names may be one or two characters long. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}]/u;
const MAX_KNOWN = 2000;
/** As short as a CS or SH needs it to be, so that no value grows. */
export const GAP = '_';
const SEPARATOR = '[^\\p{L}\\p{N}]{0,8}';
/** From this length a name or a number is taken for itself even without what stood around it. */
const TELLING_LENGTH = 5;

const UID = /(?<![\d.])[0-2](\.\d+){5,}|(?<![\d.])2\.25\.\d{20,}/g;
const YEAR_FIRST = /(?<![\d.])((?:19|20)\d\d)([-./_ ]?)(\d\d)\2(\d\d)(?=\d{6}(?!\d)|\D|$)/g;
const YEAR_LAST = /(?<![\d.])(\d\d?([-./_])\d\d?\2(19|20)\d\d|\d\d?\/\d\d?\/\d\d|[0-3]\d([-.])[0-3]\d\4\d\d)(?!\d)/g;
const MONTH = '(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?';
const DAY = '\\d\\d?(st|nd|rd|th|\\.)?';
const SPELLED = new RegExp(`\\b(${DAY}[ -]?${MONTH}|${MONTH} ${DAY}),?[ -]?(19|20)\\d\\d\\b`, 'gi');
const EMAIL = /[\w.+-]{1,64}@[\w-]{1,64}(\.[\w-]{1,64})+/g;

/** Each part, and the first two run together, as a login or a file's name has them. */
export function partsOfName(name: string): string[] {
  const parts = name.split(/[\\^=\s,/_.'’-]+/).filter(Boolean);
  const [family = '', given = ''] = parts;
  return family.length > 1 && given.length > 1 ? [...parts, family + given, given + family] : parts;
}

/** Year, day or month first, with or without the century. */
export function formsOfDate(date: string): string[] {
  const [, century, year, month, day] = /^(\d\d)(\d\d)(\d\d)(\d\d)$/.exec(normaliseDate(date)) ?? [];
  if (!century) return [];
  return [century + year, year].flatMap((one) => [
    `${one}${month}${day}`,
    `${day}${month}${one}`,
    `${month}${day}${one}`,
  ]);
}

/** An ID is also written as its digits alone, and without the zeros that pad them. */
function formsOf(identifier: string): string[] {
  const runs = [identifier.replace(/\D/g, ''), ...(identifier.match(/\d+/g) ?? [])];
  const numbers = runs.map((digits) => digits.replace(/^0+/, '')).filter(({ length }) => length >= TELLING_LENGTH);
  return [identifier, ...numbers];
}

/** Any separators will do between its words and, if it is a number or an ID, between its characters. */
function patternOf(identifier: string): string {
  const isId = /\d/.test(identifier) && identifier.replace(/[^\p{L}\p{N}]/gu, '').length >= TELLING_LENGTH;
  const pieces = identifier.match(isId ? /\p{N}|[\p{L}\p{M}]+/gu : /\p{N}+|[\p{L}\p{M}]+/gu)!;
  if (UNSPACED.test(identifier)) return pieces.join(SEPARATOR);
  const isLongName = pieces.join('').length >= TELLING_LENGTH;
  const edgeOf = (piece: string, side: string) =>
    /^\d/.test(piece) ? `(?${side}\\d)` : isLongName ? '' : `(?${side}\\p{L})`;
  const padding = isId && /^\d/.test(pieces[0]) ? '0{0,12}' : '';
  const body = pieces.map(anySpelling).join(SEPARATOR);
  return edgeOf(pieces[0], '<!') + padding + body + edgeOf(pieces.at(-1)!.at(-1)!, '!');
}

const anyOf = (identifiers: readonly string[]) =>
  new RegExp(
    [...identifiers]
      .sort((a, b) => b.length - a.length)
      .map(patternOf)
      .join('|') || '(?!)',
    'giu',
  );

export class TextCleaner {
  private readonly known = new Set<string>();
  private compiled?: { readonly all: RegExp; readonly numbers: RegExp; readonly cleaned: Map<string, string> };

  /** With `shiftDays`, a date that is written year first is moved instead of removed. */
  constructor(private readonly shiftDays?: number) {}

  /** Initials and small numbers are passed over: they would take "T2" and "Lesion 1" with them. */
  learn(identifiers: readonly string[]): void {
    for (const word of identifiers.flatMap((one) => formsOf(one.trim().toLowerCase()))) {
      const bare = word.replace(/[^\p{L}\p{N}]/gu, '');
      const least = UNSPACED.test(bare) ? 1 : /^\p{L}+$/u.test(bare) ? 2 : /^\d+$/.test(bare) ? 4 : 3;
      if (bare.length < least || word.length > 256 || this.known.has(word) || this.known.size >= MAX_KNOWN) continue;
      this.known.add(word);
      this.compiled = undefined;
    }
  }

  clean(text: string): string {
    return getOrCreate(this.patterns.cleaned, text, () => {
      // Digits and letters of full width are the same ones, but µ and ² should stay as they are.
      const plain = text.replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'));
      const cleaned = this.withoutDates(this.withoutKnown(plain.replace(UID, GAP).replace(EMAIL, GAP)));
      return cleaned === plain ? text : cleaned;
    });
  }

  withoutKnown(text: string): string {
    return text.replace(this.patterns.all, GAP);
  }

  /** For text that programs interpret, which a name that happens to be a word must not change. */
  withoutKnownNumbers(text: string): string {
    return text.replace(this.patterns.numbers, GAP);
  }

  withoutDates(text: string): string {
    return text
      .replace(YEAR_FIRST, (whole, year: string, mark: string, month: string, day: string) => {
        const date = normaliseDate(year + month + day);
        if (!date) return whole;
        if (this.shiftDays === undefined) return GAP;
        return shiftDate(date, this.shiftDays)!.replace(/(....)(..)/, `$1${mark}$2${mark}`);
      })
      .replace(YEAR_LAST, GAP)
      .replace(SPELLED, GAP);
  }

  private get patterns() {
    const isLongNumber = (word: string) => word.replace(/\D/g, '').length > TELLING_LENGTH;
    return (this.compiled ??= {
      all: anyOf([...this.known]),
      numbers: anyOf([...this.known].filter(isLongNumber)),
      cleaned: new Map(),
    });
  }
}
