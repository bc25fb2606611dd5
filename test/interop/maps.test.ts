import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import {
  makeSegment,
  measure,
  openVolume,
  readReport,
  writeAdcMap,
  writeMap,
  writeReport,
  writeSeg,
} from '../../electron/library';
import { validateFile } from '../../electron/services/instances/validate';
import { centreOf, oblique, range, stackAt } from '../support/arbitrary';
import { CORPUS, dciodvfyErrors, hasCorpus, hasProgram, PYTHON } from '../support/outside';
import { writeDiffusion } from '../support/pet';
import { writeSeries } from '../support/written-series';
import { ask, voxmark } from '../unit/cli/support';
import { python } from './support';

const root = mkdtempSync(join(tmpdir(), 'voxmark-'));
const at = (name: string) => join(root, name);
afterAll(() => rmSync(root, { recursive: true }));

const STACK = stackAt([0, 3, 6, 9], {
  orientation: oblique(0.2, 0.3, -0.1),
  rowSpacingMm: 1.25,
  columnSpacingMm: 0.75,
});
const SIZE = STACK.rows * STACK.columns;
writeSeries(at('source'), STACK);

const code = (CodeValue, CodingSchemeDesignator, CodeMeaning) => ({ CodeValue, CodingSchemeDesignator, CodeMeaning });
const META = {
  QuantityValueCode: code('113041', 'DCM', 'Apparent Diffusion Coefficient'),
  MeasurementUnitsCode: code('mm2/s', 'UCUM', 'mm2/s'),
  MeasurementMethodCode: code('113250', 'DCM', 'Mono-exponential diffusion model'),
  ModelFittingMethodCode: code('113260', 'DCM', 'Log of ratio of two samples'),
  SourceImageDiffusionBValues: ['0', 1400],
  AnatomicRegionSequence: code('64033007', 'SCT', 'Kidney'),
  FrameLaterality: 'L',
  DerivedPixelContrast: 'ADC',
  RealWorldValueSlope: '1e-6',
};
writeFileSync(at('meta.json'), JSON.stringify(META));

const write = (image: string, output: string, meta = at('meta.json')) =>
  voxmark('pmap', 'write', '--source', at('source'), '--image', image, '--meta', meta, '-o', output, '--force');
function expectValid(path: string): void {
  expect(validateFile(path).errors).toEqual([]);
  if (hasProgram('dciodvfy')) expect(dciodvfyErrors(path)).toEqual([]);
}

