// A4 pages that are filled from the top, with paragraphs and tables that run on to the next.
import PDFDocument from 'pdfkit';
import type { Table } from '../../../shared/follow-up/cells';
import { total } from '../../../shared/follow-up/lesion';
import { PRODUCT } from '../../../shared/product';
import { type Style, Typesetter } from './typesetter';

export const LEFT = 44;
export const WIDTH = 507;
export const QUIET = '#5b6470';
export const RULE = '#ccd2d9';
export const BODY: Style = { size: 9 };
export const SMALL: Style = { size: 7.5, color: QUIET };

const TOP = 48;
/** Within a Letter page too. */
const BOTTOM = 760;
const LEADING = 1.4;
const PADDING = 4;
const DATES_ACROSS = 5;

export class Sheet {
  readonly pdf: PDFKit.PDFDocument;
  readonly type: Typesetter;
  y = TOP;

  constructor(title: string) {
    const info = { Title: title, Creator: `${PRODUCT.name} ${PRODUCT.version}` };
    // An empty name keeps the library from loading a font of its own.
    this.pdf = new PDFDocument({ size: 'A4', margin: 0, font: '', bufferPages: true, info });
    this.type = new Typesetter(this.pdf);
  }

  /** Starts a page unless `height` is left on this one, and tells whether it did. */
  makeRoom(height: number): boolean {
    if (this.y + height <= BOTTOM || this.y === TOP) return false;
    this.pdf.addPage();
    this.y = TOP;
    return true;
  }

  paragraph(text: string, style: Style = BODY, indent = 0): void {
    for (const line of this.type.wrap(text, WIDTH - indent, style)) {
      this.makeRoom(style.size * LEADING);
      this.type.draw(line, LEFT + indent, this.y + style.size, style);
      this.y += style.size * LEADING;
    }
  }

  /** It stays with the first `following` points of what it heads. */
  heading(text: string, following = 40): void {
    this.y += 12;
    this.makeRoom(18 + following);
    this.paragraph(text, { size: 10.5, bold: true });
    this.y += 2;
  }

  table({ title, head, rows, stubs }: Table): void {
    for (let from = stubs; from === stubs || from < head.length; from += DATES_ACROSS) {
      const part = (cells: readonly string[]) => [...cells.slice(0, stubs), ...cells.slice(from, from + DATES_ACROSS)];
      const widths = this.widthsOf([head, ...rows.map(({ cells }) => cells)].map(part));
      const drawHead = () => this.row(part(head), widths, { size: 8, color: QUIET });
      this.heading(from === stubs ? title : `${title}, continued`);
      drawHead();
      for (const { cells, isTotal } of rows) this.row(part(cells), widths, { size: 8.5, bold: isTotal }, drawHead);
    }
  }

  async finish(footer: string): Promise<Uint8Array> {
    const { count } = this.pdf.bufferedPageRange();
    for (let page = 0; page < count; page++) {
      this.pdf.switchToPage(page);
      this.type.draw(this.type.wrap(footer, WIDTH - 70, SMALL)[0]!, LEFT, BOTTOM + 22, SMALL);
      this.type.draw(`Page ${page + 1} of ${count}`, LEFT + WIDTH, BOTTOM + 22, SMALL, 1);
    }
    this.type.finish();
    this.pdf.end();
    const chunks: Buffer[] = [];
    for await (const chunk of this.pdf) chunks.push(chunk as Buffer);
    return Buffer.concat(chunks);
  }

  /** Narrow columns get what they need, and the others share the rest. */
  private widthsOf(rows: readonly (readonly string[])[]): number[] {
    const widthOf = (line: string) => this.type.width(line, { size: 8.5, bold: true }) + 2 * PADDING + 1;
    const wanted = rows[0]!.map((_, at) => Math.max(...rows.flatMap((cells) => cells[at]!.split('\n').map(widthOf))));
    let limit = WIDTH;
    while (total(wanted.map((width) => Math.min(width, limit))) > WIDTH) limit--;
    const widths = wanted.map((width) => Math.min(width, limit));
    return widths.map((width) => width + (WIDTH - total(widths)) / widths.length);
  }

  private row(cells: readonly string[], widths: readonly number[], style: Style, onNewPage?: () => void): void {
    const wrapped = cells.map((cell, at) => this.type.wrap(cell, widths[at]! - 2 * PADDING, style));
    const [count, step] = [Math.max(...wrapped.map((lines) => lines.length)), style.size * LEADING];
    if (this.makeRoom(Math.min(count, 12) * step + PADDING)) onNewPage?.();
    for (let line = 0; line < count; line++) {
      if (this.makeRoom(step)) onNewPage?.();
      wrapped.forEach((lines, at) => {
        const left = LEFT + total(widths.slice(0, at)) + PADDING;
        if (lines[line]) this.type.draw(lines[line]!, left, this.y + style.size + 2.5, style);
      });
      this.y += step;
    }
    this.y += PADDING;
    this.pdf
      .moveTo(LEFT, this.y)
      .lineTo(LEFT + WIDTH, this.y)
      .lineWidth(0.4)
      .stroke(RULE);
  }
}
