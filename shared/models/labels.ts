// A table of the true classes of a cohort's cases.
import { InputError } from '../errors';
import { decodeCsv } from '../formats/csv-read';
import { decodeTextFile, quoted } from '../text';
import type { Manifest } from './manifest';

/** For each of the manifest's outputs; undefined where the table does not say. */
export type Truth = readonly (boolean | undefined)[];

const plain = (text = '') => text.trim().toLowerCase();
const isUnknown = (cell: string) => /^(|na|n\/a|nan|null|none|-|\?)$/.test(cell);

/** Spreadsheets drop the zeros before a number, and systems differ on letter case and accents. */
export const caseKeyOf = (name: string) =>
  plain(name)
    .normalize()
    .replace(/^0+(?=\d+$)/, '');

/** NumPy writes 1 as 1.000e+00, and spreadsheets may have a decimal comma. */
const numberIn = (cell: string) => (/^\d/.test(cell) ? Number(cell.replace(',', '.')) : NaN);

function yesOrNo(cell: string): boolean | undefined {
  if (numberIn(cell) === 1 || /^(true|yes|positive)$/.test(cell)) return true;
  return numberIn(cell) === 0 || /^(false|no|negative)$/.test(cell) ? false : undefined;
}

/** The column of each output. A softmax's outputs may share one, which then names the class. */
function columnsOf({ outputs, activation }: Manifest, head: readonly string[]): number[] | undefined {
  const named = outputs.map(({ label }) => head.findIndex((cell, at) => at > 0 && plain(cell) === plain(label)));
  if (!named.includes(-1)) return named;
  const canShare = outputs.length === 1 || activation === 'softmax';
  return canShare && head.length === 2 ? outputs.map(() => 1) : undefined;
}

/** Without the rows that only title the table, and the columns that are empty. */
function tableIn(bytes: Uint8Array): string[][] {
  const rows = decodeCsv(decodeTextFile(bytes).replace(/^(?:(?!sep=)[^,;\t\r\n]*[\r\n]+)+/i, ''));
  const table = rows.slice(
    Math.max(
      0,
      rows.findIndex((row) => row.filter(plain).length > 1),
    ),
  );
  const used = (table[0] ?? []).map((_, at) => at).filter((at) => table.some((row) => plain(row[at])));
  return table.map((row) => used.map((at) => row[at] ?? ''));
}

/** By `caseKeyOf` the first column. */
export function readTruths(manifest: Manifest, bytes: Uint8Array): Map<string, Truth> {
  const { outputs } = manifest;
  const [head = [], ...body] = tableIn(bytes);
  const columns = columnsOf(manifest, head);
  if (!columns) {
    const labels = outputs.map(({ label }) => quoted(label)).join(', ');
    throw new InputError(
      `its first column should name the cases, and a column should be headed with each of: ${labels}`,
    );
  }
  const isShared = outputs.length > 1 && columns[0] === columns[1];
  function answer(cell: string, at: number): boolean | undefined {
    if (!isShared) return yesOrNo(cell);
    const named = outputs.find(({ label }) => plain(label) === cell || numberIn(label) === numberIn(cell));
    const channel = named?.channel ?? (Number.isInteger(numberIn(cell)) ? numberIn(cell) : undefined);
    return channel === undefined ? undefined : channel === outputs[at]!.channel;
  }
  const isHeaded = (column: number, at: number) => answer(plain(head[column]), at) === undefined;
  const truths = new Map<string, Truth>();
  for (const row of columns.some(isHeaded) ? body : [head, ...body]) {
    if (row.every((cell, at) => !columns.includes(at) || !plain(cell))) continue;
    const name = quoted(row[0]!);
    if (!plain(row[0])) throw new InputError('a row has a label, but no case in its first column');
    const truth = columns.map((column, at) => {
      const [cell, found] = [plain(row[column]), answer(plain(row[column]), at)];
      if (found !== undefined || isUnknown(cell)) return found;
      throw new InputError(
        `case ${name} has ${quoted(row[column]!)}, which should be ${isShared ? "an output's label or channel" : '0 or 1'}`,
      );
    });
    if ((truths.get(caseKeyOf(row[0]!)) ?? truth).join() !== truth.join())
      throw new InputError(`case ${name} is listed twice, with different labels`);
    truths.set(caseKeyOf(row[0]!), truth);
  }
  if (truths.size === 0) throw new InputError('it lists no cases');
  return truths;
}