describe.skipIf(!PYTHON)('read by pydicom', () => {
  test('every type of voxel keeps its values and its place, whichever way the slices run', async () => {
    await ask('convert', at('source'), '-o', at('grid.nrrd'));
    const names = python(
      `import SimpleITK as s
grid, result = s.ReadImage(args[0] + '/grid.nrrd'), []
for name, low, high in [('uint8', 0, 255), ('int16', -32768, 32767), ('uint16', 0, 65535), ('int32', -1e9, 1e9), ('int64', -5, 9), ('float32', -1, 1), ('float64', -1, 1)]:
    values = np.random.default_rng(3).uniform(low, high, grid.GetSize()[::-1]).astype(name)
    if name == 'float32': values[1, 2, 3] = np.nan
    image = s.GetImageFromArray(values)
    image.CopyInformation(grid)
    result.append(name + ('.nii.gz' if 'u' in name else '.nrrd'))
    s.WriteImage(image[:, :, ::-1] if name[-1] == '4' else image, args[0] + '/' + result[-1])`,
      root,
    );
    for (const name of names) {
      expect((await write(at(name), at(`${name}.dcm`))).status).toBe(0);
      expectValid(at(`${name}.dcm`));
      await ask('convert', at(`${name}.dcm`), '-o', at(`${name}.back.nrrd`));
    }
    const found = python(
      `import pydicom, SimpleITK as s
result = []
for path in args:
    image, data = s.ReadImage(path), pydicom.dcmread(path + '.dcm')
    shared = data.SharedFunctionalGroupsSequence[0]
    mapping = shared.RealWorldValueMappingSequence[0]
    real = data.pixel_array.astype(float) * mapping.RealWorldValueSlope + mapping.RealWorldValueIntercept
    places = [image.TransformPhysicalPointToIndex([float(x) for x in f.PlanePositionSequence[0].ImagePositionPatient]) for f in data.PerFrameFunctionalGroupsSequence]
    assert all(place[:2] == (0, 0) for place in places)
    given = s.GetArrayFromImage(image)[[place[2] for place in places]].astype(float) * 1e-6
    np.testing.assert_allclose(real, given, rtol=1e-12, atol=1e-15)
    np.testing.assert_allclose(s.GetArrayFromImage(s.ReadImage(path + '.back.nrrd')), given, rtol=1e-6, atol=1e-12)
    result.append([data.BitsAllocated, data.ImageType[3], shared.FrameAnatomySequence[0].FrameLaterality,
        [d.ConceptCodeSequence[0].CodeValue if d.ValueType == 'CODE' else d.NumericValue for d in mapping.QuantityDefinitionSequence]])`,
      ...names.map(at),
    );
    expect(found).toEqual(
      [16, 16, 16, 64, 64, 32, 64].map((bits) => [bits, 'ADC', 'L', ['113041', '113250', '113260', 0, 1400]]),
    );
  });

  test('an ADC map is the line that numpy fits, with repeats averaged and no signal as NaN', async () => {
    writeDiffusion(at('dwi'), STACK, [0, 400, 1000, 1000, 2000], (f, r, c) =>
      r === 2 && c === 3 ? NaN : 500 + 300 * f + 20 * r + c,
    );
    await writeAdcMap(at('usual.dcm'), openVolume(at('dwi')));
    await ask('pmap', 'adc', at('dwi'), '--b', '400', '2000', '-o', at('two.dcm'));
    expectValid(at('usual.dcm'));
    const counts = python(
      `import glob, pydicom
files = [pydicom.dcmread(f) for f in glob.glob(args[0] + '/dwi/*/*')]
result = []
for name, chosen in [('usual', [0, 400, 1000]), ('two', [400, 2000])]:
    data = pydicom.dcmread(f'{args[0]}/{name}.dcm')
    for group, plane in zip(data.PerFrameFunctionalGroupsSequence, data.pixel_array):
        here = [f for f in files if np.allclose(f.ImagePositionPatient, group.PlanePositionSequence[0].ImagePositionPatient)]
        signal = [[f.pixel_array.ravel().astype(float) for f in here if f.DiffusionBValue == b] for b in chosen]
        logs = np.array([np.log(np.maximum(one, 1)).mean(0) for one in signal])
        fitted = np.where(logs.min(0) > 0, -1e6 * np.polyfit(chosen, logs, 1)[0], np.nan)
        np.testing.assert_allclose(plane.ravel(), fitted, rtol=1e-6)
    result.append([int(np.isnan(data.pixel_array).sum()), len(group.DerivationImageSequence[0].SourceImageSequence)])`,
      root,
    );
    expect(counts).toEqual([
      [4, 4],
      [4, 2],
    ]);
    expect((await voxmark('pmap', 'adc', at('dwi'), '--b', '50', '400', '-o', at('x.dcm'))).stderr).toContain(
      'no b-value 50',
    );
    expect((await voxmark('pmap', 'adc', at('source'), '-o', at('x.dcm'))).stderr).toContain('two b-values');
  });
});

test.skipIf(!hasCorpus)("dcmqi's example converts", async () => {
  const [source, image, meta] = ['-slice.dcm', '.nrrd', '.json'].map((end) => join(CORPUS, `dcmqi/pm-example${end}`));
  const written = await ask(
    'pmap',
    'write',
    '--source',
    source!,
    '--image',
    image!,
    '--meta',
    meta!,
    '-o',
    at('example.dcm'),
  );
  expect(written).toMatchObject({ size: [256, 256, 20], unit: 'um2/s' });
  expectValid(at('example.dcm'));
});

