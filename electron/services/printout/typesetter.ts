// Sets text of any script with the fonts that come with the product, so that a PDF looks the same everywhere.
import bidiFactory from 'bidi-js';
import { create, type Font } from 'fontkit';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { getOrCreate } from '../../../shared/collections';
import { bundledFile } from '../files/codec-host';

const LATIN = 'latin.woff';
const BOLD = 'latin-bold.woff';
const ARABIC = 'arabic.woff';
const JAPANESE = 'japanese.woff';
const HAN = 'han.ttf.gz';
/** The first that has a letter sets it. The large ones come last, so that they are read only when needed. */
const SMALL_FONTS = 'latin latin-ext vietnamese cyrillic cyrillic-ext greek greek-ext arabic hebrew thai devanagari'
  .split(' ')
  .map((name) => `${name}.woff`);
const KOREAN = 'korean.woff';
const IDEOGRAPH = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/gu;
/** With a list of features, the library shapes a run whole and not word by word. */
const shaping = () => ({ features: [] });
const SPELLED = new Map(Object.entries({ '≥': '>=', '≤': '<=', '→': '->', '←': '<-', '≈': '~' }));

export interface Style {
  readonly size: number;
  readonly color?: string;
  readonly bold?: boolean;
}

interface Run {
  text: string;
  readonly font: string;
  readonly level: number;
}

const bidi = bidiFactory();
const graphemes = new Intl.Segmenter('en', { granularity: 'grapheme' });
const fonts = new Map<string, { bytes: Buffer; font: Font }>();

function load(name: string) {
  return getOrCreate(fonts, name, () => {
    const folder = bundledFile('fonts') ?? fileURLToPath(new URL('../../../resources/fonts', import.meta.url));
    const stored = readFileSync(join(folder, name));
    const bytes = name.endsWith('.gz') ? gunzipSync(stored) : stored;
    return { bytes, font: create(bytes) as Font };
  });
}

const covers = (name: string, text: string) =>
  [...text].every((letter) => load(name).font.hasGlyphForCodePoint(letter.codePointAt(0)!));

/** Rule L2 of the Unicode bidirectional algorithm, on whole runs. */
function fromLeftToRight(runs: Run[]): Run[] {
  for (let level = Math.max(0, ...runs.map((run) => run.level)); level > 0; level--) {
    for (let start = 0, end = 0; start < runs.length; start = ++end) {
      while (end < runs.length && runs[end]!.level >= level) end++;
      runs.splice(start, end - start, ...runs.slice(start, end).reverse());
    }
  }
  return runs;
}

export class Typesetter {
  /** Characters that no font has. They are printed by number, never dropped. */
  readonly missing = new Set<string>();
  private readonly registered = new Set<string>();

  constructor(private readonly pdf: PDFKit.PDFDocument) {}

  width(text: string, style: Style): number {
    return this.runsOf(text, style).reduce((sum, run) => sum + this.widthOfRun(run, style), 0);
  }

  /** `align` is the share of the width that lies left of `x`. */
  draw(text: string, x: number, baseline: number, style: Style, align = 0): void {
    let left = x - (align && align * this.width(text, style));
    for (const run of fromLeftToRight(this.runsOf(text, style))) {
      const width = this.widthOfRun(run, style);
      this.pdf.fillColor(style.color ?? 'black');
      this.pdf.text(run.text, left, baseline, { lineBreak: false, baseline: 'alphabetic', ...shaping() });
      left += width;
    }
  }

  /** Breaks at spaces, and within a word only if it is longer than a line. */
  wrap(text: string, width: number, style: Style): string[] {
    return text.split(/\r\n?|\n/).flatMap((paragraph) => {
      const lines = [''];
      let used = 0;
      for (const word of paragraph.split(/(?<= )/)) {
        const fits = this.width(word.trimEnd(), style) <= width;
        for (const piece of fits ? [word] : Array.from(graphemes.segment(word), ({ segment }) => segment)) {
          if (used > 0 && used + this.width(piece.trimEnd(), style) > width) {
            lines.push('');
            used = 0;
          }
          lines[lines.length - 1] += piece;
          used += this.width(piece, style);
        }
      }
      return lines.map((line) => line.trimEnd());
    });
  }

  /** Readers turn right-to-left text round letter by letter, so a ligature must list its letters as they stand. */
  finish(): void {
    if (!this.registered.has(ARABIC)) return;
    const { unicode } = (this.pdf.font(ARABIC) as unknown as { _font: { unicode: number[][] } })._font;
    unicode.forEach((letters, glyph) => (unicode[glyph] = [...letters].reverse()));
  }

  /** It also makes the run's font the current one. */
  private widthOfRun({ text, font }: Run, { size }: Style): number {
    if (!this.registered.has(font)) this.pdf.registerFont(font, load(font).bytes);
    this.registered.add(font);
    return this.pdf.font(font).fontSize(size).widthOfString(text, shaping());
  }

  private runsOf(given: string, { bold }: Style): Run[] {
    const latin = bold ? BOLD : LATIN;
    if (/^[ -~]*$/.test(given)) return [{ text: given, font: latin, level: 0 }];
    const text = given.normalize('NFC').replace(/\p{Cc}/gu, ' ');
    const ideographs = text.match(IDEOGRAPH)?.join('');
    // One name should not mix the shapes of two typefaces.
    const eastern = ideographs && covers(JAPANESE, ideographs) ? [JAPANESE, HAN] : [HAN, JAPANESE];
    const candidates = [latin, ...SMALL_FONTS, ...eastern, KOREAN];
    const fontFor = (letters: string) => candidates.find((name) => covers(name, letters));
    const { levels } = bidi.getEmbeddingLevels(text, 'ltr');
    const runs: Run[] = [];
    const add = (letters: string, font: string, level: number) => {
      const last = runs.at(-1);
      // The shaper turns only letters round, so signs among them are runs of their own.
      const joins = last?.font === font && last.level === level && (level % 2 === 0 || font !== latin);
      if (joins) last.text += letters;
      else runs.push({ text: letters, font, level });
    };
    for (const { segment, index } of graphemes.segment(text)) {
      const level = levels[index]!;
      const shown = (level % 2 === 1 && bidi.getMirroredCharacter(segment)) || segment;
      for (const letters of fontFor(shown) ? [shown] : shown) {
        // Numbers are set apart from the letters that share their font, or they would be turned round too.
        const font = fontFor(letters);
        if (font && level % 2 === 0 && /\p{Nd}/u.test(letters) && font !== latin)
          runs.push({ text: letters, font, level });
        else if (font) add(letters, font, level);
        else if (!/\p{DI}/u.test(letters))
          add(SPELLED.get(letters) ?? this.numberOf(letters), latin, level + (level % 2));
      }
    }
    return runs;
  }

  private numberOf(letter: string): string {
    this.missing.add(letter);
    return `[U+${letter.codePointAt(0)!.toString(16).toUpperCase()}]`;
  }
}
