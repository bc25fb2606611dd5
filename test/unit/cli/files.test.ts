// The services beneath the commands that touch the disk.
import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync, readFileSync, symlinkSync, truncateSync } from 'node:fs';
import { basename, join } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { writeAtomically } from '../../../electron/services/files/atomic-write';
import { explainFileError } from '../../../electron/services/files/file-errors';
import { readStoredFrame } from '../../../electron/services/images/frames';
import { scanPaths } from '../../../electron/services/scan/scan';
import { encodeAttributes } from '../../../shared/dicom/encode';
import { SOP_CLASSES } from '../../../shared/dicom/sop-classes';
import { DEFLATED_LITTLE_ENDIAN } from '../../../shared/dicom/transfer-syntaxes';
import { encodeDicomFile } from '../../../shared/dicom/write';
import { makeSeries, open, put, scratchFolder, valueAt } from '../formats/support';

const onWindows = process.platform === 'win32';

describe('writeAtomically', () => {
  const [a, b] = [Buffer.from('a'), Buffer.from('b')];

  test('writes chunks in order, and replaces only by force', async () => {
    const path = join(scratchFolder(), 'file');
    await writeAtomically(path, [a, b, a], { durable: true });
    await expect(writeAtomically(path, [b])).rejects.toThrow(`${path}: it exists already`);
    expect(readFileSync(path, 'utf8')).toBe('aba');
    await writeAtomically(path, [b], { force: true });
    expect(readFileSync(path, 'utf8')).toBe('b');
  });

  test('a failure keeps the earlier file and leaves nothing else', async () => {
    const folder = scratchFolder();
    const path = put(folder, 'file', 'earlier');
    function* failing() {
      yield a;
      throw Object.assign(new Error('write'), { code: 'ENOSPC', errno: -28 });
    }
    const error = await writeAtomically(path, failing(), { force: true }).catch((caught) => caught);
    expect(explainFileError(error)).toBe(`${path}: the disk is full`);
    expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['file'], 'earlier']);
  });

  test('a file that appears meanwhile is not replaced', async () => {
    const folder = scratchFolder();
    function* overtaken() {
      put(folder, 'file', 'theirs');
      yield a;
    }
    await expect(writeAtomically(join(folder, 'file'), overtaken())).rejects.toThrow('exists already');
    expect([readdirSync(folder), readFileSync(join(folder, 'file'), 'utf8')]).toEqual([['file'], 'theirs']);
  });
});

describe('scanPaths', () => {
  const series = makeSeries();
  const reasons = ({ skipped }: ReturnType<typeof scanPaths>) =>
    skipped.map(({ file, reason }) => [basename(file), reason]);

  test('reads each file once and in order, and passes over unfinished saves', () => {
    const folder = scratchFolder();
    series.writeTo(join(folder, 'a/b'));
    series.writeTo(join(folder, '.voxmark-partial-1'));
    put(folder, 'cut', series.files[0]!.subarray(0, -2));
    put(folder, 'study.zip', 'PK\x03\x04');
    const progress: number[][] = [];
    const scan = scanPaths([folder, join(folder, 'a')], (...counts) => progress.push(counts));
    expect(scan.files.map((file) => basename(file.path))).toEqual([0, 1, 2, 3, 4].map((at) => `1.2.3.10-${at}`));
    expect(reasons(scan)).toEqual([
      ['cut', 'the pixel data is cut short: 964 of 966 bytes'],
      ['study.zip', 'the zip archive is cut short'],
    ]);
    expect(progress.at(-1)).toEqual([7, 7]);
  });

  test.skipIf(onWindows)('survives loops, dead links and pipes', () => {
    const folder = series.writeTo(scratchFolder());
    symlinkSync(folder, join(folder, 'loop'));
    symlinkSync('self', join(folder, 'self'));
    symlinkSync('nowhere', join(folder, 'dead'));
    spawnSync('mkfifo', [join(folder, 'pipe')]);
    const scan = scanPaths([join(folder, 'pipe'), folder]);
    expect(scan.files).toHaveLength(5);
    expect(reasons(scan)).toEqual([
      ['pipe', 'not a regular file'],
      ['dead', 'no such file or folder'],
      ['self', 'its links form a loop'],
    ]);
  });

  test.skipIf(onWindows || process.getuid?.() === 0)('lists a folder that it may not read', () => {
    const folder = series.writeTo(scratchFolder());
    mkdirSync(join(folder, 'locked'), { mode: 0 });
    const scan = scanPaths([folder]);
    chmodSync(join(folder, 'locked'), 0o700);
    expect([scan.files.length, reasons(scan)]).toEqual([5, [['locked', 'permission is denied']]]);
  });

  test('a DICOMDIR stands for the files that it lists, in whatever case the disc shows them', () => {
    const folder = series.writeTo(scratchFolder());
    mkdirSync(join(folder, 'dicom'));
    put(folder, 'dicom/im1;1', series.files[0]!);
    const listed = [['DICOM', 'IM1'], ['GONE'], ['..', 'IM1']].map((parts) => ({ ReferencedFileID: parts }));
    const path = put(
      folder,
      'DICOMDIR',
      encodeDicomFile({ SOPClassUID: SOP_CLASSES.directory, DirectoryRecordSequence: listed }),
    );
    const scan = scanPaths([path]);
    expect(scan.files.map((file) => basename(file.path))).toEqual(['im1;1']);
    expect(reasons(scan)).toEqual([
      ['GONE', 'the DICOMDIR lists it, but it is not there'],
      ['DICOMDIR', 'it lists a file outside its own folder'],
    ]);
  });
});

describe('readStoredFrame', () => {
  const [bytes] = makeSeries({ multiFrame: true }).files;
  const layoutOf = (path: string) => scanPaths([path]).files[0]!.image!.layout;

  test('reads one frame of a deflated file, into memory of its own', async () => {
    const dataOffset = 144 + open(bytes!).meta.number('FileMetaInformationGroupLength')!;
    const meta = encodeAttributes({ TransferSyntaxUID: DEFLATED_LITTLE_ENDIAN });
    const path = put(scratchFolder(), 'a', bytes!.subarray(0, 132), meta, deflateRawSync(bytes!.subarray(dataOffset)));
    (await readStoredFrame(path, layoutOf(path), 1)).fill(0);
    expect((await readStoredFrame(path, layoutOf(path), 1))[24]).toBe(valueAt(3, 1, 1));
  });

  test('refuses a file that was cut or rewritten after the scan', async () => {
    const folder = scratchFolder();
    const path = put(folder, 'a', bytes!);
    const layout = layoutOf(path);
    truncateSync(path, bytes!.length - 2);
    await expect(readStoredFrame(path, layout, 4)).rejects.toThrow(`${path}: the pixel data is cut short`);
    put(folder, 'a', makeSeries({ multiFrame: true, attributes: () => ({ PatientID: 'Anonymous' }) }).files[0]!);
    await expect(readStoredFrame(path, layout, 0)).rejects.toThrow('has changed');
  });
});
