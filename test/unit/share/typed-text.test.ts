import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TextCleaner } from '../../../shared/deidentify/text';
import { knownWordsOnly } from '../../../shared/deidentify/vocabulary';
import { EditableDataSet as DataSet } from '../../../shared/dicom/model/data-set';
import * as fields from '../../../shared/follow-up/fields';
import { CONCEPTS } from '../../../shared/formats/sr/concepts';
import { ownCodeFor } from '../../../shared/terminology/personal';
import { SUV_KINDS } from '../../../shared/terminology/suv-kinds';
import { valueUnitCode } from '../../../shared/terminology/units';
import { code, CT, item, run } from './support';

const PATIENT = { PatientName: "O'Brien^Zebulon", PatientID: 'MRN-4471902', PatientBirthDate: '19570314' };
const codeItem = ({ value, meaning, scheme }) =>
  code('1', meaning, scheme).set('CodeValue', value, { unchecked: true });
const codesOf = ({ data }) =>
  data
    .items('AnatomicRegionSequence')
    .map((one) => ['CodingSchemeDesignator', 'CodeValue', 'CodeMeaning'].map((keyword) => one.text(keyword)));

test.each([
  ...[
    'MRN 4471902',
    'mrn4471902',
    'MRN_447_1902',
    '4471902',
    '0004471902',
    '447-19-02',
    'MRN#4471902',
    '４４７１９０２',
  ],
  ...['OBrien', 'ZebulonOBrien', 'obrienz', '14.03.57', '14031957', '1957 03 14', '14th March 1957', '3-14-57'],
])('%s goes even where descriptions are kept', (text) => {
  const { data } = run(
    { ...PATIENT, SegmentLabel: `Leberherd, ${text}` },
    { keepDescriptions: true, shiftDates: true },
  );
  expect(data.text('SegmentLabel')).toMatch(/^Leberherd, (MRN.)?[_oOz]+$/);
});

test('an ID is found whatever separates its characters', () => {
  const separators = fc.array(fc.constantFrom('', ' ', '-', '.', '/', '_', ' - ', '\u2011'), {
    minLength: 12,
    maxLength: 12,
  });
  fc.assert(
    fc.property(fc.stringMatching(/^[A-Z]{0,3}[1-9]\d{4,8}$/), separators, separators, (id, stated, typed) => {
      const spell = (between) => id.replace(/(?<=.)(?=\d)/g, (_, at) => between[at]);
      const cleaner = new TextCleaner();
      cleaner.learn([spell(stated)]);
      return cleaner.clean(`lesion (${spell(typed).toLowerCase()})`) === 'lesion (_)';
    }),
    { seed: 1 },
  );
});

test.each([
  ...['Lesion 1', 'Liver met, segment VII', 'GTV_Mass', 'Left kidney', 'L4-5 disc', 'T2 hyperintense', 'Segment #41'],
  ...['vertebrae_L3', 'lung_upper_lobe_left', 'LiverLesion', 'Whole tumour', 'Target 2 (copy)', 'PZ left, PI-RADS 4'],
])('the label %s stays', (label) => expect(knownWordsOnly(label)).toBe(label));

test.each([
  ['Lesion, ask Dr Lindqvist', 'Lesion, _'],
  ['Lesion of J. Smith', 'Lesion of _'],
  ['Lesion J. S.', 'Lesion _'],
  ['Node 0171 555 01', 'Node _'],
  ['QX-123 node', '_ node'],
  ['Node, 3 March 24', 'Node, _'],
  ['Baker cyst', '_ cyst'],
  ['Mark Brown liver', '_ liver'],
  ['Liver 山田', 'Liver _'],
])('%s becomes %s', (label, left) => expect(knownWordsOnly(label)).toBe(left));

test('labels that lose their words still differ, and one that is clean keeps its name', () => {
  const labels = ['Okafor lesion', 'Lindqvist lesion', 'Leberherd', 'Okafor lesion', 'Lesion 1'];
  const { data, deidentifier } = run({
    SegmentSequence: labels.map((SegmentLabel) => new DataSet({ SegmentLabel })),
    GraphicLayerSequence: ['OKAFOR', 'LINDQVIST'].map((GraphicLayer) => new DataSet({ GraphicLayer })),
  });
  const texts = (sequence, keyword) => data.items(sequence).map((one) => one.text(keyword));
  expect(texts('SegmentSequence', 'SegmentLabel')).toEqual([
    '_ lesion',
    '_ lesion 2',
    'Removed',
    '_ lesion',
    'Lesion 1',
  ]);
  expect([texts('GraphicLayerSequence', 'GraphicLayer'), data.problems()]).toEqual([['REMOVED', 'REMOVED 2'], []]);
  expect(deidentifier.warnings).toEqual([{ code: 'share.wordsDropped' }]);
});

test('no attribute that takes typed text keeps a word that is not known, and none keeps the ID', () => {
  const typed = `ContentDescription ContentLabel GraphicLayerDescription GraphicGroupLabel TickLabel FrameLabel ImageID
    CompletionFlagDescription PositionReferenceIndicator BeamName RTImageName DoseComment LUTExplanation StageName
    OpticalPathDescription TrackSetLabel FiducialIdentifier StackID CodingSchemeName TrackingID`.split(/\s+/);
  const technical = ['ManufacturerModelName', 'SoftwareVersions', 'BodyPartExamined', 'ReceiveCoilName'];
  const data = new DataSet({ ...PATIENT, SOPClassUID: CT });
  for (const keyword of typed) data.set(keyword, 'OKAFOR');
  for (const keyword of technical) data.set(keyword, 'X 4471902');
  for (const keyword of ['SeriesNumber', 'SliceThickness', 'PatientAge'])
    data.set(keyword, 'OKAFOR', { unchecked: true });
  for (const keyword of ['RecordKey', 'HPGLDocument', 'SelectorOBValue']) data.set(keyword, Buffer.from('OKAFOR'));
  data.put({ kind: 'text', tag: 0x00280010, vr: 'LO', text: 'OKAFOR' });
  data.put({ kind: 'binary', tag: 0x00280011, vr: 'OB', bytes: Buffer.from('OKAFOR') });
  data.addItem('ReferencedImageSequence').set('PixelData', Buffer.from('OKAFOR'), { vr: 'OB' });
  expect(run(data, { keepCharacteristics: true }).bytes).not.toMatch(/OKAFOR|4471902/);
});

