import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeCsv } from '../../../shared/formats/csv';
import { decodeCsv } from '../../../shared/formats/csv-read';
import { MODALITY_NAMES } from '../../../shared/formats/sr/image-library';
import { readTerminology } from '../../../shared/formats/terminology-file';
import { codeKey, sameCode, sct } from '../../../shared/terminology/code';
import { findConcept, isMember } from '../../../shared/terminology/context-groups';
import { EVERYDAY_NAMES } from '../../../shared/terminology/everyday-names';
import { findChoices } from '../../../shared/terminology/find';
import { python } from '../../interop/support';
import { check } from '../../support/arbitrary';
import { PYTHON } from '../../support/outside';
import { ask, voxmark } from '../cli/support';
import { ANATOMIC_CONTEXT, CATEGORY_AND_TYPE, COLOUR_TABLE } from './terminologies';

const text = ({ code, site, laterality }) => [code, site, laterality].flatMap((one) => one?.meaning ?? []).join(' @ ');
const best = (typed, purpose = 'type', personal) => text(findChoices(typed, purpose, 1, personal)[0]);
const read = (content, encoding = 'utf8') => readTerminology(Buffer.from(content, encoding), 'file');

test('a retired SNOMED code equals its successor under each old designator, and nothing else', () => {
  const lung = sct('39607008', 'Lung');
  const coded = (scheme, value) => ({ scheme, value, meaning: 'Poumon' });
  for (const scheme of ['SRT', 'SNM3', '99SDM']) expect(sameCode(coded(scheme, 'T-28000'), lung)).toBe(true);
  expect(sameCode(coded('DCM', 'T-28000'), lung) || sameCode(coded('SRT', 'T-62000'), lung)).toBe(false);
  expect(codeKey(coded('99SDM', 'X-UNKNOWN'))).toBe('SRT:X-UNKNOWN');
});

test.each([
  ['liv met', 'Neoplasm, Secondary @ Liver'],
  ['Mets in the liver', 'Neoplasm, Secondary @ Liver'],
  ['left kidney', 'Kidney @ Left'],
  ['rt lung nod', 'Nodule @ Lung @ Right'],
  ['adrenal left mass', 'Mass @ Adrenal gland @ Left'],
  ['left ventricle', 'Left ventricle'],
  ['med node', 'mediastinal lymph node'],
  ['haemorrhage', 'Hemorrhage'],
  ['tumour', 'Neoplasm'],
  ['OEDÈMA', 'Edema'],
  ['t-62000', 'Liver'],
])('"%s" finds %s', (typed, found) => expect(best(typed)).toBe(found));

test('a type comes with its category, and every everyday name is a standard meaning', () => {
  const values = (typed) => Object.values(findChoices(typed, 'type', 1)[0]).map((code) => code.value);
  expect([values('liv'), values('metas')]).toEqual([
    ['10200004', '91723000'],
    ['14799000', '49755003'],
  ]);
  const everyday = Object.keys(EVERYDAY_NAMES);
  expect(findChoices('', 'type', everyday.length).map(text)).toEqual(everyday);
  expect(findChoices('', 'type', Infinity).every(({ category }) => category)).toBe(true);
});

test('a recent choice comes first, but brings no site or side that was not typed', () => {
  const recent = ['right lung met', 'lymphoma'].map((typed) => ({
    purpose: 'type',
    choice: findChoices(typed, 'type', 1)[0],
  }));
  const found = ['', 'lym', 'met'].map((typed) => best(typed, 'type', { own: [], recent }));
  expect(found).toEqual(['Neoplasm, Secondary @ Lung @ Right', 'Lymphoma', 'Neoplasm, Secondary']);
});

test.skipIf(!PYTHON)("membership agrees with pydicom's lists of keywords, for codes of several meanings too", () => {
  const groups = python(`

from pydicom.sr._cid_dict import cid_concepts
from pydicom.sr._concepts_dict import concepts
result = {cid: sorted({f"{s}:{v}" for s, keys in cid_concepts[cid].items() for k in keys
  for v, (_, cids) in concepts[s][k].items() if cid in cids}) for cid in (4, 244, 6030, 7151, 7469, 8134)}`);
  for (const [cid, members] of Object.entries(groups)) {
    const listed = findChoices('', Number(cid), Infinity).map(({ code }) => code);
    expect(listed.map(codeKey).sort()).toEqual(members);
    expect(listed.every((code) => isMember(code, Number(cid)))).toBe(true);
  }
});

