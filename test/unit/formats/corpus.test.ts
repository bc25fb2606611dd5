// Files that other programs wrote, if the public corpus is at hand.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { withDicomFile } from '../../../electron/services/files/dicom-file';
import { scanPaths } from '../../../electron/services/scan/scan';
import { placeSeg, readSeg } from '../../../shared/formats/seg/read';
import { summariseSegments } from '../../../shared/formats/seg/summary';
import { readReport } from '../../../shared/formats/sr/read';
import { voxelCount } from '../../../shared/mask/plane';
import { groupSeries } from '../../../shared/series/series';
import { said } from '../../support/messages';
import { CORPUS, hasCorpus } from '../../support/outside';
import { placeLengths } from './reports';
import { makeSeries } from './support';

describe.skipIf(!hasCorpus)('the corpus', () => {
  test('every binary SEG that is not of a slide has its known voxels, alone and on its source', () => {
    const { segs } = JSON.parse(readFileSync(join(CORPUS, 'expected.json'), 'utf8'));
    const readable = segs.filter(({ type, file }) => type === 'BINARY' && !file.includes('_sm_'));
    expect(readable.length).toBeGreaterThan(5);
    for (const { file, source, segments } of readable) {
      const seg = withDicomFile(join(CORPUS, file), readSeg);
      const counts = segments.map((segment) => segment.voxels);
      expect(summariseSegments(seg).map((segment) => segment.voxels)).toEqual(counts);
      if (!source) continue;
      const { image } = groupSeries(scanPaths([join(CORPUS, source)]).files)[0]!.stacks[0]![0]!;
      const placed = placeSeg(seg, image);
      expect(placed.segments.map((segment) => voxelCount(segment.mask))).toEqual(counts);
      expect(said(placed.warnings).join()).not.toContain('resampled');
    }
  });

  test("dcmqi's colour reads as it was given to dcmqi", () => {
    const [liver] = withDicomFile(join(CORPUS, 'seg/liver.dcm'), readSeg).segments;
    expect(liver!.description.color).toEqual([221, 130, 101]);
  });

  test("dwv's rulers land on their image", () => {
    const report = withDicomFile(join(CORPUS, 'sr/sr-ruler.dcm'), readReport);
    const { sopInstanceUid } = report.groups[0]!.region!.source!;
    const attributes = () => ({ SOPInstanceUID: sopInstanceUid });
    const { image } = makeSeries({ offsetsMm: [0], origin: [0, 0, 0], spacing: [1, 1], attributes });
    const { lengths, warnings } = placeLengths(readFileSync(join(CORPUS, 'sr/sr-ruler.dcm')), [image]);
    expect([lengths.length, warnings]).toEqual([3, []]);
    expect(lengths[0]!.ends.flat()).toEqual(
      [3.411, 5.348, 0, 7.437, 5.348, 0].map((value) => expect.closeTo(value, 2)),
    );
  });
});