test('a meaning is typed text in any scheme, and a local code says nothing of its hospital', () => {
  const typed = ownCodeFor('Okafor type');
  const codes = [
    code('10200004', 'Liver of Zebulon', 'SCT'),
    code('T-62000', 'Leber, laut Okafor', 'SRT'),
    code('999000111', 'Lesion seen by Okafor', 'SCT'),
    code('ng/mL', 'ng/mL for Okafor', 'UCUM'),
    code('{Zebulon}', 'Zebulon', 'UCUM'),
    code('OKAFOR1', 'Liver protocol', '99NORTHCLINIC'),
    codeItem(typed),
    codeItem(ownCodeFor('Lindqvist type')),
  ];
  const result = run({ PatientName: 'Ng^Zebulon', AnatomicRegionSequence: codes });
  const [local, first, second] = codesOf(result).slice(5);
  expect(codesOf(result).slice(0, 5)).toEqual([
    ['SCT', '10200004', 'Liver'],
    ['SRT', 'T-62000', 'Liver'],
    ['SCT', '999000111', 'Lesion seen by _'],
    ['UCUM', 'ng/mL', 'ng/mL'],
    ['UCUM', '{_}', '{_}'],
  ]);
  expect([local[2], first[2], second[2], first[1] === second[1]]).toEqual([
    'Liver protocol',
    '_ type',
    '_ type',
    false,
  ]);
  expect(result.bytes).not.toMatch(new RegExp(`Zebulon|Okafor|NORTH|${typed.value}`, 'i'));
  const kept = run(
    { ...PATIENT, AnatomicRegionSequence: code('10200004', 'Zebulon', 'SCT') },
    { keepDescriptions: true },
  );
  expect(codesOf(kept)).toEqual([['SCT', '10200004', 'Liver']]);
});

test("Voxmark's own codes keep their words: a new one may need a word in vocabulary.ts", () => {
  const codesIn = (value) =>
    typeof value !== 'object' ? [] : 'scheme' in value ? [value] : Object.values(value).flatMap(codesIn);
  const own = [...codesIn({ fields, CONCEPTS, SUV_KINDS }), ...["[hnsf'U]", 'Bq/ml', 'um2/s', ''].map(valueUnitCode)];
  const after = codesOf(run({ AnatomicRegionSequence: own.map(codeItem) }));
  expect(after).toEqual(own.map(({ scheme, value, meaning }) => [scheme, value, meaning]));
});

test('annotation groups and RT structures are named by their codes', () => {
  const group = (type) =>
    new DataSet({ AnnotationGroupLabel: 'Okafor', AnnotationPropertyTypeCodeSequence: codeItem(type) });
  const nucleus = { value: '84640000', scheme: 'SCT', meaning: 'Nucleus' };
  const { data } = run({
    AnnotationGroupSequence: [nucleus, { value: '108369006', scheme: 'SCT', meaning: 'Okafor' }, nucleus].map(group),
    StructureSetROISequence: [1, 2].map((ROINumber) => new DataSet({ ROINumber, ROIName: 'Okafor' })),
    RTROIObservationsSequence: new DataSet({ ReferencedROINumber: 2, RTROIInterpretedType: 'GTV' }),
  });
  const names = [...data.walk()].map((one) => one.text('AnnotationGroupLabel') + one.text('ROIName')).filter(Boolean);
  expect(names).toEqual(['Nucleus 1', 'Tumor', 'Nucleus 2', 'Structure', 'GTV']);
});

test("a patient's weight or ID goes as a number too, whatever its code, and a dummy date is not shifted", () => {
  const number = (concept, NumericValue) => item(concept, { MeasuredValueSequence: new DataSet({ NumericValue }) });
  const ContentSequence = [
    number(code('Weight', 'Entered weight', '99VOXMARK'), 83.25),
    number(code('7', 'Patient ID', '99NORTH'), 4471902),
    number(code('118565006', 'Volume', 'SCT'), 4471902),
  ];
  const { data } = run({ ...PATIENT, ContentSequence, SeriesDate: '19000101' }, { shiftDates: true });
  const values = data.items('ContentSequence').map((one) => one.item('MeasuredValueSequence')?.number('NumericValue'));
  expect([values, data.text('SeriesDate')]).toEqual([[undefined, undefined, 4471902], '19000101']);
});

test('the figures behind a response stay, and other text under that code does not', () => {
  const basis =
    'non-CR/non-PD; targets 12.00 104.25; baseline 100.00; nadir none; non-targets gone unassessed; new none';
  const said = (TextValue) => item(codeItem(fields.RESPONSE_BASIS.name), { TextValue });
  const texts = [basis, 'products 1234.5 none none; volume 123456.7 none none', 'PR; targets Okafor', 'PR 4471902'];
  const { data } = run({ ContentSequence: texts.map(said) });
  expect(data.items('ContentSequence').map((one) => one.text('TextValue'))).toEqual([
    ...texts.slice(0, 2),
    'Removed',
    'Removed',
  ]);
});
