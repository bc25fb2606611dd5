import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SOP_CLASSES } from '../../../shared/dicom/sop-classes';
import { readInstanceHeader } from '../../../shared/formats/instance-header';
import { readReport } from '../../../shared/formats/sr/read';
import { distance } from '../../../shared/geometry/vector';
import { frameHolding } from '../../../shared/measure/length';
import { message } from '../../../shared/messages/message';
import { said } from '../../support/messages';
import { damaged, readsOrRefuses } from './damage';
import { lengthAcrossSlices, lengthOnSlice, placeLengths, reportBytes } from './reports';
import { CINE, described, imagesOf, makeSeries, OBLIQUE, open, SEEDED } from './support';

const read = (bytes: Uint8Array) => readReport(open(bytes));
const series = makeSeries(OBLIQUE);

function expectSame(got, want): void {
  expect(got).toMatchObject({ label: want.label, trackingUid: want.trackingUid });
  expect(got!.image).toBe(want.image);
  expect(Math.max(distance(got!.ends[0], want.ends[0]), distance(got!.ends[1], want.ends[1]))).toBeLessThan(1e-4);
}

test('a segment is reported with its numbers, units and warnings', () => {
  const numbers = {
    voxels: 9,
    volumeMm3: 100 / 3,
    intensity: { mean: -12.5, sd: 3, min: -20, max: 4 },
    axes: {
      frameIndex: 1,
      longMm: 16,
      shortMm: 10,
      longEnds: [
        [2, 1.5],
        [2, 20.5],
      ],
    },
    warnings: [message('stack.tilted', { degrees: 20 })],
  };
  const seg = { sopInstanceUid: '1.2.3.50.1', seriesUid: '1.2.3.50', segmentNumber: 7 };
  const report = read(
    reportBytes(series, { segments: [{ description: described('Mass 1'), numbers, seg, ...series }] }),
  );
  const [group] = report.groups;
  expect(report.segSopInstanceUids).toEqual(['1.2.3.50.1']);
  expect(report.evidenceSeriesUids).toEqual(['1.2.3.10', '1.2.3.50']);
  expect(group).toMatchObject({
    trackingId: 'Mass 1',
    segment: { segmentNumber: 7 },
    comments: said(numbers.warnings),
  });
  expect(
    group!.measurements.map((one) => [(one.derivation ?? one.concept)!.meaning, one.value, one.unit!.value]),
  ).toEqual([
    ['Volume', 100 / 3, 'mm3'],
    ['Mean', -12.5, "[hnsf'U]"],
    ['Standard Deviation', 3, "[hnsf'U]"],
    ['Minimum', -20, "[hnsf'U]"],
    ['Maximum', 4, "[hnsf'U]"],
    ['Long axis', 16, 'mm'],
    ['Short axis', 10, 'mm'],
  ]);
});

test('a length on a slice is stored as column and row from the corner of the image, and needs no 3D report', () => {
  const report = read(reportBytes(series, { lengths: [lengthOnSlice(series)] }));
  expect(report.sopClassUid).toBe(SOP_CLASSES.comprehensiveSr);
  expect(report.groups[0]!.region).toMatchObject({
    coordinates: [3.5, 2.5, 20.75, 11],
    source: { sopInstanceUid: '1.2.3.10.3' },
  });
  expect(report.groups[0]!.measurements[0]!.value).toBeCloseTo(Math.hypot(8.5 * 1.25, 17.25 * 0.75), 9);
});

test('any length on any slice comes back exactly on that slice', () => {
  const tilted = makeSeries({ ...OBLIQUE, origin: [-310, 420, -1530], shear: 0.3, multiFrame: true });
  const index = fc.double({ min: -0.4, max: 20.4, noNaN: true });
  const property = fc.property(fc.nat(4), index, index, index, index, (slice, ...at) => {
    const ends = [tilted.pointAt(slice, at[0], at[1]), tilted.pointAt(slice, at[2], at[3])] as const;
    fc.pre(distance(...ends) > 1e-3);
    const length = { ...lengthOnSlice(tilted), ends };
    const { lengths, warnings } = placeLengths(reportBytes(tilted, { lengths: [length] }), [tilted.image]);
    expectSame(lengths[0], length);
    expect([frameHolding(lengths[0]!.ends, tilted.image.stack), warnings]).toEqual([slice, []]);
  });
  fc.assert(property, SEEDED);
});

