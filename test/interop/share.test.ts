// VOXMARK_WHOLE_CORPUS=1 takes every file of the corpus instead of one from each series.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { DataSet, exportStudies, openImage, readDataSet, scan, writeDataSet } from '../../electron/library';
import { scanPaths } from '../../electron/services/scan/scan';
import { traitsOf } from '../../shared/layout/traits';
import { groupSeries } from '../../shared/series/series';
import { CORPUS, dciodvfyErrors, hasCorpus, hasProgram, PYTHON, ROOT } from '../support/outside';
import { ask } from '../unit/cli/support';

const IS_WHOLE = process.env.VOXMARK_WHOLE_CORPUS === '1';
const root = mkdtempSync(join(tmpdir(), 'voxmark-'));
const at = (name) => join(root, name);
afterAll(() => rmSync(root, { recursive: true }));

const check = (folder, sources = []) =>
  JSON.parse(
    execFileSync(PYTHON, [join(ROOT, 'test/interop/share_checks.py'), folder, ...sources], {
      encoding: 'utf8',
      maxBuffer: 2 ** 26,
    }),
  );
const KEEPING = { shiftDates: true, keepCharacteristics: true, keepScannerValues: true, leaveOut: 'none' };

describe.skipIf(!hasCorpus || !PYTHON)('the corpus', () => {
  let sources, plain, basic;
  beforeAll(async () => {
    const series = groupSeries(scanPaths([CORPUS]).files);
    const files = series.flatMap(({ instances }) => (IS_WHOLE ? instances : instances.slice(0, 1)));
    const chosen = files.filter(
      ({ path }) => !path.includes('damaged') && (IS_WHOLE || readFileSync(path).length < 300_000),
    );
    sources = chosen.map(({ path }) => path);
    const studyUids = [...new Set(chosen.map(({ study }) => study.uid))];
    for (const [name, deidentify] of [['plain'], ['basic', { leaveOut: 'none' }], ['keeping', KEEPING]]) {
      const { leftOut, fileCount } = await exportStudies(sources, at(name), { studyUids, deidentify });
      expect([leftOut, fileCount]).toEqual([[], sources.length]);
    }
    [plain, basic] = ['plain', 'basic'].map((name) => check(at(name), sources));
  }, 600_000);

  test('pydicom finds every file by the DICOMDIR, with its pixels as they were', () => {
    expect(plain.files.map(({ isListed }) => isListed)).toEqual(sources.map(() => true));
    expect(basic.files.map(({ isListed }) => isListed)).toEqual(sources.map(() => true));
    const known = new Set(plain.sourcePixels);
    // Big-endian pixels are turned, so their bytes differ.
    const turned = sources.filter((path) => readFileSync(path).subarray(0, 500).includes('1.2.840.10008.1.2.2\0'));
    expect(plain.files.filter(({ pixels }) => !known.has(pixels)).length).toBeLessThanOrEqual(turned.length);
  });

  test('pixels decode the same where comments or spare bytes were taken out', async () => {
    const changed = basic.files.filter(({ pixels }, index) => pixels !== plain.files[index].pixels);
    expect(changed.length).toBeGreaterThan(2);
    for (const { path } of changed) {
      const [before, after] = await Promise.all(
        [path.replace('basic', 'plain'), path].map((one) => openImage(one).readFrame(0)),
      );
      expect(Buffer.from(after.samples.buffer).equals(Buffer.from(before.samples.buffer)), path).toBe(true);
    }
  });

  test('no name, ID, date or UID is anywhere in the bytes, though the search finds them in a plain export', () => {
    console.log(`${basic.identifiers} identifying values of ${sources.length} files`);
    expect(plain.leaks.length).toBeGreaterThan(0.9 * plain.identifiers);
    expect(basic.leaks).toEqual([]);
    // Only a mosaic keeps anything private.
    expect(basic.files.flatMap((file) => file.private).filter((tag) => !/^\(00[12]9/.test(tag))).toEqual([]);
    expect(
      basic.files.filter(
        (file) =>
          (file.private.length > 0 && !file.methods.includes('113111')) ||
          file.preamble ||
          file.methods[0] !== '113100',
      ),
    ).toEqual([]);
  });

  test.skipIf(!hasProgram('dciodvfy') || !hasProgram('dcmdump'))(
    'dciodvfy and DCMTK find no new fault',
    async () => {
      for (const name of ['plain', 'basic']) {
        // One source has UIDs under a root that does not exist.
        expect(dciodvfyErrors(at(`${name}/DICOMDIR`)).filter((line) => !line.includes('"999.999.'))).toEqual([]);
        const { status, stderr } = spawnSync('dcmdump', [at(`${name}/DICOMDIR`)], {
          encoding: 'utf8',
          maxBuffer: 2 ** 26,
        });
        expect([status, stderr]).toEqual([0, '']);
      }
      const kinds = new Map(basic.files.map(({ path, modality }) => [IS_WHOLE ? join(path, '..') : modality, path]));
      // dciodvfy aborts on 32-bit integers, as a dose has them, so it is given such a file without its pixels.
      const withoutPixels = new Map();
      for (const path of [...kinds.values()].flatMap((one) =>
        ['basic', 'plain', ...(IS_WHOLE ? ['keeping'] : [])].map((name) => one.replace('basic', name)),
      )) {
        const data = readDataSet(path);
        if (data.number('BitsAllocated') !== 32 || !data.has('PixelData')) continue;
        data.delete('PixelData');
        withoutPixels.set(path, at(`no-pixels-${withoutPixels.size}.dcm`));
        await writeDataSet(withoutPixels.get(path), data);
      }
      const errorsOf = (path) =>
        dciodvfyErrors(withoutPixels.get(path) ?? path).map((line) =>
          line.replace(/<[\d.]+>|[\d.]{12,}|(?<=UID )[\d.]+$/g, ''),
        );
      const added = [...kinds.values()].flatMap((path) => {
        const before = errorsOf(path.replace('basic', 'plain'));
        const after = (IS_WHOLE ? [path, path.replace('basic', 'keeping')] : [path]).flatMap(errorsOf);
        return after.filter((line) => !before.includes(line)).map((line) => `${path}: ${line}`);
      });
      expect(added).toEqual([]);
    },
    600_000,
  );

  test('with the options, Voxmark finds the same stacks, channels and SUV', async () => {
    const seen = async (folder) => {
      const all = [];
      for (const { modality, stacks, files } of scan(folder).series) {
        const volume = stacks[0]?.[0];
        const point =
          volume &&
          volume.pointAt({ frameIndex: 0, row: volume.geometry.rows >> 1, column: volume.geometry.columns >> 1 });
        const suv =
          modality === 'PT' && (await ask('probe', join(files[0], '..'), '--suv', `--at=${point}`).catch(() => 'none'));
        all.push({
          suv: suv.values ?? suv,
          stacks: stacks
            .map((channels) => JSON.stringify(channels.map(({ label, geometry }) => [label, geometry])))
            .sort(),
        });
      }
      return all;
    };
    const before = await seen(at('plain'));
    expect(before.filter(({ suv }) => suv[0] > 0).length).toBeGreaterThan(3);
    expect(await seen(at('keeping'))).toEqual(before);
  }, 600_000);
});

test.skipIf(!hasCorpus)('series are named by what they are, and are recognised again', async () => {
  const paths = ['ct-3slice', 'pet-legs', 'mr-brain-t1', 'mr-dti-ge'].map((name) => join(CORPUS, 'series', name));
  await exportStudies(paths, at('named'), { deidentify: KEEPING });
  const all = (folders) => groupSeries(scanPaths(folders).files);
  const roles = (folders) =>
    all(folders).map(({ stacks }) => traitsOf(stacks[0]).map(({ role, isCorrected }) => [role, isCorrected]));
  expect(roles([at('named')])).toEqual(roles(paths));
  expect(all([at('named')]).map(({ description }) => description)).toEqual([
    'CT axial',
    'PET axial',
    'T1 axial',
    'Diffusion axial',
  ]);
});

test.skipIf(!hasCorpus)('a mosaic and diffusion images keep their slices and b-values', async () => {
  const paths = ['mr-mosaic-siemens', 'mr-dti-ge'].map((name) => join(CORPUS, 'series', name));
  const seen = (...folders) =>
    scan(...folders).series.map(({ stacks }) =>
      stacks.flat().map(({ label, geometry, warnings }) => [label, geometry, warnings]),
    );
  for (const [index, path] of paths.entries()) {
    await exportStudies(path, at(`mr${index}.zip`), { deidentify: index === 0 ? {} : KEEPING });
    expect(seen(at(`mr${index}.zip`))).toEqual(seen(path));
  }
});

test.skipIf(!PYTHON)('SUV is the same with dates and characteristics, and otherwise the same or refused', async () => {
  mkdirSync(at('pet'));
  const cases = JSON.parse(
    execFileSync(PYTHON, ['-B', join(import.meta.dirname, 'pet_cases.py'), at('pet')], { encoding: 'utf8' }),
  );
  const both = { shiftDates: true, keepCharacteristics: true };
  const wrong = [];
  for (const [index, deidentify] of [
    both,
    { keepCharacteristics: true },
    ...(IS_WHOLE ? [{ shiftDates: true }, {}] : []),
  ].entries()) {
    for (const name of cases.good) {
      const { path } = await exportStudies(at(`pet/${name}`), at(`${name} ${index}.zip`), { deidentify });
      const { values } = await ask('probe', path, '--suv', '--at', '0,0,0').catch(() => ({}));
      if (values ? Math.abs(values[0] - cases.suv[0]) > 1e-4 : deidentify === both)
        wrong.push([name, deidentify, values]);
    }
  }
  expect(wrong).toEqual([]);
});

test.skipIf(!hasProgram('dcmpsmk') || !hasCorpus || !PYTHON)(
  'a presentation state keeps its image and its drawings',
  async () => {
    const image = join(CORPUS, 'images/CT_small.dcm');
    execFileSync('dcmpsmk', [image, at('state.dcm')]);
    const state = readDataSet(at('state.dcm'));
    state.addItem('GraphicLayerSequence').set('GraphicLayer', 'A').set('GraphicLayerOrder', 1);
    const note = {
      AnchorPointAnnotationUnits: 'PIXEL',
      AnchorPoint: [4, 5],
      AnchorPointVisibility: 'Y',
      UnformattedTextValue: 'Okafor',
    };
    state.addItem('GraphicAnnotationSequence').set('GraphicLayer', 'A').set('TextObjectSequence', new DataSet(note));
    await writeDataSet(at('noted.dcm'), state);
    await exportStudies([image, at('noted.dcm')], at('state'), { deidentify: {} });
    const [ct, pr] = check(at('state')).files;
    const after = readDataSet(pr.path);
    const text = after.item('GraphicAnnotationSequence').item('TextObjectSequence');
    expect([pr.methods, text.text('UnformattedTextValue'), text.numbers('AnchorPoint')]).toEqual([
      ['113100', '113103', '113104'],
      'Removed',
      [4, 5],
    ]);
    expect(
      after.item('ReferencedSeriesSequence').item('ReferencedImageSequence').text('ReferencedSOPInstanceUID'),
    ).toBe(ct.uid);
    if (!hasProgram('dciodvfy')) return;
    expect([dciodvfyErrors(at('state/DICOMDIR')), dciodvfyErrors(pr.path)]).toEqual([
      [],
      dciodvfyErrors(at('noted.dcm')),
    ]);
  },
);
