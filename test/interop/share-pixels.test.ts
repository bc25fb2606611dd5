// What de-identification does to pixel data, as pydicom, Pillow and DCMTK read it.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { exportStudies, readDataSet, reviewStudies, scan, writeDataSet } from '../../electron/library';
import { stackAt } from '../support/arbitrary';
import { hasProgram, PYTHON } from '../support/outside';
import { writeSeries } from '../support/written-series';
import { ask, voxmark } from '../unit/cli/support';
import { python } from './support';

const root = mkdtempSync(join(tmpdir(), 'voxmark-'));
const at = (name) => join(root, name);
afterAll(() => rmSync(root, { recursive: true }));

const filesIn = (path) => scan(path).series.flatMap(({ files }) => files);
const ULTRASOUND = [[0x00080016, 'UI', '1.2.840.10008.5.1.4.1.1.6.1'], [0x00080060, 'CS', 'US']]; // prettier-ignore
const SIZE = { rows: 12, columns: 16 };

describe.skipIf(!PYTHON)('pictures in 13 encodings', () => {
  const script = (...args) =>
    execFileSync(PYTHON, ['-B', join(import.meta.dirname, 'hidden_bytes.py'), ...args], { encoding: 'utf8' });
  const compare = (name) => JSON.parse(script('compare', at('hidden'), at(name)));
  const each = (expected) => Array.from({ length: 13 }, (_, index) => ({ number: index + 1, ...expected(index + 1) }));
  beforeAll(() => {
    mkdirSync(at('hidden'));
    script('make', at('hidden'));
  });

  test('keep their pixels and colours, and lose every byte that hid a name', async () => {
    expect((await exportStudies(at('hidden'), at('stripped'), { deidentify: {} })).leftOut).toEqual([]);
    expect(compare('stripped')).toMatchObject(
      each(() => ({ named: [true, false], outside: 0, inside: 'same', sameColours: true, isCleaned: false })),
    );
  });

  test('are black within the rectangles in every frame, and as they were elsewhere', async () => {
    const areas = ['48x40:5,3,20,9', '48x40:25,3,23,9'];
    const { leftOut } = await ask('export', at('hidden'), '--deidentify', '--black-out', ...areas, '-o', at('black'));
    expect(leftOut).toEqual([]);
    // Two decoders of lossy JPEG round differently.
    const lossy = { outside: expect.toSatisfy((error) => error <= 3), lossy: '01' };
    expect(compare('black')).toMatchObject(
      each((number) => ({
        named: [true, false],
        outside: 0,
        inside: 'black',
        isCleaned: true,
        ...(number <= 2 && lossy),
      })),
    );
  });
});

test.skipIf(!hasProgram('dcmcjpls')).each([
  ['JPEG-LS', 'dcmcjpls', 'dcmdjpls'],
  ['lossless JPEG', 'dcmcjpeg', 'dcmdjpeg'],
])('%s loses its comments and what follows its end', async (name, encoder, decoder) => {
  const [source] = writeSeries(at(`${name} source`), stackAt([0], SIZE), { changes: [[0x00280102, 'US', 15]] });
  execFileSync(encoder, [source, at(name)]);
  const data = readDataSet(at(name));
  const stream = Buffer.concat(data.get('PixelData').fragments);
  const comment = Buffer.from('\xff\xfe\0\x0aZebulon!', 'latin1');
  const end = stream.lastIndexOf(Buffer.of(0xff, 0xd9));
  const fragments = [
    Buffer.concat([stream.subarray(0, 2), comment, stream.subarray(2, end), comment, stream.subarray(end)]),
    comment,
  ];
  await writeDataSet(at(`${name} named`), data.put({ ...data.get('PixelData'), fragments }));
  const [file] = filesIn((await exportStudies(at(`${name} named`), at(`${name} out`), { deidentify: {} })).path);
  execFileSync(decoder, [file, at(`${name} plain`)]);
  expect(readFileSync(file).includes('Zebulon')).toBe(false);
  expect(Buffer.from(readDataSet(at(`${name} plain`)).bytes('PixelData'))).toEqual(
    Buffer.from(readDataSet(source).bytes('PixelData')),
  );
});

