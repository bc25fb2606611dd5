import { expect, test } from 'vitest';
import { EMPTY_DOCUMENT } from '../../../shared/document/document';
import { summaryIdOf, valueNamed } from '../../../shared/document/finding';
import { explainTwins, withForeign } from '../../../shared/document/foreign';
import { dcm, sct, ucum } from '../../../shared/terminology/code';
import { said } from '../../support/messages';

const [IMPRESSION, QUALITY, WEIGHT] = [
  dcm('121073', 'Impression'),
  dcm('111101', 'Quality'),
  sct('27113001', 'Weight'),
];

function report(sopInstanceUid, ...answers) {
  const carried = { procedures: [], libraryGroups: [], items: [], references: [], origins: [{ sopInstanceUid }] };
  const evaluations = answers.map(([name, value]) => ({ name, value }));
  return { ...EMPTY_DOCUMENT, summaries: [{ id: summaryIdOf('1.2'), stackId: 'a', evaluations, carried }] };
}

test("two reports' answers to one question are both kept, and equal ones once", () => {
  const same = () => [
    [QUALITY, sct('20572008', 'Good')],
    [WEIGHT, { number: 70, unit: ucum('kg', 'kg') }],
  ];
  const first = report('1.2.1', [IMPRESSION, 'Cyst'], ...same());
  const second = report('1.2.2', ...same(), [IMPRESSION, 'Abscess']);
  const both = withForeign(first, second);
  const [{ evaluations }] = both.summaries;
  expect(evaluations.slice(3)).toEqual([{ name: IMPRESSION, value: 'Abscess' }]);
  expect(valueNamed(evaluations, IMPRESSION)).toBe('Cyst');
  expect(said(explainTwins(first, second))).toEqual([expect.stringContaining('two answers to "Impression"')]);
  expect([withForeign(both, second).summaries, explainTwins(both, second)]).toEqual([both.summaries, []]);
});
