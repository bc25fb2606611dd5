import fc from 'fast-check';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { importLabels } from '../../../electron/services/segmentations/labels';
import { type LabelFile, readLabelFile } from '../../../electron/services/volume-files/label-file';
import { bytesOf, swapBytes } from '../../../shared/bytes';
import { collectLabels } from '../../../shared/formats/labels/collect';
import { quaternionOf, rotationOf } from '../../../shared/formats/nifti/quaternion';
import { readNrrdHeader } from '../../../shared/formats/nrrd/read';
import { gridOf } from '../../../shared/geometry/stack';
import { said } from '../../support/messages';
import { damaged, readsOrRefuses } from './damage';
import { makeSeries, put, scratchFolder, SEEDED, voxelsOf } from './support';

/** 3 columns, 2 rows, 2 slices. In LPS the steps are 1, 2 and 3 mm from 10,20,30. */
const VALUES = [0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 7];
const EXPECTED = { 1: [[11, 20, 30]], 7: [[12, 22, 33]] };
const SHORTS = bytesOf(Int16Array.from(VALUES));

function pointsOf({ layers, stack }: LabelFile, layer = 0) {
  const rounded = (point: readonly number[]) => point.map((value) => Math.round(value * 1000) / 1000 + 0);
  return Object.fromEntries(
    [...layers[layer]!].map(([value, mask]) => [
      value,
      voxelsOf(mask).map((at) => rounded(gridOf(stack).pointAt(...at))),
    ]),
  );
}

/** The name has no extension: files are known by content. */
const read = (...parts: (string | Uint8Array)[]) => readLabelFile(put(scratchFolder(), 'labels', ...parts));

function nrrd(changes: Record<string, string | undefined> = {}, more = ''): string {
  const fields = {
    type: 'short',
    dimension: '3',
    space: 'left-posterior-superior',
    sizes: '3 2 2',
    'space directions': '(1,0,0) (0,2,0) (0,0,3)',
    'space origin': '(10,20,30)',
    endian: 'little',
    encoding: 'raw',
    ...changes,
  };
  const lines = Object.entries(fields).flatMap(([name, value]) => (value ? [`${name}: ${value}\n`] : []));
  return `NRRD0005\n# A comment: here\n${lines.join('')}${more}\n`;
}

const space = (name: string, directions: string, origin: string) =>
  nrrd({ space: name, 'space directions': directions, 'space origin': origin });

