// Our RT Structure Sets in other hands: dciodvfy validates them, and Plastimatch fills them.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openVolume, readLabels } from '../../electron/library';
import { encodeStructureSet } from '../../shared/formats/rt/write';
import { sct } from '../../shared/terminology/code';
import { range } from '../support/arbitrary';
import { CORPUS, dciodvfyErrors, hasCorpus, hasProgram } from '../support/outside';
import { ask } from '../unit/cli/support';
import { described, instance, makeSeries, maskOf, OBLIQUE, put, scratchFolder, SHAPE } from '../unit/formats/support';

const OUTLINES = hasCorpus ? readdirSync(join(CORPUS, 'outlines')) : [];

/** A frame with two holes, and an island in one of them. */
const NESTED = range(13 * 19)
  .map((at) => [2, 2 + Math.floor(at / 19), 2 + (at % 19)])
  .filter(
    ([, row, column]) =>
      !(row > 4 && row < 12 && column > 4 && column < 18 && column !== 12) || (row === 8 && column === 8),
  );

const encode = ({ image, inherited }, structures) =>
  encodeStructureSet({ instance: instance('1.2.3.60'), inherited, image, structures });

/** The Dice coefficient between `wanted` and what Plastimatch makes of the one structure on the source's grid. */
async function diceAfterFilling(structureSet, source, wanted) {
  const folder = scratchFolder();
  const [grid, masks] = [join(folder, 'grid.nrrd'), join(folder, 'masks')];
  await ask('convert', source, '-o', grid);
  const options = ['--input', structureSet, '--fixed', grid, '--output-prefix', masks, '--prefix-format', 'nrrd'];
  execFileSync('plastimatch', ['convert', ...options], { stdio: 'pipe' });
  const volume = openVolume(source);
  const [theirs] = await readLabels(join(masks, readdirSync(masks)[0]), volume);
  const common = range(volume.sliceCount).reduce((sum, frameIndex) => {
    const ours = wanted.slice(frameIndex);
    return theirs.slice(frameIndex).reduce((count, bit, at) => count + (bit & ours[at]), sum);
  }, 0);
  return (2 * common) / (theirs.voxels + wanted.voxels);
}

test.runIf(hasProgram('dciodvfy')).each([
  ['slices', {}],
  ['an oblique multi-frame image', { ...OBLIQUE, multiFrame: true }],
])('a structure set on %s is valid', (_, options) => {
  const coded = described('腎臓', {
    comment: 'Cyst',
    typeModifiers: [sct('7771000', 'Left')],
    anatomicRegion: sct('64033007', 'Kidney'),
  });
  const structures = [
    { description: coded, mask: maskOf(NESTED) },
    {
      description: described('Margin', { algorithmType: 'AUTOMATIC', algorithmName: 'Net' }),
      mask: maskOf(SHAPE),
      interpretedType: 'NONE',
    },
    { description: described('Empty'), mask: maskOf([]) },
  ];
  expect(dciodvfyErrors(put(scratchFolder(), 'rs.dcm', encode(makeSeries(options), structures)))).toEqual([]);
});

test.runIf(hasProgram('plastimatch'))('Plastimatch keeps holes open, and fills the islands in them', async () => {
  const [series, folder] = [makeSeries(), scratchFolder()];
  const source = series.writeTo(join(folder, 'images'));
  const path = put(folder, 'rs.dcm', encode(series, [{ description: described('Frame'), mask: maskOf(NESTED) }]));
  const [wanted] = await readLabels(path, openVolume(source));
  expect([wanted.voxels, await diceAfterFilling(path, source, wanted)]).toEqual([NESTED.length, 1]);
});

test.runIf(hasProgram('plastimatch')).each(OUTLINES)(
  'Plastimatch fills the outline of %s with a Dice of 0.98',
  async (name) => {
    const folder = scratchFolder();
    const [source, labels] = [join(CORPUS, 'series', name), join(CORPUS, 'outlines', name, 'mask.nii.gz')];
    await ask('seg', 'write', '--source', source, '--labels', labels, '-o', join(folder, 'seg.dcm'));
    const { files } = await ask(
      'seg',
      'read',
      join(folder, 'seg.dcm'),
      '--format',
      'rtstruct',
      '--source',
      source,
      '-o',
      folder,
    );
    const [wanted] = await readLabels(labels, openVolume(source));
    const dice = await diceAfterFilling(join(folder, files[0]), source, wanted);
    expect(dice).toBeGreaterThanOrEqual(0.98);
  },
);
