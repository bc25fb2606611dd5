import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as library from '../../../electron/library';
import { writeSeries } from '../../support/written-series';
import { scratchFolder } from './support';

const at = scratchFolder();
const [file] = writeSeries(at('ct'), {
  ...{ rows: 2, columns: 3, across: [1, 0, 0], down: [0, 1, 0], rowSpacingMm: 1, columnSpacingMm: 1 },
  positions: [0, 2].map((z) => [0, 0, z]),
});
const volume = library.openVolume(at('ct'));
const out = at('refused');
const segment = (description = {}) =>
  library.makeSegment(volume, { label: 'A', ...description }, () => [1, 0, 0, 0, 0, 0]);
const quantity = { value: '113041', scheme: 'DCM', meaning: 'ADC' };
const map = (description) =>
  library.writeMap(out, volume, [new Float32Array(6), new Float32Array(6)], {
    quantity,
    unit: { value: '1', scheme: 'UCUM', meaning: 'no units' },
    ...description,
  });

test.each(['labelmap', 'Fractional', 'binary'])('writeSeg writes a valid file for the type %s', async (type) => {
  await library.writeSeg(at(`${type}.dcm`), volume, [await segment({ color: undefined })], { type });
  expect(library.readDataSet(at(`${type}.dcm`)).text('SegmentationType')).toBe(type.toUpperCase());
  expect(library.validate(at(`${type}.dcm`)).errors).toEqual([]);
});

test.each([
  ['"type" cannot be "mask"', async () => library.writeSeg(out, volume, [await segment()], { type: 'mask' })],
  ['"force" cannot be "no"', async () => library.writeSeg(out, volume, [await segment()], { force: 'no' })],
  ['there is no "deidentfy", only', () => library.exportStudies(at('ct'), out, { deidentfy: {} })],
  ['no "deidentify.shiftdates"', () => library.exportStudies(at('ct'), out, { deidentify: { shiftdates: true } })],
  ['"studyUids" cannot be "1.2"', () => library.exportStudies(at('ct'), out, { studyUids: '1.2' })],
  ['"url" is missing', () => library.sendStudies(at('ct'), { user: 'a' })],
  ['there is no "weight", only kind, weightKg', () => library.toSuv(volume, { weight: 80 })],
  ['"algorithmType" cannot be "AI"', () => segment({ algorithmType: 'AI' })],
  ['"color.0" cannot be 300', () => segment({ color: [300, 0, 0] })],
  ['"type" cannot be "Liver"', () => segment({ type: 'Liver' })],
  ['"laterality" cannot be "left"', () => map({ laterality: 'left' })],
  ['"rescale.slope" cannot be 0', () => map({ rescale: { slope: 0, intercept: 0 } })],
  ['"unit.scheme" cannot be "DCM"', () => map({ unit: quantity })],
  ['"purpose" cannot be "organ"', () => library.findCodes('liver', { purpose: 'organ' })],
  ['"threshold" cannot be "0.5"', () => library.readSeg(out, volume, { threshold: '0.5' })],
  ['there is no "seriesUID"', () => library.openVolume(at('ct'), { seriesUID: '1.2' })],
  ['there is no "syntax"', () => library.writeDataSet(out, library.readDataSet(file), { syntax: 'implicit' })],
  ['there is no VR "XX"', () => new library.DataSet().set(0x00411001, 1, { vr: 'XX' })],
])('%s', async (message, call) => {
  const error = await (async () => call())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(library.InputError);
  expect(error.message).toContain(message);
  expect(existsSync(out)).toBe(false);
});
