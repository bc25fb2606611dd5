// What becomes of one patient's labels and other typed text.
import { getOrCreate } from '../collections';
import { GAP, type TextCleaner } from './text';
import { knownWordsOnly } from './vocabulary';

const hasWords = (text: string) => /\p{L}{2}/u.test(text);

export class Labels {
  /** By the label: what to call it if none of its words can stay. */
  private readonly expected = new Map<string, string>();
  private readonly given = new Map<string, string>();
  private readonly taken = new Set<string>();

  /** With `keepsWords`, only what the files are known to say is taken out. */
  constructor(
    private readonly cleaner: TextCleaner,
    private readonly keepsWords: boolean,
  ) {}

  /** With gaps for what cannot be shown to be clean. */
  clean(text: string): string {
    const cleaned = this.cleaner.clean(text);
    return this.keepsWords ? cleaned : knownWordsOnly(cleaned);
  }

  isClean(text: string): boolean {
    return this.clean(text) === text;
  }

  /** A label is named the same in every file, whichever of them leaves first. */
  expect(label: string, standIn: string): void {
    if (!this.expected.has(label)) this.expected.set(label, standIn);
  }

  /** Labels that differed still differ, since readers and programs tell findings apart by them. */
  rename(label: string, standIn: string, maxLength: number): string {
    if (this.isClean(label)) return label;
    if (this.given.size === 0) for (const [one, itsStandIn] of this.expected) this.nameOf(one, itsStandIn, 64);
    return this.nameOf(label, standIn, maxLength);
  }

  private nameOf(label: string, standIn: string, maxLength: number): string {
    return getOrCreate(this.given, `${maxLength} ${label}`, () => {
      const cleaned = this.clean(label);
      if (cleaned === label) return label;
      const stem = hasWords(cleaned) || (this.keepsWords && cleaned !== GAP) ? cleaned : standIn;
      for (let number = 1; ; number++) {
        const ending = number > 1 ? ` ${number}` : '';
        const name = stem.slice(0, maxLength - ending.length).trimEnd() + ending;
        if (this.taken.has(name) || this.expected.has(name)) continue;
        this.taken.add(name);
        return name;
      }
    });
  }
}
