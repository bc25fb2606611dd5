// The findings and the models' results that a script writes, as pydicom, the validators and the window read them.
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  makeFinding,
  makeSegment,
  openVolume,
  readReport,
  runModel,
  writeFindings,
  writeSeg,
} from '../../electron/library';
import { sct } from '../../shared/terminology/code';
import { connect } from '../contract/client';
import { oblique, range, stackAt } from '../support/arbitrary';
import { averaging, outputOf, pointwise, writeModel } from '../support/models';
import { dciodvfyErrors, hasProgram, PYTHON } from '../support/outside';
import { writeSeries } from '../support/written-series';
import { scratchFolder } from '../unit/model/support';
import { installInto, isBuilt, runNode } from './installed';
import { dsrdump, python } from './support';

const at = scratchFolder();
const STACK = stackAt([0, 2, 4, 6], {
  orientation: oblique(0.2, 0.3, -0.1),
  rowSpacingMm: 1.25,
  columnSpacingMm: 0.75,
});
const { rows, columns } = STACK;
const [MASS, KIDNEY, LEFT] = [sct('4147007', 'Mass'), sct('64033007', 'Kidney'), sct('7771000', 'Left')];
const MARGIN = { name: sct('112233002', 'Margin'), value: sct('49608001', 'Irregular') };

/** Slice 2 is 100 and the others 0, with the column added. */
function open(name, uid?) {
  writeSeries(at(name), STACK, { uid, value: (frame, _, column) => (frame === 2 ? 100 : 0) + column });
  const volume = openVolume(at(name));
  const on = (...pixels) => pixels.map(([row, column]) => volume.pointAt({ frameIndex: 2, row, column }));
  return { volume, on };
}

/** Of each group in the folder's reports: its items by name, at any depth. Numbers come before codes. */
const groupsIn = (folder) =>
  python(
    `import glob, pydicom
def flat(item):
    for one in item.get("ContentSequence", []):
        if "ConceptNameCodeSequence" not in one: continue
        name = one.ConceptNameCodeSequence[0].CodeMeaning
        if one.ValueType == "NUM":
            kinds = [value for key, value in flat(one) if key == "Derivation"]
            yield (kinds or [name])[0], round(float(one.MeasuredValueSequence[0].NumericValue), 4)
        if one.ValueType == "CODE": yield name, one.ConceptCodeSequence[0].CodeMeaning
        if one.ValueType == "TEXT": yield name, one.TextValue
        if one.ValueType == "SCOORD": yield "pixels", np.round(one.GraphicData, 3).tolist()
        yield from flat(one)
result = [dict(flat(group)) for path in sorted(glob.glob(args[0] + "/SR*.dcm")) for part in pydicom.dcmread(path).ContentSequence
          if part.ConceptNameCodeSequence[0].CodeValue == "126010" for group in part.ContentSequence]`,
    folder,
  );

function expectValid(folder) {
  for (const name of readdirSync(folder)) {
    if (hasProgram('dciodvfy')) expect(dciodvfyErrors(join(folder, name))).toEqual([]);
    if (hasProgram('dsrdump') && name.startsWith('SR'))
      expect(dsrdump(join(folder, name))).toEqual({ status: 0, complaints: [] });
  }
}

