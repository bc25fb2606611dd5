import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { makeSegment, measure, openVolume, toSuv, writeSeg } from '../../electron/library';
import { SUV_KIND_IDS } from '../../shared/terminology/suv-kinds';
import { oblique, range, stackAt } from '../support/arbitrary';
import { dciodvfyErrors, hasProgram, PYTHON } from '../support/outside';
import { PET_CHANGES, SUV_PER_BQML } from '../support/pet';
import { writeSeries } from '../support/written-series';
import { ask, voxmark } from '../unit/cli/support';
import { python } from './support';

const root = mkdtempSync(join(tmpdir(), 'voxmark-'));
const at = (name: string) => join(root, name);
afterAll(() => rmSync(root, { recursive: true }));

const POINTS = ['--at', '0,0,0', '4,0,5', '0,4,10'];
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 4));

describe.skipIf(!PYTHON)('against numpy', () => {
  let cases;
  beforeAll(() => {
    cases = JSON.parse(
      execFileSync(PYTHON!, ['-B', join(import.meta.dirname, 'pet_cases.py'), root], { encoding: 'utf8' }),
    );
  });

  test('every encoding gives the SUVbw that it was made from', async () => {
    expect(cases.good.length).toBeGreaterThan(55);
    for (const name of cases.good) {
      expect((await ask('probe', at(name), '--suv', ...POINTS)).values, name).toEqual(near(cases.suv));
    }
  });

  test('each kind comes out of activity, and out of another kind', async () => {
    for (const sex of 'MFO') {
      for (const [index, kind] of SUV_KIND_IDS.entries()) {
        for (const name of [`sex ${sex}`, `stored as LBMJANMA ${sex}`]) {
          const { values } = await ask('probe', at(name), '--suv-kind', kind, ...POINTS);
          expect(values, `${kind} of ${name}`).toEqual(near(cases.kinds[sex][index]));
        }
      }
    }
  });

  test('what is missing is named, and can be given', async () => {
    for (const [name, [cause, options]] of Object.entries(cases.lacking)) {
      const { status, stderr } = await voxmark('probe', at(name), '--suv', ...POINTS);
      expect([status, stderr], name).toEqual([1, expect.stringContaining(cause)]);
      expect((await ask('probe', at(name), ...POINTS)).values).toHaveLength(3);
      if (!options) continue;
      expect(stderr).toContain(options[0]);
      const given = await voxmark('probe', at(name), '--suv', ...options, ...POINTS, '--json');
      expect(JSON.parse(given.stdout).values, name).toEqual(near(cases.suv));
      expect(given.stderr).toContain('entered by the user');
    }
  });

  test('a corrected weight corrects a stored SUV, and convert writes SUV', async () => {
    await ask('convert', at('stored as BW F'), '--suv', '--weight', '41', '-o', at('suv.nrrd'));
    const script = 'import SimpleITK as s\nresult = s.GetArrayFromImage(s.ReadImage(args[0]))[:, 0, 0].tolist()';
    expect(python(script, at('suv.nrrd'))).toEqual(near(cases.suv.map((suv: number) => suv / 2)));
  });

  test('peak, volume and glycolysis on a tilted, uneven stack reach the report', async () => {
    const offsets = [0, 3, 6, 9, 13, 16, 19, 22];
    const stack = stackAt(offsets, {
      orientation: oblique(0.2, -0.1, 0.3),
      tilt: 0.25,
      rowSpacingMm: 2.5,
      columnSpacingMm: 3.5,
    });
    const value = (f, r, c) =>
      Math.round(30_000 * Math.exp(-((f - 3.4) ** 2 + (r - 9) ** 2 / 3 + (c - 11) ** 2 / 2) / 3) + 40 * r);
    writeSeries(at('pet'), stack, { changes: PET_CHANGES, value });
    const volume = openVolume(at('pet'));
    const segment = await makeSegment(volume, { label: 'Tumour' }, (f) =>
      Uint8Array.from(
        range(stack.rows * stack.columns),
        (n) => +(value(f, Math.floor(n / stack.columns), n % stack.columns) > 12_000),
      ),
    );
    await writeSeg(at('seg.dcm'), volume, [segment]);
    const options = ['--source', at('pet'), '--seg', at('seg.dcm'), '--suv', '--weight', '70'];
    const [row] = (await ask('measure', ...options, '-o', at('sr.dcm'))).segments;

    const { truth, report } = python(
      `import glob, pydicom
files = [pydicom.dcmread(f) for f in glob.glob(args[0] + '/*')]
across, down = np.reshape(files[0].ImageOrientationPatient, (2, 3)).astype(float)
normal = np.cross(across, down)
files.sort(key=lambda f: np.dot(f.ImagePositionPatient, normal))
origins = np.array([f.ImagePositionPatient for f in files], float)
stored = np.array([f.pixel_array for f in files])
suv, depth = stored * float(args[2]), origins @ normal
ball = np.random.default_rng(1).uniform(-1, 1, (60000, 3))
ball = ball[np.linalg.norm(ball, axis=1) <= 1] * (3000 / 4 / np.pi) ** (1 / 3)
def sphere(f, r, c):
    points = origins[f] + 2.5 * r * down + 3.5 * c * across + np.vstack([ball, -ball])
    frame = np.abs((points @ normal)[:, None] - depth).argmin(1)
    local = points - origins[frame]
    return suv[frame, np.rint(local @ down / 2.5).astype(int), np.rint(local @ across / 3.5).astype(int)].mean()
inside = stored > 12000
ml = (inside.sum((1, 2)) * np.gradient(depth)).sum() * 2.5 * 3.5 / 1000
truth = dict(max=suv.max(), mean=suv[inside].mean(), ml=ml, peak=max(sphere(*v) for v in np.argwhere(stored > 20000)))
report = {}
def walk(item):
    for one in item.get('ContentSequence', []):
        name = one.ConceptNameCodeSequence[0].CodeValue if 'ConceptNameCodeSequence' in one else ''
        if one.get('ValueType') == 'NUM' and one.RelationshipType == 'CONTAINS':
            codes = [m.ConceptCodeSequence[0].CodeValue for m in one.get('ContentSequence', []) if m.get('ValueType') == 'CODE']
            number = one.MeasuredValueSequence[0]
            report[' '.join([name, *codes, number.MeasurementUnitsCodeSequence[0].CodeValue])] = float(number.NumericValue)
        elif one.get('ValueType') == 'TEXT': report[one.TextValue] = True
        walk(one)
walk(pydicom.dcmread(args[1]))
result = dict(truth=truth, report=report)`,
      at('pet'),
      at('sr.dcm'),
      String(SUV_PER_BQML * 70),
    );
    expect(Math.abs(row.peak / truth.peak - 1)).toBeLessThan(0.005);
    expect([row.max, row.mean, row.metabolicVolumeMl, row.glycolysis]).toEqual(
      near([truth.max, truth.mean, truth.ml, truth.mean * truth.ml]),
    );
    expect(report).toMatchObject({
      '126401 126410 56851009 g/ml{SUVbw}': expect.closeTo(truth.max, 4),
      '126401 126410 373098007 g/ml{SUVbw}': expect.closeTo(truth.mean, 4),
      '126401 126410 126031 g/ml{SUVbw}': expect.closeTo(row.peak, 4),
      '126032 126030 ml': expect.closeTo(truth.ml, 4),
      '126033 126410 g': expect.closeTo(truth.mean * truth.ml, 4),
      'Weight for SUV was entered by the user: 70 kg. The files state none.': true,
    });
    if (hasProgram('dciodvfy')) expect(dciodvfyErrors(at('sr.dcm'))).toEqual([]);
    expect((await measure(toSuv(volume, { weightKg: 70 }), [segment]))[0]!.uptake!.peak).toBe(row.peak);
  });
});
