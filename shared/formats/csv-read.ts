import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../errors';

/** RFC 4180, and what spreadsheets make of it: the separator may be a semicolon or a tab. Blank lines are dropped. */
export function decodeCsv(given: string): string[][] {
  const text = given.replace(/^sep=.\r?\n/i, '');
  try {
    return parse(text, {
      delimiter: /[,;\t]/.exec(text)?.[0] ?? ',',
      record_delimiter: ['\r\n', '\n', '\r'],
      trim: true,
      relax_quotes: true,
      relax_column_count: true,
      skip_records_with_empty_values: true,
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(`row ${Number(error.records) + 1} has a quotation mark that is not closed`);
  }
}