describe('NRRD', () => {
  test.each<[string, ...(string | Uint8Array)[]]>([
    ['raw', nrrd(), SHORTS],
    ['gzip', nrrd({ encoding: 'gz' }), gzipSync(SHORTS)],
    ['ascii', nrrd({ encoding: 'ASCII' }), VALUES.join(' \r\n')],
    ['big endian', nrrd({ endian: 'big' }), swapBytes(SHORTS, 2)],
    ['CRLF and a byte order mark', `\uFEFF${nrrd().replaceAll('\n', '\r\n')}`, SHORTS],
    ['RAS', space('RAS', '(-1,0,0) (0,-2,0) (0,0,3)', '(-10,-20,30)'), SHORTS],
    ['LAS', space('left-anterior-superior', '( 1, 0, 0 ) (0,-2,0)  (0,0,3e0)', '(10, -20, 30)'), SHORTS],
    [
      'descending slices',
      space('LPS', '(1,0,0) (0,2,0) (0,0,-3)', '(10,20,33)'),
      SHORTS.slice(12),
      SHORTS.slice(0, 12),
    ],
    ['centimetres', space('LPS\nspace units: "cm" "cm" "cm"', '(.1,0,0) (0,.2,0) (0,0,.3)', '(1,2,3)'), SHORTS],
    ['floats with NaN', nrrd({ type: 'float' }), bytesOf(Float32Array.from(VALUES, (value) => value || NaN))],
    ['64 bits', nrrd({ type: 'long long' }), bytesOf(BigInt64Array.from(VALUES, BigInt))],
    ['skips', nrrd({ 'line skip': '1', byteskip: '3' }), 'a line\nabc', SHORTS],
    ['voxels at the end', nrrd({ 'byte skip': '-1' }), 'anything', SHORTS],
    ['a final newline', nrrd({}, 'a:key:=value\n'), SHORTS, '\n'],
  ])('%s', async (_, ...parts) => {
    const file = await read(...parts);
    expect([pointsOf(file), said(file.warnings)]).toEqual([EXPECTED, []]);
  });

  test('a detached header', async () => {
    const folder = scratchFolder();
    const path = put(folder, 'a.nhdr', nrrd({ encoding: 'gzip', 'data file': 'a b.raw.gz' }).trimEnd());
    await expect(readLabelFile(path)).rejects.toThrow(/a\.nhdr: its data file .*a b\.raw\.gz: no such file/);
    put(folder, 'a b.raw.gz', gzipSync(SHORTS));
    expect(pointsOf(await readLabelFile(path))).toEqual(EXPECTED);
  });

  test("Slicer's layers overlap, and bring their names and colours", async () => {
    const fields = { dimension: '4', sizes: '2 3 2 2', 'space directions': 'none (1,0,0) (0,2,0) (0,0,3)' };
    const keys = 'Segment0_Name:=Läsion\nSegment0_Layer:=1\nSegment0_LabelValue:=1\nSegment0_Color:=1 0.5 0\n';
    const file = await read(nrrd(fields, keys), bytesOf(Int16Array.from(VALUES.flatMap((v) => [v, Number(v === 7)]))));
    expect([pointsOf(file, 0), pointsOf(file, 1)]).toEqual([EXPECTED, { 1: EXPECTED[7] }]);
    const { segments } = importLabels([file], file);
    expect(segments.map((one) => one.description.label)).toEqual(['labels layer 1 1', 'labels layer 1 7', 'Läsion']);
    expect(segments[2]!.description.color).toEqual([255, 128, 0]);
  });

  test('a 2D file marks one slice, however thin the slices are', async () => {
    const file = await read(
      nrrd({ dimension: '2', sizes: '3 2', 'space directions': '(1,0,0) (0,2,0)' }),
      SHORTS.slice(0, 12),
    );
    const { image } = makeSeries({ origin: [10, 20, 29.6], spacing: [2, 1], offsetsMm: [0, 0.2, 0.4, 0.6, 0.8] });
    expect(voxelsOf(importLabels([file], image).segments[0]!.mask)).toEqual([[2, 0, 1]]);
  });

  const badChecksum = Buffer.concat([gzipSync(SHORTS).subarray(0, -8), Buffer.alloc(8)]);
  test.each<[string, ...(string | Uint8Array)[]]>([
    ['cut short: 11 of 12 voxels', nrrd(), SHORTS.slice(0, 23)],
    ['cut short in its header', nrrd().slice(0, 60)],
    ['compressed data is cut short', nrrd({ encoding: 'gzip' }), gzipSync(SHORTS).subarray(0, -4)],
    ['compressed data is damaged', nrrd({ encoding: 'gzip' }), badChecksum],
    ['far more voxels', nrrd({ encoding: 'gzip' }), gzipSync(new Uint8Array(1e7))],
    ['"bzip2" is not supported', nrrd({ encoding: 'bzip2' })],
    ['no "space origin"', nrrd({ 'space origin': undefined }), SHORTS],
    ['no "endian"', nrrd({ endian: undefined }), SHORTS],
    ['"(1,5,0,0)" where a vector', nrrd({ 'space directions': '(1,5,0,0) (0,2,0) (0,0,3)' }), SHORTS],
    ['not usable', nrrd({ 'space directions': '(1,0,0) (1,0,0) (0,0,3)' }), SHORTS],
    ['limit of 65535 a side', nrrd({ sizes: '3 2 99999999999' })],
    ['limit of 16 GiB', nrrd({ sizes: '60000 60000 60000' })],
    ['the value 0.5', nrrd({ encoding: 'text' }), VALUES.map((value) => value / 2).join(' ')],
    ['the value -7', nrrd(), bytesOf(Int16Array.from(VALUES, (value) => (value === 7 ? -7 : 0)))],
    ['more than 2000 labels', nrrd({ sizes: '50 50 2' }), bytesOf(Int16Array.from(Array(5000).keys()))],
    ['not an NRRD or NIfTI file', 'Hello'],
  ])('refuses: %s', async (message, ...parts) => {
    await expect(read(...parts)).rejects.toThrow(message);
  });

  test('any labels come out right, in whatever pieces their bytes arrive', async () => {
    const sizes = fc.tuple(
      fc.integer({ min: 1, max: 13 }),
      fc.integer({ min: 1, max: 4 }),
      fc.integer({ min: 1, max: 3 }),
    );
    const cases = sizes.chain((size) => {
      const length = size[0] * size[1] * size[2];
      const values = fc.array(fc.constantFrom(0, 0, 0, 0, 0, 1, 128), { minLength: length, maxLength: length });
      return fc.tuple(fc.constant(size), values, fc.constantFrom('uchar', 'double'), fc.integer({ min: 1, max: 40 }));
    });
    const property = fc.asyncProperty(cases, async ([[columns, rows, slices], values, type, piece]) => {
      const { volume } = readNrrdHeader(Buffer.from(nrrd({ type, sizes: `${columns} ${rows} ${slices}` })));
      const bytes = bytesOf(type === 'uchar' ? Uint8Array.from(values) : Float64Array.from(values));
      const chunks = Array.from(bytes, (_, at) => bytes.subarray(at * piece, (at + 1) * piece));
      const got = values.map(() => 0);
      for (const [value, mask] of (await collectLabels(volume, chunks)).layers[0]!) {
        for (const [slice, row, column] of voxelsOf(mask)) got[(slice * rows + row) * columns + column] = value;
      }
      expect(got).toEqual(values);
    });
    await fc.assert(property, SEEDED);
  });
});