describe.skipIf(!PYTHON)('what the library writes', () => {
  test('findings hold their calipers, regions, segments and words, and open in the window', async () => {
    const { volume, on } = open('ct');
    const tenVoxels = (frame) => (frame === 2 ? range(rows * columns).map((index) => index < 10) : undefined);
    const segment = await makeSegment(volume, { label: 'Outline' }, tenVoxels);
    const stated = { label: 'T1', type: MASS, site: KIDNEY, laterality: LEFT, comment: 'Grown', evaluations: [MARGIN] };
    const findings = [
      await makeFinding(volume, stated, [segment, { shape: 'length', points: on([2, 1], [5, 1]) }]),
      await makeFinding(volume, { label: 'T2' }, [
        { shape: 'bidirectional', points: on([4, 1], [4, 9], [3, 5], [5, 5]) },
      ]),
      await makeFinding(volume, { label: 'ROI' }, [
        { shape: 'polygon', points: on([1.5, 1.5], [1.5, 4.5], [3.5, 4.5], [3.5, 1.5]) },
      ]),
    ];
    const { reportPath } = await writeFindings(at('read'), volume, findings, { observer: 'Doe^Jo', state: 'verified' });

    const codes = { 'Tracking Identifier': 'T1', Finding: 'Mass', 'Finding Site': 'Kidney', Laterality: 'Left' };
    const found = groupsIn(at('read'));
    expect(found).toHaveLength(4);
    for (const group of [
      { ...codes, Volume: 18.75, Mean: 104.5, Margin: 'Irregular', Comment: 'Grown' },
      { ...codes, Length: 3.75, pixels: [1.5, 2.5, 1.5, 5.5] },
      { 'Tracking Identifier': 'T2', 'Long axis': 6, 'Short axis': 2.5 },
      { 'Tracking Identifier': 'ROI', Area: 5.625, Mean: 103 },
    ])
      expect(found).toContainEqual(expect.objectContaining(group));
    expectValid(at('read'));
    expect(readReport(reportPath)).toMatchObject({ state: 'verified', groups: { length: 4 }, warnings: [] });

    const client = await connect(at('profile'));
    await client.open(at('ct'));
    await client.open(at('read'));
    await client.call('openDocument');
    expect(client.document.findings).toMatchObject([stated, { label: 'T2' }, { label: 'ROI' }]);
    expect(client.document.markups.map(({ shape }) => shape)).toEqual(['length', 'bidirectional', 'rectangle']);
  });

  test("a segmentation model's segments go into a SEG, as labels or as probabilities", async () => {
    const { volume } = open('bright');
    const model = writeModel(at('segmenter'), {}, pointwise([[0], [0.1]], [0, -6]));
    const { segments } = await runModel(model, volume, { probabilities: true });
    expect(segments.map(({ description, voxels }) => [description.label, voxels])).toEqual([
      ['Bright', rows * columns],
    ]);
    await writeSeg(at('labels.dcm'), volume, segments);
    await writeSeg(at('shares.dcm'), volume, segments, { type: 'FRACTIONAL' });
    const script = `import pydicom
labels, shares = [pydicom.dcmread(path) for path in args]
result = [int(labels.pixel_array.sum()), labels.SegmentSequence[0].SegmentAlgorithmName, int(shares.pixel_array[..., 0].max())]`;
    expect(python(script, at('labels.dcm'), at('shares.dcm'))).toEqual([
      rows * columns,
      'Test model',
      Math.round(255 / (1 + Math.exp(-4))),
    ]);
    await writeFindings(at('found'), volume, [await makeFinding(volume, { label: 'Found' }, segments)]);
    expect(groupsIn(at('found'))).toMatchObject([{ Finding: 'Lesion', Volume: rows * columns * 1.875 }]);
  });

  test("a classifier's finding states its probability, under the model's name", async () => {
    const { volume } = open('ill');
    const manifest = { task: 'classification', outputs: [outputOf(1, 'Ill')] };
    const { classes, findings } = await runModel(
      writeModel(at('classifier'), manifest, averaging([[0], [0.01]], [0, 0])),
      volume,
    );
    const probability = 1 / (1 + Math.exp(-0.01 * (25 + (columns - 1) / 2)));
    expect(classes).toEqual([{ label: 'Ill', probability: expect.closeTo(probability, 4) }]);
    await writeFindings(at('classified'), volume, findings);
    expect(groupsIn(at('classified'))).toMatchObject([
      { Probability: expect.closeTo(probability, 3), 'Device Observer Name': 'Test model, version 2.1' },
    ]);
    expectValid(at('classified'));
  });
});

test('mistakes are refused by name, and nothing is written', async () => {
  const { volume, on } = open('mistakes');
  const label = 'A';
  const drawn = (markup) => makeFinding(volume, { label }, [markup]);
  await expect(makeFinding(volume, { label, sight: KIDNEY })).rejects.toThrow('there is no "sight"');
  await expect(makeFinding(volume, { label, trackingUid: 'x' })).rejects.toThrow('trackingUid');
  await expect(drawn({ shape: 'circle', points: on([1, 1]) })).rejects.toThrow('"shape" cannot be');
  await expect(drawn({ shape: 'length', points: on([1, 1]) })).rejects.toThrow("a length's points");
  await expect(drawn({ shape: 'length', points: on([1, 1], [1, 1]) })).rejects.toThrow('too close');
  await expect(drawn({ shape: 'length', points: on([900, 1], [905, 1]) })).rejects.toThrow('outside the volume');

  const finding = await makeFinding(volume, { label });
  const write = (findings, options?, onto = volume) => writeFindings(at('refused'), onto, findings, options);
  await expect(write([finding, finding])).rejects.toThrow('one tracking UID');
  await expect(write([finding], { force: true })).rejects.toThrow('there is no "force"');
  await expect(write([finding], { state: 'verified' })).rejects.toThrow("observer's name");
  await expect(write([finding], {}, open('other', '2.25.7').volume)).rejects.toThrow('another volume');
  await expect(writeFindings(at('mistakes'), volume, [finding])).rejects.toThrow('exists already');
  expect(existsSync(at('refused'))).toBe(false);

  await expect(runModel('example-brain', [volume, volume, volume, volume, volume])).rejects.toThrow('the model takes');
  await expect(runModel('example-liver', volume, { probability: true })).rejects.toThrow('there is no "probability"');
  const forMr = writeModel(at('for-mr'), { inputs: [{ modality: 'MR' }] }, pointwise([[0], [1]], [0, 0]));
  await expect(runModel(forMr, volume)).rejects.toThrow('the model needs MR');
});

test.skipIf(!isBuilt)('the installed package runs a model in a thread, which a signal ends', () => {
  installInto(at());
  open('installed');
  writeModel(at('threaded'), {}, pointwise([[0], [0.1]], [0, -6]));
  const script = `import { openVolume, runModel } from 'voxmark';
    const [volume, stop] = [openVolume('installed'), new AbortController()];
    const stopped = await runModel('threaded', volume, { signal: stop.signal, onProgress: () => stop.abort() }).catch((error) => error.name);
    console.log(stopped, (await runModel('threaded', volume)).segments[0].voxels);`;
  writeFileSync(at('run.mjs'), script);
  const wanted = { status: 0, stdout: `AbortError ${rows * columns}\n`, stderr: '' };
  expect(runNode(at(), 'run.mjs')).toEqual(wanted);
  expect(runNode(at(), '--input-type=module', '--eval', script)).toEqual(wanted);
});
