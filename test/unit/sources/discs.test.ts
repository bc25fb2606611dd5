import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { rescanPaths, scanPaths } from '../../../electron/services/scan/scan';
import { range, stackAt } from '../../support/arbitrary';
import { encodeFile } from '../../support/hand-encoded';
import { slices, valueIn, writeAll } from '../../support/their-files';
import { writeSeries } from '../../support/written-series';
import { encodeZip } from '../../support/zip';
import { ask } from '../cli/support';
import { put, scratchFolder } from '../formats/support';

/** The slices lie in DICOM/IM0 and on. */
function writeDisc() {
  const root = scratchFolder();
  const records = range(3).map((n) => [
    [0x00041500, 'CS', ['DICOM', `IM${n}`]],
    [0x00041511, 'UI', `2.25.3${n}`],
  ]);
  const images = writeAll(join(root, 'DICOM'), slices(3));
  return { root, images, directory: put(root, 'DICOMDIR', encodeFile([[0x00041220, 'SQ', records]])) };
}

async function scan(path) {
  const { series, skipped } = await ask('scan', path);
  return [series.map(({ instances }) => instances), skipped.map(({ file, reason }) => `${basename(file)}: ${reason}`)];
}

describe('a DICOMDIR', () => {
  test.each(['IM#.dcm', 'im#.DCM', 'IM#.ima', 'IM#.dcm;1'])('finds files that are now called %s', async (pattern) => {
    const { root, images, directory } = writeDisc();
    const names = range(3).map((n) => pattern.replace('#', n));
    names.forEach((name, n) => renameSync(join(images, `IM${n}`), join(images, name)));
    put(images, 'IM0.xml', '<notes/>');
    expect(await scan(directory)).toEqual([[3], []]);
    expect(await scan(root)).toEqual([[3], ['IM0.xml: not a DICOM file']]);

    const entries = ['DICOMDIR', ...names.map((name) => `DICOM/${name}`)].map((name) => ({
      name: `cd/${name}`,
      bytes: readFileSync(join(root, name)),
    }));
    const zip = put(scratchFolder(), 'disc.zip', encodeZip(entries));
    expect([await scan(zip), await scan(join(zip, 'cd/DICOMDIR'))]).toEqual([
      [[3], []],
      [[3], []],
    ]);
  });

  test('names the files that the disc lacks, however the disc is opened', async () => {
    const { root, images, directory } = writeDisc();
    rmSync(join(images, 'IM1'));
    const entries = ['DICOMDIR', 'DICOM/IM0', 'DICOM/IM2'].map((name) => ({
      name,
      bytes: readFileSync(join(root, name)),
    }));
    for (const path of [root, directory, put(scratchFolder(), 'disc.zip', encodeZip(entries))])
      expect(await scan(path)).toEqual([[2], ['IM1: the DICOMDIR lists it, but it is not there']]);
  });

  test('does not miss a file that was renamed, at a later scan either', () => {
    const { root, images } = writeDisc();
    renameSync(join(images, 'IM1'), join(root, 'slice 2.dcm'));
    const { files, skipped } = scanPaths([root]);
    const again = rescanPaths([root], new Map(files.map(({ path, stamp }) => [path, stamp])), undefined, files);
    expect([skipped, again.skipped, again.unchanged.length]).toEqual([[], [], 3]);
  });
});

describe('zeros', () => {
  test('that fill a file are a lost slice among images, and a stray file elsewhere', () => {
    const { root, images } = writeDisc();
    for (const path of [join(images, 'IM1'), join(root, 'padding.bin')]) writeFileSync(path, Buffer.alloc(100_000));
    put(images, 'disc.iso', Buffer.alloc(100_000), 'CD001');
    expect(scanPaths([root]).skipped.map(({ file, foreign }) => [basename(file), foreign])).toEqual([
      ['IM1', undefined],
      ['disc.iso', true],
      ['padding.bin', true],
    ]);
  });

  const withBlank = (blank, value = valueIn) =>
    writeAll(
      scratchFolder(),
      slices(5, undefined, (n, ...pixel) => (n === blank ? 0 : value(n, ...pixel))),
    );

  test('that fill the pixels of a slice are listed, and it keeps its place', async () => {
    const folder = withBlank(2);
    expect(await scan(folder)).toEqual([[5], [expect.stringMatching(/^IM2: its pixels are all zero/)]]);
    const { warnings } = await ask('convert', folder, '-o', join(scratchFolder(), 'a.nrrd'));
    expect(warnings).toEqual([expect.stringContaining('only zeros')]);
  });

  test('are found among slices with a blank margin', async () => {
    const folder = scratchFolder();
    const stack = { ...stackAt([0, 2, 4, 6, 8]), rows: 128, columns: 128 };
    writeSeries(folder, stack, { value: (n, row) => Number(n !== 2 && row > 40 && row < 90) });
    expect(await scan(folder)).toEqual([[5], [expect.stringMatching(/^IM3: its pixels are all zero/)]]);
  });

  test('are no damage at the end of a volume, or in a mask', async () => {
    expect([await scan(withBlank(4)), await scan(withBlank(2, (n) => Number(n % 4 === 0)))]).toEqual([
      [[5], []],
      [[5], []],
    ]);
  });
});

test('a compressed file that ends within its first fragment is listed by a scan', async () => {
  const [elements] = slices(1, () => [[0x7fe00010, 'OB', undefined]]);
  const pixels = Buffer.from('e07f10004f420000ffffffff' + 'feff00e000000000' + 'feff00e000100000' + 'ffd8ffc3', 'hex');
  const path = put(scratchFolder(), 'cut', encodeFile(elements, { uid: '1.2.840.10008.1.2.4.70' }), pixels);
  expect(await scan(path)).toEqual([[1], ['cut: the pixel data is cut short']]);
});
