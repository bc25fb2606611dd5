import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Places } from '../../electron/services/places';
import { scanPaths } from '../../electron/services/scan/scan';
import { fromDeltas, toDeltas } from '../../electron/services/study-list/delta';
import { filesIn, listKeyOf, packSeries } from '../../electron/services/study-list/packed-series';
import { StudyList } from '../../electron/services/study-list/study-list';
import { StudyListViewer } from '../../electron/services/study-list/view';
import { groupBy } from '../../shared/collections';
import { makeDesk } from '../contract/client';
import { CORPUS, hasCorpus } from '../support/outside';

test('records come back from their changes, whatever changes', () => {
  const { record } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(0, 1, '', 'a', NaN, false, undefined), tie('list'), tie('record')),
    list: fc.array(tie('value'), { maxLength: 2 }),
    record: fc.dictionary(fc.constantFrom('a', 'b', '0'), tie('value'), { noNullPrototype: true }),
  }));
  fc.assert(
    fc.property(fc.array(record), (records) => {
      expect(fromDeltas(toDeltas(records))).toEqual(records);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.skipIf(!hasCorpus)('real series unpack whole, and are listed by their summaries as by their files', () => {
  const groups = [...groupBy(scanPaths([CORPUS]).files, listKeyOf).values()];
  const series = groups.map(packSeries);
  // MessagePack keeps no sign of zero.
  const plain = (value) => JSON.parse(JSON.stringify(value));
  series.forEach((packed, index) => expect(plain(filesIn(packed))).toEqual(plain(groups[index])));

  const places = new Places();
  const viewOf = (all) => {
    const studyList = new StudyList();
    studyList.origins.all = [{ path: CORPUS, missing: false, skipped: [], series: all }];
    studyList.regroup();
    return plain(new StudyListViewer(studyList, places).view());
  };
  expect(series.filter(({ summary }) => summary).length).toBeGreaterThan(20);
  expect(viewOf(series)).toEqual(viewOf(series.map((packed) => ({ ...packed, summary: undefined }))));
});

test('images are listed without unpacking any header', () => {
  const packed = packSeries(scanPaths([makeDesk().images]).files);
  const studyList = new StudyList();
  const series = [{ ...packed, headers: new Uint8Array() }];
  studyList.origins.all = [{ path: packed.place, missing: false, skipped: [], series }];
  studyList.origins.noticeMoves();
  studyList.regroup();
  const [{ studies }] = new StudyListViewer(studyList, new Places()).view().patients;
  expect(studies[0].series).toMatchObject([{ instanceCount: 7, stacks: [{ frameCount: 7 }] }]);
  expect(() => studyList.series[0].instances).toThrow();
});
