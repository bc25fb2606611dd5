// Results go to stdout; warnings and progress go to stderr.
import { type Message, word } from '../../shared/messages/message';

export interface Terminal {
  print(...lines: string[]): void;
  printJson(value: unknown): void;
  warn(...warnings: readonly Message[]): void;
  fail(message: string): void;
  /** Shown only to a person, and cleared when `done` reaches `total`. */
  progress(activity: string, done: number, total: number): void;
}

interface Stream {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

const PROGRESS_INTERVAL_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** Text from a file must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\uFFFD');
}

export function createTerminal(streams: { readonly stdout: Stream; readonly stderr: Stream }): Terminal {
  let shownAt = Date.now();
  return {
    print: (...lines) => streams.stdout.write(`${printable(lines.join('\n'))}\n`),
    printJson: (value) => streams.stdout.write(`${JSON.stringify(value, null, 2)}\n`),
    warn: (...warnings) =>
      warnings.forEach((warning) => streams.stderr.write(`Warning: ${printable(word(warning))}\n`)),
    fail: (message) => streams.stderr.write(`voxmark: ${printable(message)}\n`),
    progress(activity, done, total) {
      if (!streams.stderr.isTTY || (done < total && Date.now() - shownAt < PROGRESS_INTERVAL_MS)) return;
      shownAt = Date.now();
      streams.stderr.write(done === total ? CLEAR_LINE : `${CLEAR_LINE}${activity} ${done} of ${total}`);
    },
  };
}

/** Lines with the cells of each column aligned. */
export function tableLines(rows: readonly (readonly (string | number)[])[], indent = ''): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, at) => (widths[at] = Math.max(widths[at] ?? 0, String(cell).length)));
  return rows.map(
    (row) =>
      indent +
      row
        .map((cell, at) => String(cell).padEnd(widths[at]!))
        .join('  ')
        .trimEnd(),
  );
}
