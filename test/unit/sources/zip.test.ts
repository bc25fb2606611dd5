import fc from 'fast-check';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { constants, deflateRawSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { inflate } from '../../../electron/services/files/inflate';
import { readVolumeFrame } from '../../../electron/services/images/volume-frame';
import { scanPaths } from '../../../electron/services/scan/scan';
import { groupSeries } from '../../../shared/series/series';
import { check, range, scatter, stackAt } from '../../support/arbitrary';
import { PYTHON } from '../../support/outside';
import { writeSeries } from '../../support/written-series';
import { deflate64, encodeZip } from '../../support/zip';

const root = mkdtempSync(join(tmpdir(), 'voxmark-'));
afterAll(() => rmSync(root, { recursive: true }));

// Large and noisy enough for a scan to inflate only the start of each file.
const STACK = stackAt([0, 2, 4], { rows: 200, columns: 201 });
const slices = writeSeries(join(root, 'plain'), STACK, { value: scatter }).map((path, index) => ({
  name: `study/é/${index}`,
  bytes: readFileSync(path),
}));

let archives = 0;
function scanZip(bytes) {
  const path = join(root, `archive${archives++}`);
  writeFileSync(path, bytes);
  return { path, ...scanPaths([path]) };
}

async function expectAllVoxels(files, valueAt = scatter) {
  const [volume] = groupSeries(files)[0].stacks[0];
  expect(volume.locations).toHaveLength(3);
  for (const frameIndex of range(3)) {
    const { stored } = await readVolumeFrame(volume, frameIndex);
    expect(stored.findIndex((value, at) => value !== valueAt(frameIndex, Math.floor(at / 201), at % 201))).toBe(-1);
    expect(stored).toHaveLength(200 * 201);
  }
}

test.each([
  [0, false],
  [8, false],
  [0, true],
  [8, true],
])('method %i, zip64 %s: every voxel is read in place', async (method, zip64) => {
  const entries = [{ name: 'study/', bytes: Buffer.alloc(0) }, ...slices].map((entry) => ({ ...entry, method }));
  const { files, skipped } = scanZip(encodeZip(entries, { zip64 }));
  expect(skipped).toEqual([]);
  await expectAllVoxels(files);
});

test('Deflate64 is read, with its long lengths and far distances', async () => {
  // The second half of each image repeats the first, more than 32 KiB back.
  const value = (frameIndex, row, column) => scatter(frameIndex, row % 100, column);
  const entries = writeSeries(join(root, 'repeating'), STACK, { value }).map((path, index) => {
    const bytes = readFileSync(path);
    return { name: `${index}`, bytes, method: 9, packed: deflate64(bytes, 100 * 201 * 2) };
  });
  const { files, skipped } = scanZip(encodeZip(entries));
  expect([skipped, entries[0].packed.length < 0.6 * entries[0].bytes.length]).toEqual([[], true]);
  await expectAllVoxels(files, value);
  const cut = scanZip(encodeZip([{ ...entries[0], packed: entries[0].packed.subarray(0, -8) }]));
  await expect(readVolumeFrame(groupSeries(cut.files)[0].stacks[0][0], 0)).rejects.toThrow(/damaged/);
});

const wrapped = (bytes, times, method = 8) =>
  times === 0 ? bytes : wrapped(encodeZip([{ name: 'in/side.zip', bytes, method }]), times - 1, method);

test.each([0, 8])('archives within archives are read, with method %i, up to the limit', async (method) => {
  const parts = slices.map((entry, index) => ({ name: `${index}.zip`, bytes: encodeZip([entry]), method }));
  const { path, files, skipped } = scanZip(wrapped(encodeZip(parts), 2, method));
  expect([skipped, files.map(({ archive }) => archive)]).toEqual([[], [path, path, path]]);
  await expectAllVoxels(files);
  expect(scanZip(wrapped(encodeZip(slices), 4, method)).skipped).toMatchObject([
    { reason: expect.stringMatching(/more than 4 deep/) },
  ]);
});

test('archives within one count together against its limit', () => {
  const claiming = encodeZip([slices[0], { ...slices[1], size: 100 * 2 ** 30 }], { zip64: true });
  const { path, files, skipped } = scanZip(encodeZip(range(3).map((index) => ({ name: `${index}`, bytes: claiming }))));
  expect([files, skipped]).toEqual([[], [{ file: path, reason: expect.stringMatching(/256 GiB/) }]]);
});

test.skipIf(!PYTHON)("an archive from Python's zipfile, in zip64, is read", async () => {
  const script = `import sys, zipfile, pathlib
zipfile.ZIP64_LIMIT = zipfile.ZIP_FILECOUNT_LIMIT = 1
with zipfile.ZipFile(sys.argv[2], "w", zipfile.ZIP_DEFLATED) as archive:
    for path in pathlib.Path(sys.argv[1]).iterdir(): archive.write(path, "a/" + path.name)`;
  spawnSync(PYTHON, ['-c', script, join(root, 'plain'), join(root, 'python.zip')]);
  expect(readFileSync(join(root, 'python.zip')).includes('PK\x06\x06')).toBe(true);
  await expectAllVoxels(scanPaths([join(root, 'python.zip')]).files);
});

test('names cannot leave the archive, and entries that share one are all read', async () => {
  const before = readdirSync(root);
  const names = ['../plain/IM1', '..\\plain\\IM1', '/etc/IM1'];
  const { path, files } = scanZip(encodeZip(slices.map((entry, index) => ({ ...entry, name: names[index] }))));
  expect(files.map((file) => file.path)).toEqual(
    ['__/plain/IM1', '__/plain/IM1 (2)', 'etc/IM1'].map((name) => join(path, name)),
  );
  expect(readdirSync(root)).toHaveLength(before.length + 1);
  await expectAllVoxels(files);
});

test.each([
  [{ flags: 1 }, /password/],
  [{ method: 12 }, /method 12/],
  [{ size: 2 ** 31 }, /limit of 1 GiB/],
  [{ size: 100 }, /damaged/],
  [{ method: 9, packed: Buffer.from('ffffffff', 'hex') }, /damaged/],
])('an entry that cannot be read is named, and the others open: %#', (fault, reason) => {
  const { path, files, skipped } = scanZip(encodeZip([...slices, { ...slices[0], name: 'odd', ...fault }]));
  expect(files).toHaveLength(3);
  expect(skipped).toEqual([{ file: join(path, 'odd'), reason: expect.stringMatching(reason) }]);
});

test.each([0, 8])('changed pixels fail their checksum, with method %i', async (method) => {
  const { files } = scanZip(encodeZip([{ ...slices[0], method, crc: 1 }]));
  await expect(readVolumeFrame(groupSeries(files)[0].stacks[0][0], 0)).rejects.toThrow(/study.*checksum/);
});

test('whole archives are refused with one reason', () => {
  const reasons = (bytes) => scanZip(bytes).skipped.map(({ reason }) => reason);
  const text = { name: 'word/document.xml', bytes: Buffer.from('<xml/>') };
  expect(reasons(encodeZip([text, { ...text, name: 'b' }]))).toEqual(['a zip archive without DICOM files']);
  expect(reasons(encodeZip(slices).subarray(0, -40))).toEqual(['the zip archive is cut short']);
  expect(reasons(encodeZip([{ ...text, size: 2 ** 40 }], { zip64: true }))).toEqual([expect.stringMatching(/256 GiB/)]);
});

test('a damaged archive gives reasons of our own, never a fault of the program', () => {
  const small = writeSeries(join(root, 'small'), stackAt([0, 1], { rows: 2, columns: 2 }));
  const entries = small.map((path, index) => ({ name: `${index}`, bytes: readFileSync(path), method: 8 * index }));
  check(
    [fc.boolean(), fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 0x7f, 0xff)), { minLength: 1, maxLength: 4 })],
    (zip64, hits) => {
      const bytes = encodeZip(entries, { zip64 });
      for (const [place, value] of hits) bytes[bytes.length - 1 - (place % 260)] = value;
      const { files, skipped } = scanZip(bytes);
      expect(files.length + skipped.length).toBeGreaterThan(0);
      for (const { reason } of skipped) expect(reason).toMatch(/^(the|it|its|a zip|not a DICOM) /);
    },
    400,
  );
});

test('a large deflated data set opens, and one past the limit is refused', () => {
  const block = deflateRawSync(Buffer.alloc(2 ** 24, 7), { finishFlush: constants.Z_FULL_FLUSH });
  const stream = (blocks) => Buffer.concat([...Array(blocks).fill(block), deflateRawSync(Buffer.from([9]))]);
  const inflated = inflate(stream(5));
  expect([inflated.length, inflated.at(-2), inflated.at(-1)]).toEqual([5 * 2 ** 24 + 1, 7, 9]);
  expect(() => inflate(stream(500))).toThrow(/limit of 1 GiB/);
});
