import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { validateFile } from '../../electron/services/instances/validate';
import { connect, makeDesk } from '../contract/client';
import { CORPUS, dciodvfyErrors, hasCorpus, hasProgram } from '../support/outside';
import { ask, voxmark } from '../unit/cli/support';
import {
  CINE,
  labelBytes,
  makeSeries,
  NO_FRAME_OF_REFERENCE,
  OBLIQUE,
  put,
  scratchFolder,
  segBytes,
  SHAPE,
} from '../unit/formats/support';

/** docs/reference/validation.md explains each. `ours` and `theirs` match the errors that only that side reports. */
const DIFFERENCES = {
  'seg/liver_deflate.dcm': { theirs: /read failed|PixelData|Undefined value length/ },
  'seg/partial_overlaps.dcm': { ours: /DimensionIndexValues/ },
  'seg/seg_image_sm_control.dcm': { theirs: /PatientOrientation/ },
  'seg/seg_image_sm_dots.dcm': { theirs: /PatientOrientation/ },
  'seg/seg_image_sm_dots_tiled_full.dcm': {
    theirs: /PatientOrientation|PerFrame|Plane\w+Sequence|SegmentIdentification/,
  },
  'seg/seg_image_sm_control_labelmap.dcm': { theirs: /Object Not found|SegmentNumber of 0/ },
  'seg/sparse-labelmap-noppv.dcm': { theirs: /Object Not found|SegmentNumber of 0/ },
  'sr/sr_document.dcm': { ours: /wants PNAME/ },
  'pmap/parametric_map_float.dcm': { theirs: /<Laterality>/ },
};

test.skipIf(!hasCorpus || !hasProgram('dciodvfy'))(
  "on the corpus, verdicts differ from dciodvfy's only as documented",
  () => {
    const names = ['seg', 'sr', 'pmap', 'ann'].flatMap((kind) =>
      readdirSync(join(CORPUS, kind)).map((name) => `${kind}/${name}`),
    );
    for (const name of [...names, 'other/reportsi.dcm', 'other/test-SR.dcm', 'images/liver_nonbyte_aligned.dcm']) {
      const path = join(CORPUS, name);
      const found = {
        ours: validateFile(path).errors.map((error) => `${error.path} ${error.message}`),
        theirs: dciodvfyErrors(path),
      };
      const [[side, pattern] = []] = Object.entries(DIFFERENCES[name] ?? {});
      if (side) {
        expect(found[side], name).not.toEqual([]);
        found[side] = found[side].filter((line) => !pattern.test(line));
      }
      expect(found.ours.length > 0, name).toBe(found.theirs.length > 0);
      for (const [, keyword] of found.theirs.join().matchAll(/Element=<(\w+)>/g))
        expect(found.ours.join(), name).toContain(keyword);
    }
  },
);

async function expectValid(...paths) {
  const { files } = JSON.parse((await voxmark('validate', ...paths, '--json')).stdout);
  expect(
    files.flatMap(({ file, errors, warnings }) => [...errors, ...warnings].map((one) => ({ file, ...one }))),
  ).toEqual([]);
  expect(files).toHaveLength(paths.length);
}

test.each([
  ['binary'],
  ['binary', '--crop', '--syntax', 'deflate'],
  ['binary', '--keep-empty'],
  ['fractional', '--syntax', 'rle'],
  ['labelmap'],
  ['labelmap', '--syntax', 'jpeg-ls'],
])('seg write --type %s %s and the report on it are valid', async (...options) => {
  const [series, folder] = [makeSeries(OBLIQUE), scratchFolder()];
  const [source, seg, sr] = [series.writeTo(join(folder, 'source')), join(folder, 'seg.dcm'), join(folder, 'sr.dcm')];
  const labels = put(folder, 'labels.nrrd', labelBytes(series, [SHAPE, [[2, 5, 5]]]));
  await ask('seg', 'write', '--source', source, '--labels', labels, '--type', ...options, '-o', seg);
  await ask('measure', '--source', source, '--seg', seg, '-o', sr);
  await expectValid(seg, sr);
});

test('so are SEGs of images without a frame of reference, and of a cine', async () => {
  const folder = scratchFolder();
  await expectValid(
    ...[NO_FRAME_OF_REFERENCE, CINE].map((options, at) =>
      put(folder, `${at}.dcm`, segBytes(makeSeries(options), [SHAPE])),
    ),
  );
});

test('so is a Save', async () => {
  const desk = makeDesk();
  const client = await connect(desk.profile);
  await client.open(desk.images);
  await client.dab('a', [
    [1, 2, 3],
    [3, 20, 22],
  ]);
  const save = await client.saveTo(desk.saves);
  await expectValid(...readdirSync(save).map((name) => join(save, name)));
});
