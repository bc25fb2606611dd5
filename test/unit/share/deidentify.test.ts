import fc from 'fast-check';
import { expect, test } from 'vitest';
import table from '../../../resources/dictionary/confidentiality.json';
import { shiftDate } from '../../../shared/deidentify/alias';
import { TextCleaner } from '../../../shared/deidentify/text';
import { EditableDataSet as DataSet } from '../../../shared/dicom/model/data-set';
import { entryOf } from '../../../shared/dicom/model/dictionary';
import { encodeFile } from '../../../shared/dicom/model/write';
import { code, CT, item, run } from './support';

test('no attribute of the table keeps its value, at any depth', () => {
  const MARKS = {
    DA: '19870605',
    DT: '19870605112233',
    TM: '112233.445',
    UI: '1.2.3.987065',
    AS: '087Y',
    DS: '98706.5',
    IS: '987065',
    US: 0x4b4b,
  };
  const filled = () => {
    const data = new DataSet({ SOPClassUID: CT });
    for (const tag of table.rows.map((row) => parseInt(row.slice(0, 8), 16))) {
      const [vr] = entryOf(tag)?.vrs ?? ['LT'];
      const inner = [new DataSet({ PersonName: 'SECRET', ReferencedSOPInstanceUID: MARKS.UI, TextValue: 'SECRET' })];
      const value = vr === 'SQ' ? inner : /^(O|UN)/.test(vr) ? Buffer.from('SECRET') : (MARKS[vr] ?? 'SECRET');
      if (tag >>> 16 > 2) data.set(tag, value, { vr, unchecked: true });
    }
    return data;
  };
  const data = filled().set('SharedFunctionalGroupsSequence', filled().set('FrameContentSequence', filled()));
  data.delete('EncapsulatedDocument');
  const pattern = /SECRET|19870605|112233\.|\.987065|087Y|98706\.5|987065 ?[^\d]|KK/g;
  expect(Buffer.concat(encodeFile(data)).toString('latin1').match(pattern).length).toBeGreaterThan(1800);
  expect(
    run(data)
      .bytes.replace(/2\.25\.\d+/g, '')
      .replace(/(ANON-|\^)\w{8}/g, '')
      .match(pattern),
  ).toBeNull();
  expect(data.problems()).toEqual([]);
});

test('private, unknown, mistyped, overlay and curve elements go, within sequences too', () => {
  const odd = () =>
    new DataSet({ SOPClassUID: CT })
      .setPrivate(0x0009, 'SECRET', 1, 'SECRET', { vr: 'LO' })
      .set(0x00100012, 'SECRET', { vr: 'LT' })
      .set(0x60024000, 'SECRET', { vr: 'LT' })
      .set(0x60020022, 'SECRET', { vr: 'LO' })
      .set(0x50003000, Buffer.from('SECRET'), { vr: 'OB' })
      .set('RetrieveURL', 'x:SECRET')
      .put({ kind: 'binary', tag: 0x00081140, vr: 'UN', bytes: Buffer.from('SECRET') })
      .put({ kind: 'text', tag: 0x00209312, vr: 'CS', text: 'SECRET' })
      .set('InstitutionCodeSequence', code('SECRET', 'SECRET'));
  expect(run(odd().set('SharedFunctionalGroupsSequence', odd())).bytes).not.toContain('SECRET');
});

const report = () => ({
  PatientName: 'Müller^Anna',
  PatientID: 'X-77123',
  PatientAge: '097Y',
  StudyDate: '20240301',
  ContentSequence: [
    item(code('121008'), { PersonName: 'Okafor^Ben' }, 'HAS OBS CONTEXT'),
    item(code('121009'), { TextValue: 'North Clinic' }, 'HAS OBS CONTEXT'),
    item(code('112039'), { TextValue: 'MÜLLER lesion 2024-03-01' }, 'HAS OBS CONTEXT'),
    item(code('121106'), { TextValue: 'Grew; ask Okafor about x-77123, seen 3/2/24 and 1 March 2024' }),
    item(code('111060'), { Date: '20240302' }),
    item(code('121031'), { Date: '19270101' }),
    item(code('29463-7'), { MeasuredValueSequence: new DataSet({ NumericValue: 71.5 }) }),
    item(code('410668003'), { MeasuredValueSequence: new DataSet({ NumericValue: 12.25 }) }),
  ],
});
const valuesOf = ({ data }) =>
  data
    .items('ContentSequence')
    .map(
      (one) =>
        one.text('PersonName') +
        one.text('TextValue') +
        one.text('Date') +
        (one.item('MeasuredValueSequence')?.text('NumericValue') ?? ''),
    );

