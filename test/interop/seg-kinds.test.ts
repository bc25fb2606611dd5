import fc from 'fast-check';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeAtomically } from '../../electron/services/files/atomic-write';
import { newSeg, readSegFile } from '../../electron/services/segmentations/seg-file';
import { WRITABLE_SYNTAXES } from '../../shared/dicom/transfer-syntaxes';
import { SEG_TYPES } from '../../shared/formats/seg/model';
import { placeSeg } from '../../shared/formats/seg/read';
import { levelAt, levelsUnder, maskAt } from '../../shared/mask/levels';
import { dciodvfyErrors, hasProgram, PYTHON } from '../support/outside';
import {
  described,
  instance,
  makeSeries,
  maskOf,
  OBLIQUE,
  put,
  scratchFolder,
  SEEDED,
  segBytes,
  SHAPE,
  voxelsOf,
} from '../unit/formats/support';
import { python } from './support';

const FRACTION = { kind: 'OCCUPANCY', threshold: 0.5, fullLevel: 255 } as const;
const odd = fc.integer({ min: 0, max: 11 }).map((half) => 2 * half + 1);
const CASES = fc.record({
  rows: odd,
  columns: fc.oneof(odd, fc.constantFrom(8, 24)),
  slices: fc.integer({ min: 1, max: 4 }),
  count: fc.constantFrom(1, 3, 300),
  crop: fc.boolean(),
  keepEmpty: fc.boolean(),
  palette: fc.boolean(),
  dabs: fc.array(fc.tuple(fc.nat(), fc.nat(), fc.integer({ min: 1, max: 255 })), { maxLength: 60, size: 'max' }),
});

/** Writes a case, and returns its voxels as [segment, slice, row, column, level]. */
async function write(path, type, syntax, { rows, columns, slices, count: wanted, dabs, ...options }) {
  const count = type === 'LABELMAP' ? wanted : Math.min(wanted, 3);
  const series = makeSeries({ ...OBLIQUE, rows, columns, offsetsMm: [0, 2.5, 5, 7.5].slice(0, slices) });
  const distinct = new Map();
  for (const [place, owner, level] of dabs) {
    const at = place % (slices * rows * columns);
    const voxel = [Math.floor(at / (rows * columns)), Math.floor(at / columns) % rows, at % columns];
    const number = count - (owner % count);
    distinct.set(type === 'LABELMAP' ? at : `${number} ${at}`, [number, ...voxel, type === 'FRACTIONAL' ? level : 1]);
  }
  const voxels = [...distinct.values()];
  const segments = Array.from({ length: count }, (_, index) => {
    const own = voxels.filter(([number]) => number === index + 1);
    const description = described(`S${index + 1}`, { color: [index % 256, 200, 7] });
    const mask = maskOf(own.map((voxel) => voxel.slice(1, 4)));
    if (type !== 'FRACTIONAL') return { description, mask };
    const levelOf = (...voxel) => own.find((one) => one.slice(1, 4).join() === voxel.join())[4];
    const levels = new Map(
      [...mask].map(([slice, plane]) => [slice, levelsUnder(plane, (row, column) => levelOf(slice, row, column))]),
    );
    return { description, fraction: FRACTION, levels, mask: maskAt(levels, FRACTION) };
  });
  const { image, inherited } = series;
  const input = { instance: instance('1.2.3.50'), inherited, image, segments, type, ...options };
  await writeAtomically(
    path,
    newSeg(input, input.instance, input.segments, { ...input, transferSyntaxUid: WRITABLE_SYNTAXES.get(syntax) })
      .chunks,
    { force: true },
  );
  return { series, segments, voxels: voxels.sort() };
}

const KINDS = SEG_TYPES.flatMap((type) => [...WRITABLE_SYNTAXES.keys()].map((syntax) => [type, syntax])).filter(
  ([type, syntax]) => type !== 'BINARY' || syntax !== 'jpeg-ls',
);

test.each(KINDS)('a %s SEG in %s comes back voxel for voxel', async (type, syntax) => {
  const path = join(scratchFolder(), 'seg.dcm');
  const property = fc.asyncProperty(CASES, async (sample) => {
    const { series, segments, voxels } = await write(path, type, syntax, sample);
    const seg = await readSegFile(path);
    const placed = placeSeg(seg, series.image).segments;
    const read = placed.flatMap(({ number, mask, levels }) =>
      levels
        ? voxelsOf(maskAt(levels, { ...FRACTION, threshold: 0 })).map(([slice, row, column]) => [
            number,
            slice,
            row,
            column,
            levelAt(levels.get(slice), row, column),
          ])
        : voxelsOf(mask).map((voxel) => [number, ...voxel, 1]),
    );
    expect([seg.type, read.sort()]).toEqual([type, voxels]);
    expect(placed.map((one) => one.description.color)).toEqual(segments.map((one) => one.description.color));
  });
  await fc.assert(property, { ...SEEDED, numRuns: 8 });
});

