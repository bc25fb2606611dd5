import { describe, expect, test } from 'vitest';
import { validateFile } from '../../electron/services/instances/validate';
import { SOP_CLASSES } from '../../shared/dicom/sop-classes';
import type { ReportedSegment } from '../../shared/formats/sr/write';
import { measureSegment } from '../../shared/measure/segment';
import { sct } from '../../shared/terminology/code';
import { dciodvfyErrors, hasProgram, PYTHON } from '../support/outside';
import { lengthAcrossSlices, lengthOnSlice, reportBytes } from '../unit/formats/reports';
import {
  CINE,
  described,
  makeSeries,
  maskOf,
  OBLIQUE,
  put,
  scratchFolder,
  SHAPE,
  type TestSeries,
  type Voxel,
} from '../unit/formats/support';
import { dsrdump, python } from './support';

const oblique = makeSeries(OBLIQUE);
const enhanced = makeSeries({ uid: '1.2.3.11', shear: 0.3, multiFrame: true, attributes: () => ({ Modality: 'MR' }) });
const cine = makeSeries({ ...CINE, uid: '1.2.3.12' });

function segment({ image }: TestSeries, voxels: Voxel[], segUid: string): ReportedSegment {
  const modifiers = [sct('7771000', 'Left'), sct('255549009', 'Anterior')];
  const site = { anatomicRegion: sct('64033007', 'Kidney'), anatomicRegionModifiers: modifiers };
  const moments = voxels.length > 0 ? [{ count: 5, mean: 1 / 3, spread: 2, min: -1, max: 1 }] : [];
  return {
    description: described('Läsion', { ...site, typeModifiers: modifiers.slice(0, 1) }),
    numbers: measureSegment(maskOf(voxels), image, moments),
    image,
    seg: { sopInstanceUid: `${segUid}.1`, seriesUid: segUid, segmentNumber: 1 },
  };
}

const inPixels = {
  ...lengthOnSlice(cine),
  ends: [
    [1, 1, 3],
    [4, 5, 3],
  ] as const,
};

const REPORTS = Object.entries({
  'no group': {},
  'segments in several SEGs, one of them empty': {
    segments: [segment(oblique, SHAPE, '1.2.51'), segment(enhanced, SHAPE, '1.2.52'), segment(cine, [], '1.2.53')],
  },
  'lengths on slices': { lengths: [lengthOnSlice(oblique), lengthOnSlice(enhanced), inPixels] },
  'everything, a person and a predecessor': {
    segments: [segment(oblique, SHAPE, '1.2.51')],
    lengths: [lengthOnSlice(oblique), lengthAcrossSlices(oblique), { ...lengthAcrossSlices(enhanced), label: '' }],
    observerName: 'Doe^Jo',
    predecessors: [{ seriesUid: '1.2.7', sopInstanceUid: '1.2.7.1', sopClassUid: SOP_CLASSES.comprehensiveSr }],
  },
});

describe.each(REPORTS)('a report with %s', (_, content) => {
  const write = () => put(scratchFolder(), 'sr.dcm', reportBytes(oblique, content));
  test('passes validate', () => expect(validateFile(write()).errors).toEqual([]));
  test.skipIf(!hasProgram('dciodvfy'))('passes dciodvfy', () => expect(dciodvfyErrors(write())).toEqual([]));
  test.skipIf(!hasProgram('dsrdump'))('passes dsrdump', () => {
    expect(dsrdump(write())).toEqual({ status: 0, complaints: [] });
  });
});

const READ_LENGTHS = `
import glob, pydicom
images = {image.SOPInstanceUID: image for image in map(pydicom.dcmread, glob.glob(args[1] + "/*"))}
result = []
for group in pydicom.dcmread(args[0]).ContentSequence[-1].ContentSequence:
    (number,) = [item for item in group.ContentSequence if item.ValueType == "NUM"]
    line = number.ContentSequence[0]
    ends = np.array(line.GraphicData).reshape(2, -1)
    if line.ValueType == "SCOORD":
        image = images[line.ContentSequence[0].ReferencedSOPSequence[0].ReferencedSOPInstanceUID]
        steps = np.array(image.ImageOrientationPatient, float).reshape(2, 3) * np.array(image.PixelSpacing, float)[::-1, None]
        ends = np.array(image.ImagePositionPatient, float) + (ends - 0.5) @ steps
    result.append([line.ValueType, float(number.MeasuredValueSequence[0].NumericValue), *ends.ravel().tolist()])
`;

test.skipIf(!PYTHON)('pydicom finds the ends of each length where they were drawn', () => {
  const lengths = [lengthOnSlice(oblique), lengthAcrossSlices(oblique)];
  const path = put(scratchFolder(), 'sr.dcm', reportBytes(oblique, { lengths }));
  const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 4));
  expect(python(READ_LENGTHS, path, oblique.writeTo(scratchFolder()))).toEqual([
    ['SCOORD', ...near(Math.hypot(8.5 * 1.25, 17.25 * 0.75), ...lengths[0]!.ends.flat())],
    ['SCOORD3D', ...near(15, ...lengths[1]!.ends.flat())],
  ]);
});