test('a report keeps its measurements and labels, and states the options that were used', () => {
  const basic = run(report());
  expect(valuesOf(basic)).toEqual([
    'Removed^',
    'Removed',
    '_ lesion _',
    'Removed',
    '19000101',
    '19000101',
    '',
    '12.25',
  ]);
  expect([basic.methods, basic.deidentifier.keptText]).toEqual([['113100', '113103', '113104'], ['_ lesion _']]);
  expect(run({}).methods).toEqual(basic.methods);

  const kept = run(report(), { shiftDates: true, keepCharacteristics: true, keepDescriptions: true });
  const day = kept.data.text('StudyDate');
  expect(day < '20230302' && day > '20140101').toBe(true);
  const label = `_ lesion ${day.replace(/(....)(..)/, '$1-$2-')}`;
  const comment = 'Grew; ask _ about _, seen _ and _';
  expect(valuesOf(kept)).toEqual([
    'Removed^',
    'Removed',
    label,
    comment,
    shiftDate(day, 1),
    '19000101',
    '71.5',
    '12.25',
  ]);
  expect([kept.methods, kept.data.text('PatientAge')]).toEqual([
    ['113100', '113103', '113104', '113105', '113107', '113108', '113111'],
    '090Y',
  ]);
});

test('kept descriptions hold nothing that Table E.3.4-1 removes, in whatever language its concepts are', () => {
  const said = (value) => item(code(value, 'Angabe'), { TextValue: `SECRET${value}` });
  const years = { NumericValue: 97, MeasurementUnitsCodeSequence: code('a', 'year', 'UCUM') };
  const { bytes, data } = run(
    {
      ContentSequence: [
        item(code('121033'), { MeasuredValueSequence: new DataSet(years) }),
        item(code('C54627'), { MeasuredValueSequence: new DataSet(years) }),
        item(code('121106'), { TextValue: 'See secret121022' }),
        ...['121435', '122128', '113605', '120999', '121022', '113871'].map(said),
      ],
    },
    { keepDescriptions: true, keepCharacteristics: true },
  );
  expect([valuesOf({ data }).slice(0, 3), bytes.includes('SECRET')]).toEqual([['90', '', 'See _'], false]);
  const timePoint = () => ({ ContentSequence: item(code('C2348792'), { TextValue: 'Visit' }, 'HAS OBS CONTEXT') });
  expect([{ shiftDates: true }, { keepDescriptions: true }].flatMap((one) => valuesOf(run(timePoint(), one)))).toEqual([
    'Removed',
    'Visit',
  ]);
});

test('local codes are cleaned, and all typed text that stays is listed', () => {
  const scheme = { CodingSchemeDesignator: '99NORTH', CodingSchemeResponsibleOrganization: 'SECRET' };
  const { bytes, deidentifier } = run(
    {
      ...{ PatientName: 'SECRET', DeviceID: 'A-SECRETS', TransducerData: 'SECRETS', Allergies: 'nuts' },
      ...{ Occupation: 'mayor', Impressions: 'grown', SegmentLabel: '0171 555 01' },
      CodingSchemeIdentificationSequence: new DataSet(scheme),
      ProcedureCodeSequence: [code('SECRET', 'CT for Okafor', '99NORTH'), code('7', 'Scan of Secret', 'RIS')],
      AnatomicRegionSequence: code('10200004', 'Liver', 'SCT'),
    },
    { keepDescriptions: true },
  );
  expect(bytes).not.toMatch(/secret/i);
  expect(deidentifier.keptText.filter((text) => !/^99[0-9A-F]{8}$/.test(text)).join('|')).toBe(
    '0171 555 01|CT for Okafor|RIS|Scan of _|grown|mayor|nuts',
  );
});

test.each([
  ['MUELLER-WEISS^JOSE', 'Müller, Muller, Weiß and José; Mull'],
  ['Müller^Łukasz^Søren', 'MUELLER, Mu\u0308ller, Lukasz and Soeren; Mull'],
  ['İLHAN^Nguyễn^Þór', 'İlhan, ILHAN, NGUYỄN and þor; Mull'],
])('each part of %s is found however it is spelled', (PatientName, SegmentLabel) => {
  expect(run({ PatientName, SegmentLabel }, { keepDescriptions: true }).data.text('SegmentLabel')).toBe(
    '_, _, _ and _; Mull',
  );
});

test('a shift can be undone, and a name is found in any text', () => {
  const day = fc
    .integer({ min: -20000, max: 30000 })
    .map((days) => new Date(days * 864e5).toISOString().slice(0, 10).replaceAll('-', ''));
  fc.assert(
    fc.property(
      day,
      fc.integer({ min: -4000, max: -1 }),
      (date, days) => shiftDate(shiftDate(`${date}0930+0100`, days), -days) === `${date}0930+0100`,
    ),
    { seed: 1 },
  );
  fc.assert(
    fc.property(
      fc
        .string({ minLength: 4, unit: fc.constantFrom(...'aeousSßéÆåžő1 .*[\\') })
        .filter((word) => /^[\p{L}\d].*[\p{L}\d]$/u.test(word) && word.replace(/[^\p{L}\d]/gu, '').length >= 4),
      fc.string(),
      (word, around) => {
        const cleaner = new TextCleaner();
        cleaner.learn([word, '山田']);
        return !cleaner.clean(`é ${word.toUpperCase()} é山田様 ${around}`).match(/^é (?!_ é_様)/);
      },
    ),
    { seed: 1 },
  );
});