// pydicom knows neither deflated frames nor 1-bit RLE, so their fragments are unpacked by hand.
const READ_VOXELS = `
import io, zlib, pydicom
from pydicom.encaps import generate_frames
from pydicom.pixels.decoders.rle import _rle_decode_segment
from pydicom.pixels.utils import unpack_bits
from PIL import ImageCms
import openjpeg
def frames_of(seg):
    syntax, size = seg.file_meta.TransferSyntaxUID, seg.Rows * seg.Columns
    if not (syntax.endswith(".8.1") or seg.BitsAllocated == 1 and syntax.is_compressed):
        return seg.pixel_array
    def unpack(frame):
        if ".4." in syntax:
            return openjpeg.decode(frame).ravel()
        cells = zlib.decompressobj(-15).decompress(frame) if syntax.endswith(".8.1") else bytes(_rle_decode_segment(frame[64:]))
        return (unpack_bits(cells) if seg.BitsAllocated == 1 else np.frombuffer(cells, f"<u{seg.BitsAllocated // 8}"))[:size]
    return np.array([unpack(frame) for frame in generate_frames(seg.PixelData, number_of_frames=seg.NumberOfFrames)])
result = []
for path in args:
    seg, voxels = pydicom.dcmread(path), []
    if "ICCProfile" in seg:
        ImageCms.buildTransform(ImageCms.ImageCmsProfile(io.BytesIO(seg.ICCProfile)), ImageCms.createProfile("sRGB"), "RGB", "RGB")
    shared = seg.SharedFunctionalGroupsSequence[0]
    steps = np.array(shared.PlaneOrientationSequence[0].ImageOrientationPatient, float).reshape(2, 3)[::-1]
    steps *= np.array(shared.PixelMeasuresSequence[0].PixelSpacing, float)[:, None]
    for frame, plane in zip(seg.PerFrameFunctionalGroupsSequence, frames_of(seg).reshape(-1, seg.Rows, seg.Columns), strict=True):
        for pixel in np.argwhere(plane):
            value = int(plane[tuple(pixel)])
            point = np.array(frame.PlanePositionSequence[0].ImagePositionPatient, float) + pixel @ steps
            head = [value, 1] if seg.SegmentationType == "LABELMAP" else [frame.SegmentIdentificationSequence[0].ReferencedSegmentNumber, value]
            voxels.append(head + point.tolist())
    result.append(voxels)
`;

test.skipIf(!PYTHON)('pydicom finds each voxel of each kind at its patient position', { timeout: 60_000 }, async () => {
  const folder = scratchFolder();
  const keyOf = ([number, level, ...point]) =>
    [number, level, ...point.map((value) => Math.round(value * 1000 + 0.1))].join();
  const [paths, expected] = [[], []];
  // It has no JPEG-LS decoder of its own.
  for (const [type, syntax] of KINDS.filter(([, syntax]) => syntax !== 'jpeg-ls')) {
    for (const sample of fc.sample(CASES, { seed: paths.length, numRuns: 4 })) {
      paths.push(join(folder, `${paths.length}-${type}-${syntax}`));
      const { series, voxels } = await write(paths.at(-1), type, syntax, sample);
      expected.push(
        voxels
          .map(([number, slice, row, column, level]) => keyOf([number, level, ...series.pointAt(slice, row, column)]))
          .sort(),
      );
    }
  }
  expect(python(READ_VOXELS, ...paths).map((voxels) => voxels.map(keyOf).sort())).toEqual(expected);
});

describe.skipIf(!hasProgram('dciodvfy'))('dciodvfy finds no error', () => {
  const equipment = [{ role: 'processing', manufacturer: 'Acme', model: 'Organs', versions: ['2'] }];
  const origin = {
    sopInstanceUid: '1.2.3.60.1',
    seriesUid: '1.2.3.60',
    studyUid: '1.2.3.1',
    equipment,
    trialTimePointId: '2',
  };
  test.each([
    ['a SEG', { ...origin, sopClassUid: '1.2.840.10008.5.1.4.1.1.66.4' }],
    ['an RTSTRUCT of another study', { ...origin, sopClassUid: '1.2.840.10008.5.1.4.1.1.481.3', studyUid: '1.2.3.9' }],
  ])('in a fractional SEG that follows %s', (_, from) => {
    const segments = [
      { description: described('A'), mask: maskOf(SHAPE), origin: from, fraction: { ...FRACTION, threshold: 0.3 } },
    ];
    const bytes = segBytes(makeSeries(), [], { segments, type: 'FRACTIONAL' });
    expect(dciodvfyErrors(put(scratchFolder(), 'seg.dcm', bytes))).toEqual([]);
  });
});

test('frames whose rows are whole bytes give the same cropped planes as any others', async () => {
  const series = makeSeries({ rows: 5, columns: 24 });
  const path = join(scratchFolder(), 'seg.dcm');
  const voxel = fc.tuple(fc.nat(4), fc.nat(4), fc.nat(23));
  const property = fc.asyncProperty(fc.array(voxel, { maxLength: 30 }), async (voxels) => {
    await writeAtomically(path, [segBytes(series, [voxels])], { force: true });
    expect(placeSeg(await readSegFile(path), series.image).segments[0].mask).toEqual(maskOf(voxels));
  });
  await fc.assert(property, SEEDED);
});
