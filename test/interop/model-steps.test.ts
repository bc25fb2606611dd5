// Each step of preprocessing against pydicom, SimpleITK and numpy.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { centreOf, CORONAL, inner, oblique, range, SAGITTAL, stackAt } from '../support/arbitrary';
import { writeModel } from '../support/models';
import { CORPUS, hasCorpus, PYTHON, ROOT } from '../support/outside';
import { writeSeries } from '../support/written-series';
import { ask } from '../unit/cli/support';
import { python } from './support';

const root = mkdtempSync(join(tmpdir(), 'voxmark-'));
const at = (...names: string[]) => join(root, ...names);
afterAll(() => rmSync(root, { recursive: true }));

const MR = [
  [0x00080016, 'UI', '1.2.840.10008.5.1.4.1.1.4'],
  [0x00080060, 'CS', 'MR'],
  [0x00281050, 'DS', 300],
  [0x00281051, 'DS', 400],
];
const evenly = (count, orientation, rest) =>
  stackAt(
    range(count).map((index) => 2.5 * index),
    { orientation, origin: [-9, 4, 7], rowSpacingMm: 1.25, columnSpacingMm: 0.75, ...rest },
  );

/** Rough within a ball of zeros' making, so that both interpolation and cropping show. */
const lump = (middle, radius) => (frame, row, column) =>
  Math.hypot(((frame - middle) * 8) / radius, row - 9, column - 13) < 8.2
    ? 40 + ((frame * 131 + row * 71 + column * column * 17) % 560)
    : 0;

const template = (name) => JSON.parse(readFileSync(join(ROOT, 'resources/models', name, 'model.json'), 'utf8'));
const RECIPE = { ...template('template-brain-mr'), inputs: [{ modality: 'MR' }] };
const steps = (modality, ...preprocessing) => ({ inputs: [{ modality }], preprocessing });

const SINGLE_STEPS = [
  { step: 'window', from: 100, to: 400 },
  { step: 'clip', from: 100, to: 400 },
  { step: 'min-max', per: 'slice' },
  { step: 'min-max', per: 'volume' },
  { step: 'z-score' },
  { step: 'z-score', nonZero: true },
  { step: 'z-score', mean: 90, sd: 35 },
  { step: 'invert-monochrome1', per: 'slice' },
  { step: 'invert-monochrome1', per: 'volume' },
  { step: 'reorient', to: 'RAS' },
  { step: 'reorient', to: 'IPL' },
  { step: 'resample', spacingMm: [1.9, 1.7, 3.3] },
  { step: 'resample', spacingMm: [1.63, null, 2.13], keep: 'edges' },
  { step: 'resample', spacingMm: [1.9137, 1.7219, 3.3171], interpolation: 'nearest' },
  { step: 'resize', size: [31, 12, null] },
  { step: 'crop-foreground', above: 300, marginVoxels: 1 },
  { step: 'crop-middle', size: [10, 7, 99] },
  { step: 'around-largest-slice', reach: 2 },
  { step: 'pad', size: [30, null, 16], at: 'both', value: -1 },
];

const CASES = [
  ...SINGLE_STEPS.map((step) => [`${JSON.stringify(step)}, oblique`, steps('MR', step), at('oblique')]),
  ...['sagittal', 'coronal'].map((name) => [
    `reorient, ${name}`,
    { ...steps('MR', { step: 'reorient', to: 'RAS' }), axes: ['rows', 'slices', 'columns'] },
    at(name),
  ]),
  ['the brain recipe, on more slices than it takes', RECIPE, at('long')],
  ['the brain recipe, padded', RECIPE, at('sagittal')],
  [
    'two sequences on different grids',
    {
      inputs: [
        { modality: 'MR', sequence: 'FLAIR' },
        { modality: 'MR', sequence: 'Contrast T1' },
      ],
      preprocessing: [
        { step: 'z-score', only: ['Contrast T1'] },
        { step: 'stack' },
        { step: 'resample', spacingMm: [1.1, 1.1, 2] },
      ],
    },
    at('patient'),
    [at('patient/FLAIR'), at('patient/T1wCE')],
  ],
  ...(hasCorpus
    ? [
        ...SINGLE_STEPS.map((step) => [
          `${JSON.stringify(step)}, real MR`,
          steps('MR', step),
          join(CORPUS, 'series/mr-hitachi'),
        ]),
        ['the brain recipe, real MR', RECIPE, join(CORPUS, 'series/mr-brain-t1')],
        ['the 13-organ template, real CT', template('template-abdomen-ct'), join(CORPUS, 'series/ct-3slice')],
        [
          'a VOI LUT table',
          steps('OT', { step: 'voi-lut' }, { step: 'min-max', per: 'slice' }),
          join(CORPUS, 'images/vlut_04.dcm'),
        ],
      ]
    : []),
];

