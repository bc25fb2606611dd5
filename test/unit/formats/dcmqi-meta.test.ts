import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readLabelMeta } from '../../../shared/formats/labels/dcmqi-meta';
import { said } from '../../support/messages';
import { damaged, readsOrRefuses } from './damage';
import { SEEDED } from './support';

const code = (value: string, meaning: string) => ({
  CodeValue: value,
  CodingSchemeDesignator: 'SCT',
  CodeMeaning: meaning,
});

const SEGMENT = {
  labelID: 3,
  SegmentLabel: 'Niere // größer, ]',
  SegmentAlgorithmType: 'AUTOMATIC',
  SegmentAlgorithmName: 'Net',
  SegmentedPropertyCategoryCodeSequence: code('123037004', 'Anatomical Structure'),
  SegmentedPropertyTypeCodeSequence: code('64033007', 'Kidney'),
  SegmentedPropertyTypeModifierCodeSequence: code('7771000', 'Left'),
  recommendedDisplayRGBValue: [185, 102, 83],
};

const withSegments = (...segments: object[]) =>
  JSON.stringify({ SeriesNumber: '300', segmentAttributes: [segments] }, null, 1);
const TEXT = withSegments(SEGMENT);
const read = (text: string | Buffer) => readLabelMeta(Buffer.from(text));

test.each<[string, string | Buffer]>([
  ['as dcmqi writes it', TEXT],
  ['with a byte order mark and CRLF', `\uFEFF${TEXT.replaceAll('\n', '\r\n')}`],
  ['in UTF-16', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  ['in Latin-1', Buffer.from(TEXT, 'latin1')],
  ['with comments and a trailing comma', `// note\n${TEXT.replace('83', '83, /* blue */')}`],
  [
    'with other spellings',
    TEXT.replace('"labelID": 3', '"LabelID": "3"').replace('"64033007"', '64033007').replaceAll('SCT', 'sct'),
  ],
  ['without the outer list', JSON.stringify({ SeriesNumber: 300, segmentAttributes: [SEGMENT] })],
])('reads metadata %s', (_, text) => {
  const description = {
    label: 'Niere // größer, ]',
    color: [185, 102, 83],
    category: { value: '123037004', scheme: 'SCT', meaning: 'Anatomical Structure' },
    type: { value: '64033007', scheme: 'SCT', meaning: 'Kidney' },
    typeModifiers: [{ value: '7771000', scheme: 'SCT', meaning: 'Left' }],
    algorithmType: 'AUTOMATIC',
    algorithmName: 'Net',
  };
  expect(read(text)).toEqual({ lists: [[{ value: 3, description }]], seriesNumber: 300, details: {}, warnings: [] });
});

test.each([
  ['segmentAttributes[0][0] has no labelID', withSegments({ ...SEGMENT, labelID: undefined })],
  ['describes label 3 twice', withSegments(SEGMENT, SEGMENT)],
  ['RGBValue[1] should be a whole number', withSegments({ ...SEGMENT, recommendedDisplayRGBValue: [1, 0.5, 0] })],
  ['should be one of MANUAL', withSegments({ ...SEGMENT, SegmentAlgorithmType: 'AI' })],
  ['should be a UID', withSegments({ ...SEGMENT, TrackingUniqueIdentifier: 'abc' })],
  ['CodeValue should be text in quotes', TEXT.replace('"64033007"', '900000000000207008')],
  ['has no segmentAttributes', '{}'],
  ['not valid JSON at line 3', TEXT.replace('"300",', '"300"')],
])('refuses: %s', (message, text) => {
  expect(() => read(text)).toThrow(message);
});

test('a segment without codes becomes tissue, with a warning', () => {
  const { lists, warnings } = read(withSegments({ labelID: 2 }));
  expect(lists[0]![0]!.description).toMatchObject({ label: 'Label 2', type: { value: '85756007' } });
  expect(said(warnings)).toEqual([expect.stringContaining('no coded type')]);
});

test('damaged or arbitrary JSON is read or refused', async () => {
  const odd = fc.tuple(fc.constantFrom(...Object.keys(SEGMENT)), fc.jsonValue());
  const files = fc.oneof(
    damaged(Buffer.from(TEXT)),
    odd.map(([key, value]) => Buffer.from(withSegments({ ...SEGMENT, [key]: value }))),
  );
  const property = fc.asyncProperty(files, (bytes) => readsOrRefuses(() => readLabelMeta(bytes)));
  await fc.assert(property, { ...SEEDED, numRuns: 2000 });
});