interface NiftiFields {
  dim?: number[];
  datatype?: number;
  pixdim?: number[];
  scaling?: number[];
  units?: number;
  codes?: number[];
  qform?: number[];
  sform?: number[];
  magic?: string;
  extension?: number;
}

/** Laid out from nifti1.h and nifti2.h, apart from the product's tables. */
function nifti(fields: NiftiFields = {}, version = 1, little = true): Uint8Array {
  const { dim = [3, 3, 2, 2], pixdim = [1, 1, 2, 3], qform = [0, 0, 1, -10, -20, 30], extension = 0 } = fields;
  const { sform = [-1, 0, 0, -10, 0, -2, 0, -20, 0, 0, 3, 30], magic = `n+${version}` } = fields;
  const size = version === 1 ? 348 : 540;
  const bytes = Buffer.alloc(size + 4 + extension);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const write = (values: number[], ...places: [number, string][]) => {
    const [offset, type] = places[version - 1]!;
    const width = Number(/\d+/.exec(type)) / 8;
    values.forEach((value, at) =>
      view[`set${type}`](offset + at * width, type === 'BigInt64' ? BigInt(value) : value, little),
    );
  };
  write([size], [0, 'Int32'], [0, 'Int32']);
  write(dim, [40, 'Int16'], [16, 'BigInt64']);
  write([fields.datatype ?? 4], [70, 'Int16'], [12, 'Int16']);
  write(pixdim, [76, 'Float32'], [104, 'Float64']);
  write([magic[1] === 'i' ? 0 : bytes.length], [108, 'Float32'], [168, 'BigInt64']);
  write(fields.scaling ?? [0, 0], [112, 'Float32'], [176, 'Float64']);
  write([fields.units ?? 10], [123, 'Uint8'], [500, 'Int32']);
  write(fields.codes ?? [1, 1], [252, 'Int16'], [344, 'Int32']);
  write([...qform, ...sform], [256, 'Float32'], [352, 'Float64']);
  bytes.write(magic, version === 1 ? 344 : 4);
  return bytes;
}

