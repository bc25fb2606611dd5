import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readSegFile } from '../../../electron/services/segmentations/seg-file';
import { readLabelMeta } from '../../../shared/formats/labels/dcmqi-meta';
import { placeSeg } from '../../../shared/formats/seg/read';
import { levelsUnder, maskAt } from '../../../shared/mask/levels';
import {
  described,
  labelBytes,
  makeSeries,
  maskOf,
  OBLIQUE,
  put,
  scratchFolder,
  segBytes,
  SHAPE,
} from '../formats/support';
import { voxmark } from './support';

const series = makeSeries(OBLIQUE);

function begin() {
  const folder = scratchFolder();
  return { folder, source: series.writeTo(join(folder, 'source')), out: join(folder, 'out') };
}

test('fractions go through label files unchanged, also on a flipped grid, and are measured at a stated threshold', async () => {
  const { folder, source, out } = begin();
  const flipped = makeSeries({
    uid: '1.2.3.20',
    ...OBLIQUE,
    across: [-2 / 3, -2 / 3, -1 / 3],
    origin: series.pointAt(4, 0, 22),
  });
  const fraction = { kind: 'OCCUPANCY', threshold: 0.5, fullLevel: 255 } as const;
  const levels = new Map([[1, levelsUnder(maskOf(SHAPE).get(1)!, (row, column) => 20 * row * (column - 1))]]);
  const segments = [{ description: described('P'), fraction, levels, mask: maskAt(levels, fraction) }];
  const seg = put(folder, 'seg.dcm', segBytes(flipped, [], { segments, type: 'FRACTIONAL' }));
  expect((await voxmark('seg', 'read', seg, '--format', 'nifti', '-o', out)).status).toBe(0);
  expect(readdirSync(out)).toEqual(['1-P.nii.gz', 'meta.json']);
  expect((await voxmark('seg', 'read', seg, '--format', 'nifti', '-o', out)).stderr).toContain('exists already');

  const again = join(folder, 'again.dcm');
  const labels = ['--labels', join(out, '1-P.nii.gz'), '--meta', join(out, 'meta.json')];
  await voxmark('seg', 'write', '--source', source, ...labels, '--type', 'fractional', '-o', again);
  for (const path of [seg, again]) {
    const [read] = placeSeg(await readSegFile(path), series.image).segments;
    expect(read!.fraction).toEqual(fraction);
    expect([...read!.levels!]).toEqual([
      [3, { top: 2, left: 18, rows: 2, columns: 2, values: Uint8Array.of(120, 80, 0, 120) }],
    ]);
  }
  const measured = await voxmark('measure', '--source', source, '--seg', again, '--threshold', '0.4', '--json');
  expect(JSON.parse(measured.stdout).segments[0].voxels).toBe(2);
  expect(measured.stderr).toContain('an occupancy of at least 0.4');
});

test('overlapping labels make no label map', async () => {
  const { folder, source, out } = begin();
  const labels = ['a', 'b'].map((name) => put(folder, `${name}.nrrd`, labelBytes(series, [SHAPE])));
  const { status, stderr } = await voxmark(
    'seg',
    'write',
    '--source',
    source,
    '--labels',
    ...labels,
    '--type',
    'labelmap',
    '-o',
    out,
  );
  expect([status, existsSync(out)]).toEqual([1, false]);
  expect(stderr).toContain('"a" and "b" overlap');
});

test('a label map with a value that is no segment, or a SEG of another patient, is refused by name', async () => {
  const { folder, source } = begin();
  const bytes = segBytes(series, [SHAPE], { type: 'LABELMAP' });
  bytes[bytes.length - 1] = 9;
  expect((await voxmark('seg', 'info', put(folder, 'map.dcm', bytes))).stderr).toMatch(
    /map\.dcm: frame 2 names segment 9/,
  );
  const stranger = makeSeries({ uid: '1.2.3.30', attributes: () => ({ PatientID: 'P2' }) });
  const seg = put(folder, 'other.dcm', segBytes(stranger, [SHAPE]));
  expect((await voxmark('measure', '--source', source, '--seg', seg)).stderr).toMatch(
    /other\.dcm: it is of another patient/,
  );
});

test("dcmqi's earlier spellings are read, and written in today's", async () => {
  const { folder, source, out } = begin();
  const liver = { codeValue: 'T-62000', codingSchemeDesignator: 'SRT', codeMeaning: 'Liver' };
  const segment = {
    LabelID: 1,
    SegmentedPropertyCategoryCode: liver,
    SegmentedPropertyType: liver,
    RecommendedDisplayRGBValue: [1, 2, 3],
  };
  const meta = put(
    folder,
    'old.json',
    JSON.stringify({ seriesAttributes: { ReaderID: 'Doe^Jo', TimePointID: '2' }, segmentAttributes: [segment] }),
  );
  const [labels, seg] = [put(folder, 'a.nrrd', labelBytes(series, [SHAPE])), join(folder, 'seg.dcm')];
  await voxmark('seg', 'write', '--source', source, '--labels', labels, '--meta', meta, '-o', seg);
  await voxmark('seg', 'read', seg, '-o', out);
  expect(readLabelMeta(readFileSync(join(out, 'meta.json')))).toMatchObject({
    details: { creatorName: 'Doe^Jo', trialTimePointId: '2' },
    lists: [
      [{ value: 1, description: { label: 'Liver', color: [1, 2, 3], type: { value: 'T-62000', scheme: 'SRT' } } }],
    ],
  });
});