test('lengths return to their own series and channel, though all share a frame of reference', () => {
  const echo = (echoTime: number) =>
    makeSeries({ attributes: (slice) => ({ EchoTime: echoTime, SOPInstanceUID: `1.2.${echoTime}.${slice}` }) });
  const candidates = [makeSeries({ uid: '1.2.3.11' }).image, ...imagesOf([...echo(10).files, ...echo(80).files])];
  expect(candidates).toHaveLength(3);
  for (const image of candidates) {
    const drawn = [lengthOnSlice, lengthAcrossSlices].map((draw) => draw({ ...echo(10), image }));
    const report = reportBytes(echo(10), { images: candidates, lengths: drawn });
    expect(read(report).sopClassUid).toBe(SOP_CLASSES.comprehensive3dSr);
    const { lengths, warnings } = placeLengths(report, candidates);
    drawn.forEach((length, index) => expectSame(lengths[index], length));
    expect(warnings).toEqual([]);
  }
});

test('slices that share one UID get patient coordinates, so the length stays on its slice', () => {
  const careless = makeSeries({ attributes: () => ({ SOPInstanceUID: '1.2.9' }) });
  const length = lengthOnSlice(careless);
  expectSame(placeLengths(reportBytes(careless, { lengths: [length] }), [careless.image]).lengths[0], length);
});

test('without a pixel size, a length is in pixels and says so', () => {
  const cine = makeSeries(CINE);
  const length = {
    ...lengthOnSlice(cine),
    ends: [
      [1, 1, 3],
      [4, 5, 3],
    ],
  };
  const report = reportBytes(cine, { lengths: [length] });
  expect(read(report).groups[0]).toMatchObject({
    region: { source: { frameNumber: 4 } },
    measurements: [{ value: 5, unit: { value: '{pixels}' } }],
    comments: [expect.stringContaining('in pixels')],
  });
  expectSame(placeLengths(report, [cine.image]).lengths[0], length);
});

test('a length whose image is absent, or now measures otherwise, is reported', () => {
  const report = reportBytes(series, { lengths: [lengthOnSlice(series)] });
  expect(placeLengths(report, [makeSeries({ uid: '1.2.3.11' }).image])).toEqual({
    lengths: [],
    warnings: [expect.stringContaining('not open')],
  });
  expect(placeLengths(report, [makeSeries({ spacing: [1, 1] }).image]).warnings).toEqual([
    '"On slice" is 16.74 mm in the report, but measures 19.23 mm here.',
  ]);
});

test('an empty report still names its evidence and its predecessor', () => {
  const predecessors = [{ seriesUid: '1.2.7', sopInstanceUid: '1.2.7.1', sopClassUid: SOP_CLASSES.comprehensiveSr }];
  const bytes = reportBytes(series, { predecessors });
  expect(read(bytes).groups).toEqual([]);
  expect(readInstanceHeader(open(bytes)).result).toMatchObject({
    referencedSeriesUids: ['1.2.3.10'],
    predecessorUids: ['1.2.7.1'],
  });
});

test('a report cut anywhere is refused, and a damaged one is read or refused', async () => {
  const bytes = reportBytes(series, { lengths: [lengthOnSlice(series), lengthAcrossSlices(series)] });
  for (let end = 0; end < bytes.length; end++) expect(() => read(bytes.subarray(0, end))).toThrow();
  const use = (file: Uint8Array) => placeLengths(file, [series.image]);
  const property = fc.asyncProperty(damaged(bytes), (file) => readsOrRefuses(() => use(file)));
  await fc.assert(property, { ...SEEDED, numRuns: 3000 });
});
