import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeStructureSet } from '../../shared/formats/rt/write';
import { codesOf } from '../support/messages';
import { dciodvfyErrors, hasProgram } from '../support/outside';
import { described, instance, makeSeries, maskOf, open, put, scratchFolder, voxelsOf } from '../unit/formats/support';
import { connect, refusalOf } from './client';

const CT = makeSeries();
/** Half the CT's pixel size, so that each of its voxels is four of these. */
const FINE = makeSeries({
  uid: '1.2.3.20',
  rows: 42,
  columns: 46,
  spacing: [0.625, 0.375],
  origin: [-10.1875, 19.6875, 30],
});
const APART = makeSeries({ uid: '1.2.3.30', attributes: () => ({ FrameOfReferenceUID: '1.2.3.3' }) });
const ABOVE = makeSeries({ uid: '1.2.3.40', origin: [-10, 20, 300] });
/** A ring, and an island beside it. */
const RING = [...[4, 5, 6].flatMap((row) => [4, 5, 6].map((column) => [1, row, column])).toSpliced(4, 1), [1, 9, 9]];
const quartered = (voxels) =>
  voxelsOf(
    maskOf(
      voxels.flatMap(([slice, row, column]) =>
        [0, 1].flatMap((down) => [0, 1].map((across) => [slice, 2 * row + down, 2 * column + across])),
      ),
    ),
  );

async function begin(series, structureSet) {
  const root = scratchFolder();
  const [study, out] = ['study', 'out'].map((name) => join(root, name));
  for (const folder of [study, out]) mkdirSync(folder);
  for (const one of series) one.writeTo(study);
  if (structureSet) put(study, 'rs', structureSet);
  const client = await connect(join(root, 'profile'));
  await client.open(study);
  const [result] = client.events.studyList.patients[0].studies.flatMap(({ otherResults }) => otherResults);
  return { client, out, resultId: result?.id };
}

const ringOn = ({ image, inherited }) =>
  encodeStructureSet({
    instance: instance('1.2.3.70'),
    image,
    inherited,
    structures: [{ description: described('Ring'), mask: maskOf(RING) }],
  });

test('segments of two series go to the chosen one, with their types, holes and islands', async () => {
  const { client, out, resultId } = await begin([CT, FINE, APART, ABOVE], ringOn(CT));
  await client.call('openResult', { resultId });
  await client.show(FINE.image.id);
  await client.edit('addSegment', { id: 'dot' });
  await client.edit('paint', { id: 'dot', points: [FINE.pointAt(2, 7, 9)], normal: [0, 0, 1], radiusMm: 0.1 });
  const drawn = client.document.segments;
  const structures = drawn.map(({ id }, at) => ({ id, interpretedType: ['ORGAN', 'CTV'][at] }));
  const exportOn = ({ image }) =>
    client.call('exportStructureSet', { stackId: image.id, handle: client.services.grant(out).handle, structures });

  expect(await refusalOf(exportOn(APART))).toBe('segmentInOtherFrame');
  await expect(exportOn(ABOVE)).rejects.toThrow('"Ring" covers no voxel');
  expect(readdirSync(out)).toEqual([]);
  const { folder, warnings } = await exportOn(FINE);
  expect(codesOf(warnings)).toEqual(['exports.segmentsResampled']);
  const path = join(folder, 'rtstruct.dcm');
  const observations = open(readFileSync(path)).data.items('RTROIObservationsSequence');
  expect(observations.map((item) => item.text('RTROIInterpretedType'))).toEqual(['ORGAN', 'CTV']);
  if (hasProgram('dciodvfy')) expect(dciodvfyErrors(path)).toEqual([]);

  const other = await begin([CT, FINE], readFileSync(path));
  await other.client.call('openResult', { resultId: other.resultId });
  const essence = ({ description: { label, color, category, type } }) => ({ label, color, category, type });
  const { segments } = other.client.document;
  expect(segments.map(essence)).toEqual(drawn.map(essence));
  expect(segments.map(({ stackId, mask }) => [stackId, voxelsOf(mask)])).toEqual([
    [FINE.image.id, quartered(RING)],
    [FINE.image.id, [[2, 7, 9]]],
  ]);
});

test.each([
  ['its study', {}],
  ['another study', { StudyInstanceUID: '1.2.3.99' }],
])('structures whose series is absent from %s lie on the one that is chosen', async (_, attributes) => {
  const absent = makeSeries({ uid: '1.2.3.50', attributes: () => attributes });
  for (const [{ image }, voxels] of [
    [CT, RING],
    [FINE, quartered(RING)],
  ]) {
    const { client, resultId } = await begin([CT, FINE, APART], ringOn(absent));
    const substitutes = await client.call('findSubstitutes', { resultId });
    expect(substitutes.sort()).toEqual([CT.image.id, FINE.image.id].sort());
    const { warnings } = await client.call('openResult', { resultId, substituteId: image.id });
    expect(codesOf(warnings)).toEqual(['contours.placedByPosition']);
    expect(client.document.segments.map(({ stackId, mask }) => [stackId, voxelsOf(mask)])).toEqual([
      [image.id, voxels],
    ]);
  }
});