test('the commands find and check codes, and name what they cannot answer', async () => {
  expect((await ask('codes', 'find', 'liv', 'met')).codes[0]).toMatchObject({
    value: '14799000',
    site: { value: '10200004' },
  });
  expect((await ask('codes', 'find', '*', '--cid', '244')).codes).toHaveLength(4);
  expect((await ask('codes', 'check', 'srt:T-28000', '--cid', '4')).member).toBe(true);
  expect((await ask('codes', 'check', 'SCT:39607008', '--cid', '244')).member).toBe(false);
  expect((await voxmark('codes', 'check', '39607008', '--cid', '4')).status).toBe(2);
  expect((await voxmark('codes', 'check', 'SCT:1', '--cid', '999999')).stderr).toContain('no context group 999999');
});

test('the three kinds of terminology are read, as editors and spreadsheets save them', () => {
  const own = [CATEGORY_AND_TYPE, ANATOMIC_CONTEXT, COLOUR_TABLE].flatMap((content) => read(content));
  const found = (typed, purpose) => best(typed, purpose, { own, recent: [] });
  expect(found('abl zone', 'type')).toBe('Ablation zone');
  expect(found('abl lt graft', 'type')).toBe('Ablation zone @ Graft bed @ Left');
  expect(found('rim', 'modifier')).toBe('Rim');
  expect(found('rk_cyst', 'type')).toBe('Cyst, simple @ Kidney @ Right');
  for (const content of [CATEGORY_AND_TYPE, COLOUR_TABLE]) {
    expect(read(`\ufeff${content.replaceAll('\n', '\r\n')}`, 'utf16le')).toEqual(read(content));
  }
  expect(read(COLOUR_TABLE.replace(/,(?! )/g, ';'))).toEqual(read(COLOUR_TABLE));
  expect(read(`Trial; colours\n\n${COLOUR_TABLE.replaceAll('_Code', ' Code ')}`)).toEqual(read(COLOUR_TABLE));
  expect(read(COLOUR_TABLE.replace('Cyst', 'La\u0308sion'))[0].choice.code.meaning).toBe('Läsion, simple');
});

test('a wrong terminology is refused with the place', () => {
  expect(() => read('{"a": 1}')).toThrow('not a terminology');
  expect(() => read(ANATOMIC_CONTEXT.replace('"CodeValue"', '"x"'))).toThrow('AnatomicRegion[0] has no CodeValue');
  expect(() => read(COLOUR_TABLE.replace('367643001', '3.68E+08'))).toThrow('row 2, Type: the code value');
  expect(() => read(COLOUR_TABLE.replace('367643001', '367643001.0'))).toThrow('formatted as a number');
  expect(() => read(`${COLOUR_TABLE}"open`)).toThrow('not closed');
});

test('CSV that we write reads back', () => {
  const cell = fc.stringMatching(/^[a-z]([a-z ",;\n]{0,5}[a-z",;\n])?$/);
  check([fc.array(fc.tuple(cell, cell))], (rows) => {
    const table = [['a', 'b'], ...rows];
    expect(decodeCsv(new TextDecoder().decode(encodeCsv(table)))).toEqual(table);
  });
});

test.each([
  ['a\t\tc\n\t"x\ty"\t\r\n\t\t\n', [['a', '', 'c'], ['', 'x\ty', '']]],
  ['sep=;\r\na; "1,5" ;5" nail\rb', [['a', '1,5', '5" nail'], ['b']]],
])('CSV from a spreadsheet is read: %j', (text, rows) => expect(decodeCsv(text)).toEqual(rows)); // prettier-ignore

test("the image library's modalities have the standard's meanings", () => {
  for (const [value, meaning] of MODALITY_NAMES)
    expect(findConcept({ value, scheme: 'DCM' })).toMatchObject({
      cids: expect.arrayContaining([29]),
      meanings: expect.arrayContaining([meaning]),
    });
});