describe.skipIf(!PYTHON)('model prepare', () => {
  let compared;
  beforeAll(async () => {
    const write = (name, stack, value, ...changes) =>
      writeSeries(at(name), stack, {
        uid: `2.25.${name.length}${stack.positions.length}`,
        value,
        changes: [...MR, ...changes],
      });
    write('oblique', evenly(11, oblique(1.9, 0.4, -0.3)), lump(6, 4), [0x00280004, 'CS', 'MONOCHROME1']);
    write('sagittal', evenly(9, SAGITTAL), lump(3, 3));
    write('coronal', evenly(9, CORONAL), lump(3, 3));
    write('long', evenly(90, oblique(0.1, 0.2, 0)), lump(47, 40));
    write('patient/FLAIR', evenly(9, oblique(0.1, 0.2, 0)), lump(4, 4));
    write(
      'patient/T1wCE',
      evenly(12, oblique(0.2, 0.05, 0.1), { origin: [-10.3, 2.1, 5.2], columnSpacingMm: 0.9 }),
      lump(5, 9),
    );
    const jobs = [];
    for (const [index, [, manifest, source, paths = [source]]] of CASES.entries()) {
      const model = writeModel(at(`model-${index}`), manifest);
      await ask('model', 'prepare', model, '--source', source, '-o', at(`out-${index}`));
      jobs.push([model, paths, at(`out-${index}`)]);
    }
    compared = python(
      `sys.dont_write_bytecode = True
sys.path.insert(0, args[0])
from model_steps import prepare
result = []
for model, paths, out in json.loads(args[1]):
    (image, *_), wanted = prepare(model, paths)
    got, record = np.load(out + '/input.npy'), json.load(open(out + '/result.json'))
    last = np.array(record['origin']) + (np.array(got.shape[1:]) - 1) @ np.array(record['steps'])
    ends = [image.GetOrigin(), image.TransformIndexToPhysicalPoint([side - 1 for side in image.GetSize()])]
    result.append(dict(shapes=[got.shape, wanted.shape], offMm=np.abs(np.array([record['origin'], last]) - ends).max(),
        error=float(np.abs(got - wanted).max() / np.ptp(wanted)) if got.shape == wanted.shape else 1))`,
      join(ROOT, 'test/interop'),
      JSON.stringify(jobs),
    );
  });

  test.each(CASES.map(([name], index) => [name, index]))('%s', (_, index) => {
    const { shapes, offMm, error } = compared[index];
    expect(shapes[0]).toEqual(shapes[1]);
    expect(error).toBeLessThan(1e-4);
    expect(offMm).toBeLessThan(0.01);
  });

  test('tilt and gaps are resampled by position, with a warning', async () => {
    const stack = stackAt([0, 2, 4, 6, 10, 12, 14], { orientation: oblique(0.2, 0.3, -0.1), tilt: 0.3 });
    const slope = [70, -90, 110];
    writeSeries(at('tilted'), stack, { value: (...voxel) => Math.round(inner(slope, centreOf(stack, ...voxel))) });
    const model = writeModel(at('even'), steps('CT', { step: 'resample', spacingMm: [1, 1, 1] }));
    const {
      origin,
      steps: axes,
      warnings,
    } = await ask('model', 'prepare', model, '--source', at('tilted'), '-o', at('even-out'));
    // Values that are linear in the patient's coordinates survive interpolation, away from the edges.
    const error = python(
      `got, (origin, axes, slope) = np.load(args[0])[0], map(np.array, json.loads(args[1]))
wanted = (origin + np.moveaxis(np.indices(got.shape), 0, -1) @ axes) @ slope
result = float(np.abs(got - wanted)[:, 6:-6].max())`,
      at('even-out/input.npy'),
      JSON.stringify([origin, axes, slope]),
    );
    expect(error).toBeLessThan(0.6);
    expect(warnings.join()).toContain('resampled to an even grid');
  });
});
