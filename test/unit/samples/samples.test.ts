import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { scan, toSuv } from '../../../electron/library';
import { writeSample } from '../../../electron/services/samples';
import { readNativeFrame } from '../../../shared/dicom/pixels/native';
import { isUid } from '../../../shared/dicom/uid';
import { readInstanceHeader } from '../../../shared/formats/instance-header';
import { SAMPLES as CATALOGUE } from '../../../shared/samples/catalogue';
import { sampleFiles } from '../../../shared/samples/studies';
import { LESIONS, MARKERS } from '../../../shared/samples/truth';
import { groupSeries } from '../../../shared/series/series';
import { centreOf, minus, normalOf, range, voxelHolding } from '../../support/arbitrary';
import { openBytes } from '../../support/hand-encoded';
import { said } from '../../support/messages';
import { dciodvfyErrors, hasProgram } from '../../support/outside';
import { ask, voxmark } from '../cli/support';

vi.mock('../../../shared/samples/studies', { spy: true });

// The follow-up sample has tests of its own.
const SAMPLES = CATALOGUE.filter(({ id }) => id in LESIONS);
const root = mkdtempSync(join(tmpdir(), 'voxmark-samples-'));
const volumes = {};
const instances = [];

beforeAll(async () => {
  // Over a folder that is there, as --force allows.
  mkdirSync(join(root, CATALOGUE.at(-1).id));
  await ask('demo', root, '--force');
  for (const { id } of SAMPLES) {
    const files = readdirSync(join(root, id)).map((name) => {
      const file = openBytes(readFileSync(join(root, id, name)));
      return { ...readInstanceHeader(file), name, file };
    });
    instances.push(...files);
    for (const { stacks, warnings } of groupSeries(files)) {
      const [[{ image, locations }]] = stacks;
      const frames = locations.map(({ instance }) => readNativeFrame(instance.file.body, instance.image.layout, 0));
      const value = (f, row, column) =>
        frames[f][row * image.stack.columns + column] + image.frames[f].rescale.intercept;
      const at = (point) => value(...Object.values(voxelHolding(image.stack, point)));
      volumes[locations[0].instance.name.split('-')[0]] = { ...image, warnings: said(warnings), frames, value, at };
    }
  }
}, 180_000);
afterAll(() => rmSync(root, { recursive: true }));

/** From the centre outwards both ways, to where the values first cross `level` in the direction of `sign`. */
function widthAlong({ stack, value }, centre, axis, level, sign) {
  const stepMm = [stack.columnSpacingMm, stack.rowSpacingMm, stack.thicknessMm][axis];
  const { frameIndex, row, column } = voxelHolding(stack, centre);
  const beyond = (n) =>
    sign * (value(frameIndex + n * (axis === 2), row + n * (axis === 1), column + n * (axis === 0)) - level);
  const reach = (way) => {
    const n = range(40).find((n) => beyond(way * n) < 0 && beyond(way * (n + 1)) >= 0);
    return (n + beyond(way * n) / (beyond(way * n) - beyond(way * (n + 1)))) * stepMm;
  };
  return reach(1) + reach(-1);
}

