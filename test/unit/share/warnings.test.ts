import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportStudies } from '../../../electron/library';
import { EditableDataSet as DataSet } from '../../../shared/dicom/model/data-set';
import { CONCEPTS } from '../../../shared/formats/sr/concepts';
import { readReportTree } from '../../../shared/formats/sr/read';
import { CODED_WARNING, OUTDATED_WITHOUT_CODE, warningsIn } from '../../../shared/formats/sr/warnings';
import { CATALOGUE } from '../../../shared/messages/catalogue';
import { distinctMessages, message, word } from '../../../shared/messages/message';
import { reportBytes } from '../formats/reports';
import { described, makeSeries, open, put, scratchFolder } from '../formats/support';
import { code, item, run } from './support';

const SECRET = 'Okafor';
const WEIGHT = '83.25 kg';
const EVERYTHING = { keepDescriptions: true, keepCharacteristics: true, shiftDates: true };

/** A message of the code, with the secret wherever text can stand. */
function planted(name, patientValue = SECRET) {
  const inner = message('series.name', { modality: SECRET, description: SECRET });
  const valueOf = ({ kind, values }) =>
    ({ number: 2, oneOf: values?.[0], identifying: SECRET, patientValue, message: inner, messages: [inner] })[kind];
  const parameters = Object.entries(CATALOGUE[name].parameters);
  return message(name, Object.fromEntries(parameters.map(([key, parameter]) => [key, valueOf(parameter)])));
}

const groupIn = (bytes) => {
  const { report, groupNodes } = readReportTree(open(bytes));
  return { sentences: report.groups[0].comments, warnings: warningsIn(groupNodes[0]) };
};

async function exported(warnings, deidentify) {
  const [series, folder] = [makeSeries(), scratchFolder()];
  const seg = { sopInstanceUid: '1.2.3.50.1', seriesUid: '1.2.3.50', segmentNumber: 1 };
  const segment = { description: described('Mass'), numbers: { voxels: 1, warnings }, seg, ...series };
  const report = reportBytes(series, { segments: [segment] });
  expect(groupIn(report).warnings).toEqual(distinctMessages(warnings));
  const out = join(folder, 'out');
  await exportStudies(put(folder, 'sr.dcm', report), out, { deidentify });
  const [file] = readdirSync(out, { recursive: true, withFileTypes: true }).filter(
    (entry) => entry.isFile() && entry.name !== 'DICOMDIR',
  );
  const bytes = readFileSync(join(file.parentPath, file.name));
  return { text: bytes.toString('latin1'), ...groupIn(bytes) };
}

test.each([{}, EVERYTHING])('no identifying parameter of any code survives an export with %j', async (options) => {
  const all = Object.keys(CATALOGUE).map((name) => planted(name));
  expect(all.filter((one) => word(one).includes(SECRET)).length).toBeGreaterThan(80);
  const { text, sentences, warnings } = await exported(all, options);
  expect(text).not.toContain(SECRET);
  expect([warnings.length, sentences]).toEqual([all.length, warnings.map(word)]);
  expect(sentences.filter((sentence) => /undefined|NaN\b(?!\))/.test(sentence))).toEqual([]);
  const withoutText = all.filter((one) => !JSON.stringify(one).includes(SECRET));
  expect(warnings).toEqual(expect.arrayContaining(withoutText));
});

test("a patient's values leave only with the characteristics and shifted dates", async () => {
  const injected = message('suv.entered', { entry: 'injected', entered: '2024-03-05 09:30:00', stated: 'none' });
  const all = [...Object.keys(CATALOGUE).map((name) => planted(name, WEIGHT)), injected];
  for (const options of [{}, { keepCharacteristics: true }, { shiftDates: true }])
    expect((await exported(all, options)).text).not.toMatch(/83\.25|09:30|is "other"/);
  const { text, sentences } = await exported(all, EVERYTHING);
  expect(sentences).toContain(`Weight for SUV was entered by the user: ${WEIGHT}. The files state ${WEIGHT}.`);
  expect(sentences.at(-1)).toMatch(/\d{4}-\d\d-\d\d 09:30:00/);
  expect(text).not.toContain('2024-03-05');
});

test('what is left of a warning still says what bears on the numbers', async () => {
  const series = (modality) => message('series.name', { modality, description: SECRET });
  const drawn = message('segment.drawnElsewhere', { drawnOn: series('CT'), measuredOn: series('PT') });
  const { sentences } = await exported(
    [
      message('segment.copied', { modality: 'PT', description: SECRET }),
      message('series.about', { series: series('PT'), message: drawn }),
      message('segment.loss', { label: SECRET, loss: message('segment.voxelsOutside', { outside: 3, total: 9 }) }),
      message('model.lossy', { input: SECRET }),
    ],
    {},
  );
  expect(sentences).toEqual([
    "Copied from PT, and resampled to this series' voxels.",
    'PT: Drawn on CT. These numbers come from the voxels of PT that it covers.',
    'The segment has 3 of its 9 voxels outside the images; they were left out.',
    'An input has had lossy compression.',
  ]);
});

test('a sentence without a code, or with one that does not check out, is removed', () => {
  const text = ({ value, meaning, scheme }, TextValue, more = {}) =>
    item(code(value, meaning, scheme), { TextValue, ...more });
  const coded = (json) => text(CONCEPTS.comment, SECRET, { ContentSequence: [text(CODED_WARNING, json)] });
  const ContentSequence = [
    text(CONCEPTS.algorithmName, 'Voxmark'),
    text(CONCEPTS.comment, OUTDATED_WITHOUT_CODE),
    coded(JSON.stringify({ code: 'stack.shifted', extra: SECRET })),
    text(CONCEPTS.comment, `Copied from CT ${SECRET}, and resampled to this series' voxels.`),
    coded(SECRET),
    coded(JSON.stringify({ code: SECRET })),
    coded(JSON.stringify({ code: 'stack.tilted', degrees: SECRET })),
  ];
  const { data, bytes } = run({ ContentSequence: new DataSet({ ContentSequence }) }, EVERYTHING);
  const [, ...comments] = data.item('ContentSequence').items('ContentSequence');
  expect(comments.map((one) => one.text('TextValue'))).toEqual([
    OUTDATED_WITHOUT_CODE,
    word(message('stack.shifted')),
    ...Array(4).fill(word(message('removed'))),
  ]);
  expect(bytes).not.toContain(SECRET);
});