test('video and a stream without an end stay behind, and do not stop the others', async () => {
  const files = writeSeries(at('odd'), stackAt([0, 2, 4], SIZE));
  for (const [index, syntax] of ['1.2.840.10008.1.2.4.102', '1.2.840.10008.1.2.4.50'].entries()) {
    const data = readDataSet(files[index]);
    data.put({
      kind: 'fragments',
      tag: 0x7fe00010,
      vr: 'OB',
      offsets: [],
      fragments: [Buffer.from('\xff\xd8Zebulon!', 'latin1')],
    });
    data.meta.set('TransferSyntaxUID', syntax);
    rmSync(files[index]);
    await writeDataSet(files[index], data);
  }
  const { fileCount, leftOut } = await exportStudies(at('odd'), at('odd out'), {
    deidentify: { cleared: [at('odd')] },
  });
  expect([fileCount, ...leftOut.map(({ reason }) => reason).sort()]).toEqual([
    1,
    'its JPEG data has no end',
    expect.stringContaining('video) cannot be checked'),
  ]);
});

test('the command and the library say what stayed behind and how to include it, and never paint on slices', async () => {
  const slices = writeSeries(at('study/ct'), stackAt([0, 2], SIZE));
  const pictures = writeSeries(at('study/us'), stackAt([0, 2], SIZE), { uid: '2.25.3', changes: ULTRASOUND });
  const exported = (name, ...options) => voxmark('export', at('study'), '--deidentify', '-o', at(name), ...options);
  expect((await exported('held')).stderr).toMatch(
    /2 pictures of 16x12 pixels stayed behind \(US series.*--cleared PATH.*--black-out 16x12:/,
  );
  expect(await reviewStudies(at('study'), { deidentify: { cleared: [pictures[0]] } })).toMatchObject({
    fileCount: 3,
    pictures: [{ ...SIZE, files: [{ file: pictures[1], frameCount: 1 }] }],
    warnings: [expect.stringContaining('deidentify.blackOut')],
  });
  const alone = await voxmark('export', at('study/us'), '--deidentify', '-o', at('none'));
  expect([alone.status, alone.stderr]).toEqual([1, expect.stringContaining('--cleared')]);

  const statesIn = (name) =>
    filesIn(at(name)).map((file) => {
      const data = readDataSet(file);
      return [
        data.text('BurnedInAnnotation'),
        data.text('PatientIdentityRemoved'),
        Buffer.from(data.bytes('PixelData')).readInt16LE(0),
      ];
    });
  await exported('cleared', '--cleared', at('study/us'));
  await exported('covered', '--black-out', '16x12:0,0,16,2');
  const unchanged = (state) => [[state, 'YES', 500], [state, 'YES', -500]]; // prettier-ignore
  expect(statesIn('cleared')).toEqual([...unchanged(''), ...unchanged('NO')]);
  expect(statesIn('covered')).toEqual([...unchanged(''), ...Array(2).fill(['NO', 'YES', -32768])]);
  expect((await reviewStudies(at('covered'), { deidentify: {} })).fileCount).toBe(4);

  for (const [status, message, ...options] of [
    [2, '640x480:0,0,640,60', '--black-out', '0,0,16,2'],
    [1, 'does not lie within 16x12', '--black-out', '16x12:0,0,17,2'],
    [1, 'no picture of 12x16', '--black-out', '12x16:0,0,2,2'],
    [1, 'not among the files', '--cleared', at('elsewhere')],
  ]) {
    expect(await exported('refused', ...options)).toMatchObject({ status, stderr: expect.stringContaining(message) });
  }
  const blackOut = [{ ...SIZE, rectangles: [{ x: 0, y: 0, width: 1, height: 1 }] }];
  await expect(exportStudies(slices, at('refused'), { deidentify: { blackOut } })).rejects.toThrow('never changed');
});

test.skipIf(!PYTHON)('an overlay in spare bits goes from a picture that is cleared', async () => {
  const changes = [[0x00280101, 'US', 12], [0x00280102, 'US', 11], [0x00280103, 'US', 0], [0x60020100, 'US', 16]]; // prettier-ignore
  writeSeries(at('overlaid'), stackAt([0], SIZE), { changes, value: (_, row) => 0x4000 + row });
  const { path } = await exportStudies(at('overlaid'), at('bare'), { deidentify: { cleared: [at('overlaid')] } });
  const largest = "import pydicom\nresult = int(np.frombuffer(pydicom.dcmread(args[0]).PixelData, '<u2').max())";
  expect(python(largest, filesIn(path)[0])).toBe(11);
});