describe('the written samples', () => {
  it('are regular volumes, with the FLAIR oblique in the space of the T1', () => {
    const { ct, t1, flair } = volumes;
    expect([ct, t1, flair].map(({ frames, warnings }) => [frames.length, warnings])).toEqual([
      [112, []],
      [116, []],
      [38, []],
    ]);
    expect(ct.unit).toBe("[hnsf'U]");
    expect(flair.frameOfReferenceUid).toBe(t1.frameOfReferenceUid);
    expect(ct.frameOfReferenceUid).not.toBe(t1.frameOfReferenceUid);
    expect(normalOf(flair.stack)[2]).toBeCloseTo(Math.cos((9 * Math.PI) / 180), 6);
  });

  it('say in every file that they are synthetic, under a UID of its own', () => {
    for (const { patient, study, series, file, sopInstanceUid } of instances) {
      for (const text of [patient.name, study.description, series.description, file.data.text('ImageComments')]) {
        expect(text).toMatch(/synthetic/i);
      }
      expect(isUid(sopInstanceUid)).toBe(true);
    }
    expect(new Set(instances.map((instance) => instance.sopInstanceUid)).size).toBe(instances.length);
  });

  it.each(SAMPLES)('$id comes out the same again, with the sizes that the catalogue states', ({ id, summary }) => {
    const [first, second] = sampleFiles(id);
    for (const { name, bytes } of [first, second]) expect(readFileSync(join(root, id, name)).equals(bytes)).toBe(true);
    for (const { diametersMm } of LESIONS[id]) expect(summary).toContain(`${[...new Set(diametersMm)].join(' × ')} mm`);
  });

  it.each(LESIONS['abdomen-ct'])('$name has its diameters, volume and place', ({ centre, diametersMm }) => {
    const { ct } = volumes;
    diametersMm.forEach((diameter, axis) =>
      expect(Math.abs(widthAlong(ct, centre, axis, 80, 1) - diameter)).toBeLessThan(axis === 2 ? 1.25 : 0.8),
    );
    const { frameIndex, row, column } = voxelHolding(ct.stack, centre);
    const around = (index, axis, stepMm) => {
      const reach = Math.ceil(diametersMm[axis] / 2 / stepMm) + 1;
      return range(2 * reach + 1).map((n) => index - reach + n);
    };
    const dark = around(frameIndex, 2, 2.5)
      .flatMap((f) => around(row, 1, 1.125).flatMap((r) => around(column, 0, 1.125).map((c) => [f, r, c])))
      .filter((voxel) => ct.value(...voxel) < 80);
    const volumeMm3 = diametersMm.reduce((product, diameter) => product * diameter, Math.PI / 6);
    // Whole voxels count a small lesion less well.
    expect(Math.abs((dark.length * 1.125 ** 2 * 2.5) / volumeMm3 - 1)).toBeLessThan(diametersMm[0] > 10 ? 0.03 : 0.12);
    for (const axis of range(3)) {
      const mean = dark.reduce((sum, voxel) => sum + centreOf(ct.stack, ...voxel)[axis], 0) / dark.length;
      expect(Math.abs(mean - centre[axis])).toBeLessThan(0.3);
    }
  });

  it('show the tumor at its size, with a bright rim and oedema on the left only', () => {
    const { t1, flair } = volumes;
    const [{ centre, diametersMm }] = LESIONS['brain-mr'];
    diametersMm.forEach((diameter, axis) =>
      expect(Math.abs(widthAlong(t1, centre, axis, 700, -1) - diameter)).toBeLessThan(0.6),
    );
    expect(t1.at(centre)).toBeLessThan(300);
    expect(flair.at([30, -9, 30])).toBeGreaterThan(780);
    expect(flair.at([-30, -9, 30])).toBeLessThan(560);
  });

  it('hold the stated SUV and ADC in their lesions', async () => {
    const pet = scan(join(root, 'pet-ct')).series.find(({ modality }) => modality === 'PT').stacks[0][0];
    const suv = await toSuv(pet).probe(LESIONS['pet-ct'].map(({ centre }) => centre));
    LESIONS['pet-ct'].forEach((lesion, at) => expect(Math.abs(suv[at] / lesion.suv - 1)).toBeLessThan(0.06));
    const [{ centre, adc }] = LESIONS['prostate-mr'];
    expect([volumes.adc.unit, volumes.adc.quantity.value]).toEqual(['um2/s', '113041']);
    expect(Math.abs(volumes.adc.at(centre) - adc)).toBeLessThan(90);
    expect(volumes.adc.at([-centre[0], centre[1], centre[2]])).toBeGreaterThan(1600);
  });

  it('put the organs on their proper sides', () => {
    const places = {
      liver: [[-110, -10, 30], 115],
      spleen: [[105, 40, 40], 125],
      stomach: [[60, -15, 55], 10],
      aorta: [[12, 16, 70], 175],
      lung: [[100, 20, 130], -850],
    };
    for (const [name, [point, hu]] of Object.entries(places))
      expect(Math.abs(volumes.ct.at(point) - hu), name).toBeLessThan(40);
  });

  it.each([
    ['ct', 'abdomen-ct'],
    ['t1', 'brain-mr'],
    ['flair', 'brain-mr'],
  ])('%s is brightest at the marker: right, front and above', (name, id) => {
    const { stack, frames, at } = volumes[name];
    const { centre, diameterMm } = MARKERS[id];
    const level = at(centre) * 0.7 + (name === 'ct' ? 1024 : 0);
    const bright = [];
    frames.forEach((frame, f) => {
      for (let n = 0; n < frame.length; n++) {
        if (frame[n] > level) bright.push(centreOf(stack, f, Math.floor(n / stack.columns), n % stack.columns));
      }
    });
    expect(bright.length).toBeGreaterThan(150);
    expect(Math.max(...bright.map((point) => Math.hypot(...minus(point, centre))))).toBeLessThan(diameterMm / 2);
    const [x, y, z] = minus(centre, centreOf(stack, frames.length >> 1, stack.rows / 2, stack.columns / 2));
    expect(Math.min(-x, -y, z)).toBeGreaterThan(30);
  });

  it
    .skipIf(!hasProgram('dciodvfy'))
    .each([
      'abdomen-ct/ct',
      'brain-mr/t1',
      'brain-mr/flair',
      'brain-mr/plain',
      'brain-mr/t2',
      'pet-ct/pet',
      'prostate-mr/dwi',
      'prostate-mr/dce',
    ])('%s passes dciodvfy', (name) => {
    expect(dciodvfyErrors(join(root, `${name}-020.dcm`))).toEqual([]);
  });
});

