import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { validateFile } from '../../electron/services/instances/validate';
import { CORPUS, dciodvfyErrors, hasCorpus, hasProgram, PYTHON } from '../support/outside';
import { reportMeta } from '../support/report-meta';
import { ask, voxmark } from '../unit/cli/support';
import { makeSeries, put, scratchFolder, segBytes, SHAPE } from '../unit/formats/support';
import { dsrdump, python } from './support';

const SEG_UID = '1.2.3.50.1';

function begin() {
  const [series, folder] = [makeSeries(), scratchFolder()];
  const sources = [series.writeTo(join(folder, 'source')), put(folder, 'seg.dcm', segBytes(series, [SHAPE]))];
  const out = join(folder, 'sr.dcm');
  const write = (meta, ...more) => {
    const path = put(folder, 'meta.json', Buffer.isBuffer(meta) ? meta : JSON.stringify(meta));
    return voxmark('sr', 'write', '--meta', path, '--source', ...sources, ...more, '-o', out, '--force');
  };
  return { folder, out, write };
}

function expectSound(path) {
  expect(validateFile(path).errors).toEqual([]);
  if (hasProgram('dciodvfy')) expect(dciodvfyErrors(path)).toEqual([]);
  if (hasProgram('dsrdump')) expect(dsrdump(path)).toEqual({ status: 0, complaints: [] });
}

test('a report from metadata is valid and reads back as JSON, text and CSV', async () => {
  const { folder, out, write } = begin();
  const asWindowsSavesIt = Buffer.from(
    `\ufeff${JSON.stringify(reportMeta(SEG_UID), null, 2).replaceAll('\n', '\r\n')}`,
    'utf16le',
  );
  expect(await write(asWindowsSavesIt)).toMatchObject({ status: 0, stderr: '' });
  expectSound(out);
  expect(await ask('sr', 'read', out, '--csv', join(folder, 'values.csv'))).toMatchObject({
    state: 'verified',
    observers: [{ kind: 'person', name: 'Reader^Ünal' }],
    groups: [
      {
        trackingId: 'S1',
        finding: { scheme: 'SRT', value: 'M-03000' },
        laterality: { meaning: 'Left' },
        timePoint: { label: 'Baseline' },
        segment: { sopInstanceUid: SEG_UID, segmentNumber: 1 },
        measurements: [{ code: '118565006', scheme: 'SCT', value: 1250.5, unit: 'mm3' }, { value: null }],
      },
      { trackingId: '=1+1 <b>', evaluations: [{ value: 'Sharp' }] },
    ],
  });
  const rows = readFileSync(join(folder, 'values.csv'), 'utf8').split('\r\n');
  expect(rows[1]).toMatch(/^1,S1,[\d.]+,Mass,Kidney,Left,Baseline,118565006,SCT,Volume,,,1250.5,mm3,$/);
  expect(rows[3]).toMatch(/^2,'=1\+1 <b>,.*Margin,,,Sharp/);
  expect((await voxmark('sr', 'read', out)).stdout).toMatch(/S1: Mass, Kidney, Left\n +Volume +1250.5 mm³/);
  expect((await voxmark('sr', 'read', out, '--tree')).stdout).toContain('Volume: Not a number');
});

test.each([
  [
    'Measurements[0] names the SEG 1.2.9, which is not among',
    (meta) => (meta.Measurements[0].segmentationSOPInstanceUID = '1.2.9'),
  ],
  ['Measurements[0] names segment 4', (meta) => (meta.Measurements[0].ReferencedSegment = 4)],
  [
    'measurementItems[0].value should be a number',
    (meta) => (meta.Measurements[0].measurementItems[0].value = '1,250'),
  ],
  ['Measurements[1] has no TrackingIdentifier', (meta) => delete meta.Measurements[1].TrackingIdentifier],
  ['imageLibrary names "gone.dcm"', (meta) => (meta.imageLibrary = ['gone.dcm'])],
  ['needs the CompletionFlag COMPLETE', (meta) => (meta.CompletionFlag = 'partial')],
  ['needs a PersonObserverName', (meta) => delete meta.observerContext],
])('refused, with nothing written: %s', async (cause, spoil) => {
  const { out, write } = begin();
  const meta = reportMeta(SEG_UID);
  spoil(meta);
  const { status, stderr } = await write(meta);
  expect([status, existsSync(out)]).toEqual([1, false]);
  expect(stderr).toContain('meta.json: ');
  expect(stderr).toContain(cause);
});

test("a misspelt key is pointed out, and another patient's image is refused", async () => {
  const { folder, write } = begin();
  expect((await write(reportMeta(SEG_UID, { timePiont: '2' }))).stderr).toContain('timePiont is not a key');
  const other = makeSeries({ uid: '1.2.3.20', attributes: () => ({ PatientID: 'other' }) });
  const path = put(folder, 'other.dcm', other.files[0]);
  expect((await write(reportMeta(SEG_UID, { imageLibrary: ['OTHER.DCM'] }), path)).stderr).toContain(
    'of another patient',
  );
});

test.skipIf(!hasCorpus).each([
  ['ct-liver-example', 'series/ct-3slice', 'seg/liver.dcm'],
  ['example', 'other/rwvm.dcm', 'seg/pet-tumour.dcm'],
  ['qualitative', 'other/rwvm.dcm', 'seg/pet-tumour.dcm'],
])("dcmqi's sr-tid1500-%s converts, with every code, text and number", async (name, ...sources) => {
  const [meta, out] = [join(CORPUS, `dcmqi/sr-tid1500-${name}.json`), join(scratchFolder(), 'sr.dcm')];
  const paths = sources.map((source) => join(CORPUS, source));
  await ask('sr', 'write', '--meta', meta, '--source', ...paths, '--skip-missing', '-o', out);
  expectSound(out);
  if (!PYTHON) return;
  const lacking = python(
    `
import pydicom
held = {str(e.value).removesuffix("^") for e in pydicom.dcmread(args[1]).iterall() if e.VR != "SQ"}
def leaves(value):
    if isinstance(value, dict): value = [v for k, v in value.items() if k not in ("@schema", "compositeContext", "imageLibrary", "ObserverType")]
    return [leaf for item in value for leaf in leaves(item)] if isinstance(value, list) else [str(value)]
result = [leaf for leaf in leaves(json.load(open(args[0]))) if leaf not in held]`,
    meta,
    out,
  );
  expect(lacking).toEqual([]);
});

test.skipIf(!hasCorpus)('another kind of SR is read as a tree, and makes no table', async () => {
  const path = join(CORPUS, 'other/test-SR.dcm');
  expect(await ask('sr', 'read', path)).toMatchObject({
    isMeasurementReport: false,
    groups: [],
    tree: { name: 'Diagnosis' },
  });
  expect((await voxmark('sr', 'read', path, '--csv', join(scratchFolder(), 'a.csv'))).stderr).toContain(
    'not a measurement report',
  );
  expect((await voxmark('sr', 'read', join(CORPUS, 'seg/liver.dcm'))).stderr).toContain(
    'not a DICOM Structured Report',
  );
});
