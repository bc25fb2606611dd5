// The terminologies of dcmqi and 3D Slicer: segment category and type, anatomic context, and the CSV colour table.
import * as v from 'valibot';
import { InputError } from '../errors';
import { type Code, spellScheme } from '../terminology/code';
import { codeSchema, MAX_OWN_CODES, type OwnCode, ownCodeKey } from '../terminology/personal';
import { isSide } from '../terminology/sides';
import { decodeTextFile, quoted } from '../text';
import { decodeCsv } from './csv-read';
import { JsonValue } from './labels/loose-json';

export const MAX_TERMINOLOGY_BYTES = 16 * 2 ** 20;

function checked(where: string, { value, scheme, meaning }: Code): Code {
  const parsed = v.safeParse(codeSchema, { value, scheme: spellScheme(scheme), meaning: meaning.normalize('NFC') });
  if (!parsed.success) throw new InputError(`${where}: ${parsed.issues[0].message}`);
  const code = parsed.output;
  if (/^\d[.,]\d+E\+\d+$/i.test(value) || (code.scheme === 'SCT' && /^\d+[.,\s][\d.,\s]+$/.test(value))) {
    throw new InputError(`${where}: the code value ${quoted(value)} has been formatted as a number; store it as text`);
  }
  if (code.scheme === 'UCUM' && /[^ -~]/.test(value)) {
    throw new InputError(`${where}: a UCUM code is plain ASCII, and ${quoted(value)} is not`);
  }
  return code;
}

export function codeFromJson(item: JsonValue): Code {
  return checked(item.path, {
    value: item.required('CodeValue').text(),
    scheme: item.required('CodingSchemeDesignator').text(),
    meaning: item.required('CodeMeaning').text(),
  });
}

/** Sides are left out, since a search understands them anyway. */
const modifiersOf = (codes: readonly (Code | undefined)[]): OwnCode[] =>
  codes.flatMap((code) => (code && !isSide(code) ? [{ purpose: 'modifier', choice: { code } }] : []));

function entryOf(item: JsonValue, purpose: 'type' | 'site', category?: Code): OwnCode[] {
  return [
    { purpose, choice: { code: codeFromJson(item), category }, name: item.get('3dSlicerLabel')?.text() },
    ...modifiersOf(item.get('Modifier')?.list().map(codeFromJson) ?? []),
  ];
}

function readJson(bytes: Uint8Array): { name?: string; codes: OwnCode[] } {
  const root = JsonValue.parse(bytes);
  const categories = root.get('SegmentationCodes')?.required('Category').list();
  const regions = root.get('AnatomicCodes')?.required('AnatomicRegion').list();
  if (!categories && !regions) throw new InputError('not a terminology: it has no SegmentationCodes or AnatomicCodes');
  const types = (categories ?? []).flatMap((item) => {
    const category = codeFromJson(item);
    return (item.get('Type')?.list() ?? []).flatMap((type) => entryOf(type, 'type', category));
  });
  return {
    name: root.any('SegmentationCategoryTypeContextName', 'AnatomicContextName')?.text(),
    codes: [...types, ...(regions ?? []).flatMap((region) => entryOf(region, 'site'))],
  };
}

function readCsv(text: string): OwnCode[] {
  // A spreadsheet may have a title above the table, which says nothing of the separator.
  const lines = text.split(/\r\n?|\n/);
  const start = lines.findIndex((line) => /type[ _]code ?value/i.test(line));
  const [heads = [], ...rows] = start < 0 ? [] : decodeCsv(lines.slice(start).join('\n'));
  const plain = (head: string) => head.toLowerCase().replace(/[\s_]/g, '');
  const columns = heads.map(plain);
  if (!columns.includes('typecodevalue')) {
    throw new InputError('not a terminology: it is neither JSON nor a table with a Type_CodeValue column');
  }
  return rows.flatMap((row, index) => {
    const cell = (name: string) => row[columns.indexOf(plain(name))]?.trim() ?? '';
    const codeOf = (part: string) => {
      const [value, scheme] = [cell(`${part}_CodeValue`), cell(`${part}_CodingScheme`)];
      const meaning = cell(`${part}_CodeMeaning`);
      return value ? checked(`row ${start + index + 2}, ${part}`, { value, scheme, meaning }) : undefined;
    };
    const code = codeOf('Type');
    if (!code) return [];
    const modifiers = [codeOf('RegionModifier'), codeOf('TypeModifier')];
    const choice = {
      code,
      category: codeOf('Category'),
      site: codeOf('Region'),
      laterality: modifiers.find((one) => one && isSide(one)),
    };
    return [{ purpose: 'type', choice, name: cell('Name') || undefined }, ...modifiersOf(modifiers)];
  });
}

/** Each code's source is the name that the file gives itself, or else `fileName`. */
export function readTerminology(bytes: Uint8Array, fileName: string): OwnCode[] {
  const text = decodeTextFile(bytes);
  const { name, codes } = /^\s*([{[/]|$)/.test(text) ? readJson(bytes) : { name: undefined, codes: readCsv(text) };
  if (codes.length === 0) throw new InputError('the terminology holds no codes');
  const named = codes.map((code) => ({ ...code, source: name ?? fileName }));
  const distinct = [...new Map(named.map((code) => [ownCodeKey(code), code])).values()];
  if (distinct.length > MAX_OWN_CODES) throw new InputError(`a terminology can hold ${MAX_OWN_CODES} codes at most`);
  return distinct;
}