describe('demo', () => {
  it('has written every sample', async () => {
    const { series, skipped } = await ask('scan', root);
    expect([new Set(series.map((one) => one.patientId)).size, skipped]).toEqual([CATALOGUE.length, []]);
  });

  it('writes nothing without --force if one of its folders exists', async () => {
    const folder = mkdtempSync(join(root, 'taken-'));
    mkdirSync(join(folder, CATALOGUE.at(-1).id));
    expect(await voxmark('demo', folder)).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('--force'),
    });
    expect(readdirSync(folder)).toHaveLength(1);
  });
});

describe('writeSample', () => {
  const file = (name) => ({ name, bytes: Buffer.from('new') });
  const contents = (folder) => readdirSync(folder).map((name) => `${name}: ${readFileSync(join(folder, name))}`);
  function folderInUse() {
    const parent = mkdtempSync(join(root, 'in-use-'));
    mkdirSync(join(parent, 'study'));
    for (const name of ['a.dcm', 'seg.dcm']) writeFileSync(join(parent, 'study', name), 'old');
    return [parent, join(parent, 'study')];
  }

  it('makes missing parents and leaves nothing beside the study', async () => {
    sampleFiles.mockReturnValueOnce([file('a.dcm')]);
    await writeSample('brain-mr', join(root, 'x/y/study'));
    expect(readdirSync(join(root, 'x/y'), { recursive: true })).toEqual(['study', join('study', 'a.dcm')]);
  });

  it('replaces its own files and keeps the others', async () => {
    const [parent, folder] = folderInUse();
    sampleFiles.mockReturnValueOnce([file('a.dcm'), file('b.dcm')]);
    await writeSample('brain-mr', folder);
    expect(contents(folder)).toEqual(['a.dcm: new', 'b.dcm: new', 'seg.dcm: old']);
    expect(readdirSync(parent)).toEqual(['study']);
  });

  it('changes nothing when it fails part-way', async () => {
    const [parent, folder] = folderInUse();
    for (const target of [folder, join(parent, 'fresh')]) {
      sampleFiles.mockReturnValueOnce([file('a.dcm'), file('no-such-folder/b.dcm')]);
      await expect(writeSample('brain-mr', target)).rejects.toThrow('ENOENT');
    }
    expect(contents(folder)).toEqual(['a.dcm: old', 'seg.dcm: old']);
    expect(readdirSync(parent)).toEqual(['study']);
  });

  it('does not replace a file that has the name of the folder', async () => {
    const [, folder] = folderInUse();
    sampleFiles.mockReturnValueOnce([file('a.dcm')]);
    await expect(writeSample('brain-mr', join(folder, 'seg.dcm'))).rejects.toThrow();
    expect(contents(folder)).toEqual(['a.dcm: old', 'seg.dcm: old']);
  });
});