test("NaN voxels are left out and counted, and the map's quantity reaches the report", async () => {
  const quantity = { value: '126312', scheme: 'DCM', meaning: 'Ktrans' };
  const slices = range(4).map((f) =>
    Float64Array.from(range(SIZE), (n) => (n === 1 ? NaN : n === 2 ? Infinity : f + n / 8)),
  );
  await writeMap(at('k.dcm'), openVolume(at('source')), slices, {
    quantity,
    unit: { value: '/min', scheme: 'UCUM', meaning: '/min' },
  });
  expectValid(at('k.dcm'));
  const map = openVolume(at('k.dcm'));
  const segment = await makeSegment(map, { label: 'Row' }, () => Uint8Array.from(range(SIZE), (n) => +(n < 4)));
  expect((await measure(map, [segment]))[0]).toMatchObject({
    voxels: 16,
    voxelsWithoutValue: 8,
    intensity: { mean: 1.6875, min: 0, max: 3.375 },
    warnings: [expect.stringContaining('8 voxels of 16')],
  });
  await writeReport(at('k-sr.dcm'), map, await writeSeg(at('k-seg.dcm'), map, [segment]));
  expect(readReport(at('k-sr.dcm')).groups[0]!.measurements).toContainEqual(
    expect.objectContaining({ concept: quantity, value: 1.6875, unit: expect.objectContaining({ value: '/min' }) }),
  );
  expect((await voxmark('probe', at('k.dcm'), `--at=${centreOf(STACK, 0, 0, 1).join()}`)).stdout).toContain('no value');
});

test.each([
  [['DERIVED', 'PRIMARY', 'DIFFUSION', 'ADC'], 'ep2d_diff', '', ''],
  [['DERIVED', 'SECONDARY'], 'Apparent Diffusion Coefficient (mm2/s)', '', ''],
  [['DERIVED', 'SECONDARY'], 'ADC (10^-6 mm^2/s)', '', 'um2/s'],
  [['ORIGINAL', 'PRIMARY', 'ADC_UNSPECIFIED', 'ADC'], 'dDWI', '10^-3 mm^2/s', 'um2/ms'],
  [['DERIVED', 'SECONDARY'], 'Exponential Apparent Diffusion Coefficient', '', undefined],
  [['ORIGINAL', 'PRIMARY'], 'DWI with ADC', '', undefined],
])('%j "%s" "%s" is an ADC in "%s"', (types, description, type, unit) => {
  const changes = [
    [0x00080008, 'CS', types],
    [0x00080060, 'CS', 'MR'],
    [0x0008103e, 'LO', description],
    [0x00281054, 'LO', type],
  ];
  writeSeries(at('plain'), STACK, { changes });
  const volume = openVolume(at('plain'));
  expect([volume.quantity?.value, volume.unit]).toEqual(unit === undefined ? [undefined, ''] : ['113041', unit]);
  expect(volume.warnings.some((warning) => warning.includes('no unit'))).toBe(unit === '');
});

test('bad images and metadata are refused by name, and nothing is written', async () => {
  await ask('convert', at('source'), '-o', at('good.nrrd'));
  const good = readFileSync(at('good.nrrd'));
  const changed = (from: RegExp, to: string) => Buffer.from(good.toString('latin1').replace(from, to), 'latin1');
  const cases = [
    ['cut.nrrd', good.subarray(0, -40), 'cut short'],
    ['far.nrrd', changed(/space origin: .*/, 'space origin: (900,0,0)'), 'outside the source'],
    ['huge.nrrd', changed(/sizes: .*/, 'sizes: 2000 2000 1000'), 'limit'],
    ['unit.json', JSON.stringify({ ...META, MeasurementUnitsCode: null }), 'MeasurementUnitsCode'],
    ['slope.json', JSON.stringify({ ...META, RealWorldValueSlope: '0' }), 'RealWorldValueSlope'],
    ['micro.json', JSON.stringify({ ...META, MeasurementUnitsCode: code('µm²/s', 'UCUM', 'µm²/s') }), 'plain ASCII'],
    ['side.json', JSON.stringify({ ...META, FrameLaterality: 'up' }), 'R, L, U, B'],
  ] as const;
  for (const [name, bytes, cause] of cases) {
    writeFileSync(at(name), bytes);
    const { status, stderr } = await (name.endsWith('json')
      ? write(at('good.nrrd'), at('no.dcm'), at(name))
      : write(at(name), at('no.dcm')));
    expect([status, stderr.includes(name), stderr]).toEqual([1, true, expect.stringContaining(cause)]);
  }
  expect(existsSync(at('no.dcm'))).toBe(false);

  writeFileSync(at('typo.json'), JSON.stringify(META).replace('ValueSlope', 'Slope'));
  const { stderr } = await write(at('good.nrrd'), at('typo.dcm'), at('typo.json'));
  expect(stderr.match(/\w+ is not a key/g)).toEqual(['RealWorldSlope is not a key']);
});