describe('NIfTI', () => {
  const elsewhere = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0];
  const scaled = bytesOf(Int16Array.from(VALUES, (value) => (value - 3) * 100));
  test.each<[string, ...Uint8Array[]]>([
    ['both forms', nifti(), SHORTS],
    ['gzip, with an extension', gzipSync(Buffer.concat([nifti({ extension: 4000 }), SHORTS]))],
    ['big endian', nifti({}, 1, false), swapBytes(SHORTS, 2)],
    ['version 2', nifti({}, 2), SHORTS],
    ['version 2, big endian', nifti({}, 2, false), swapBytes(SHORTS, 2)],
    ['a qform alone', nifti({ codes: [1, 0], sform: elsewhere }), SHORTS],
    ['an sform alone', nifti({ codes: [0, 2], qform: [0, 0, 0, 0, 0, 0] }), SHORTS],
    [
      'a left-handed qform',
      nifti({ codes: [1, 0], pixdim: [-1, 1, 2, 3], qform: [0, 0, 1, -10, -20, 33] }),
      SHORTS.slice(12),
      SHORTS.slice(0, 12),
    ],
    [
      'metres',
      nifti({ units: 1, codes: [1, 0], pixdim: [1, 0.001, 0.002, 0.003], qform: [0, 0, 1, -0.01, -0.02, 0.03] }),
      SHORTS,
    ],
    ['scaled values', nifti({ scaling: [0.01, 3] }), scaled],
    ['a slope of NaN', nifti({ scaling: [NaN, NaN] }), SHORTS],
    ['doubles on five axes', nifti({ datatype: 64, dim: [5, 3, 2, 2, 1, 1] }), bytesOf(Float64Array.from(VALUES))],
  ])('%s', async (_, ...parts) => {
    const file = await read(...parts);
    expect([pointsOf(file), said(file.warnings)]).toEqual([EXPECTED, []]);
  });

  test('a fourth axis makes layers', async () => {
    const file = await read(nifti({ dim: [4, 3, 2, 2, 2] }), new Uint8Array(24), SHORTS);
    expect([pointsOf(file, 0), pointsOf(file, 1)]).toEqual([{}, EXPECTED]);
  });

  test("of forms that disagree, the one in the scanner's coordinates wins, with a warning", async () => {
    const file = await read(nifti({ codes: [1, 4], sform: elsewhere }), SHORTS);
    expect([pointsOf(file), said(file.warnings)]).toEqual([EXPECTED, [expect.stringContaining('placed by the qform')]]);
  });

  test('a header beside its image', async () => {
    const folder = scratchFolder();
    put(folder, 'a.img', SHORTS);
    expect(pointsOf(await readLabelFile(put(folder, 'a.hdr', nifti({ magic: 'ni1' }))))).toEqual(EXPECTED);
  });

  test.each<[string, Uint8Array]>([
    ['neither a qform nor an sform', nifti({ codes: [0, 0] })],
    ['Analyze', nifti({ magic: '\0\0\0' })],
    ['datatype 128', nifti({ datatype: 128 })],
    ['not usable', nifti({ dim: [3, 3, -2, 2] })],
    ['cut short: 0 of 12', nifti()],
  ])('refuses: %s', async (message, header) => {
    await expect(read(header)).rejects.toThrow(message);
  });

  test('a rotation survives its quaternion', () => {
    const term = fc.double({ min: -1, max: 1, noNaN: true });
    const property = fc.property(fc.tuple(term, term, term), (terms) => {
      const rotation = rotationOf(terms);
      expect(rotationOf(quaternionOf(rotation)).flat()).toEqual(
        rotation.flat().map((value) => expect.closeTo(value, 3)),
      );
    });
    fc.assert(property, SEEDED);
  });
});

test.each<[string, ...(string | Uint8Array)[]]>([
  ['NRRD', nrrd(), SHORTS],
  ['gzipped NRRD', nrrd({ encoding: 'gzip' }), gzipSync(SHORTS)],
  ['NIfTI', nifti(), SHORTS],
  ['NIfTI-2', nifti({}, 2), SHORTS],
  ['gzipped NIfTI', gzipSync(Buffer.concat([nifti(), SHORTS]))],
])('a damaged %s file is read or refused', async (_, ...parts) => {
  const folder = scratchFolder();
  const { stack } = makeSeries({ origin: [10, 20, 30] }).image;
  const use = async (bytes: Uint8Array) => importLabels([await readLabelFile(put(folder, 'labels', bytes))], { stack });
  const whole = Buffer.concat(parts.map((part) => Buffer.from(part)));
  await fc.assert(
    fc.asyncProperty(damaged(whole), (bytes) => readsOrRefuses(() => use(bytes))),
    { ...SEEDED, numRuns: 600 },
  );
});
