import { expect, test } from 'vitest';
import { lossInReadBack } from '../../../electron/services/documents/read-back';
import { EMPTY_DOCUMENT } from '../../../shared/document/document';
import { sct } from '../../../shared/terminology/code';

const [A, B] = [sct('1', 'One'), sct('2', 'Two')];
const evaluations = [{ name: A, value: 'Yes' }];

function documentWith({ segment, finding, markup, summary } = {}) {
  const description = { label: 'Outline', comment: 'Firm', category: A, type: A, anatomicRegion: A, ...segment };
  const points = [
    [0, 0, 0],
    [9, 0, 0],
  ];
  return {
    ...EMPTY_DOCUMENT,
    segments: [{ id: 's', stackId: 'x', findingId: 'f', mask: new Map(), description }],
    findings: [{ id: 'f', trackingUid: '1', label: 'Lesion', site: A, comment: 'New', evaluations, ...finding }],
    markups: [{ id: 'm', stackId: 'x', findingId: 'f', shape: 'length', points, properties: { method: A }, ...markup }],
    summaries: [{ evaluations, ...summary }],
  };
}

const lossWith = (changes) => lossInReadBack(documentWith(), documentWith(changes), (id) => id);

test('padding and another wording of a code are no loss', () => {
  expect(
    lossWith({ segment: { label: 'Outline ', type: sct('1', 'Uno') }, finding: { comment: 'New\n' } }),
  ).toBeUndefined();
});

test.each([
  [{ segment: { label: 'Outl' } }, /segment/],
  [{ segment: { comment: undefined } }, /segment/],
  [{ segment: { anatomicRegion: B } }, /segment/],
  [{ finding: { label: 'Les?on' } }, /name/],
  [{ finding: { site: B } }, /codes/],
  [{ finding: { comment: 'Old' } }, /comment/],
  [{ finding: { evaluations: [{ name: A, value: 'No' }] } }, /evaluations/],
  [{ markup: { properties: {} } }, /notes/],
  [
    {
      markup: {
        points: [
          [0, 0, 0],
          [9.1, 0, 0],
        ],
      },
    },
    /measurements/,
  ],
  [{ summary: { evaluations: [] } }, /study/],
])('%j is a loss', (changes, loss) => expect(lossWith(changes)).toMatch(loss));
