// Tiled SEGs that are spread over files, focal planes and optical paths.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { message, word } from '../../shared/messages/message';
import { range } from '../support/arbitrary';
import { PIXEL_MM, writeSlide, writeTiledSeg } from '../support/slides';
import { ask, voxmark } from '../unit/cli/support';
import { connect, makeDesk } from './client';

const level = ({ x, y }) => [1 + x + 4 * y];
const WHOLE = range(37).flatMap((y) => range(50).flatMap((x) => level({ x, y })));

/** Of five tiles and of seven. */
const writeParts = (folder, isSparse, more) =>
  [
    [0, 5],
    [5, 12],
  ].map(([from, to], at) =>
    writeTiledSeg(join(folder, `part${at}`), {
      ...{ number: at + 1, isSparse, pixel: level, pick: (tiles) => tiles.slice(from, to) },
      attributes: { ConcatenationUID: '2.25.99', ConcatenationFrameOffsetNumber: from, ...more },
    }),
  );

async function overlaysIn(folder, profile, focus = { channels: ['1'], depthUm: 0 }) {
  const client = await connect(profile);
  await client.open(folder);
  const found = [];
  for (const { id: resultId } of client.study.otherResults) {
    const request = { kind: 'overlay', stackId: client.stackId, resultId, hidden: [], focus, shrink: 1, x: 0, y: 0 };
    const rgba = await client.services.slide(request);
    const alpha = range(37).flatMap((y) => range(50).map((x) => rgba[4 * (512 * y + x) + 3]));
    found.push({ alpha, ...(await client.call('describeOverlay', { resultId })) });
  }
  await client.close();
  return found;
}

test.each([
  ['TILED_FULL', false, {}, message('seg.lacksFrames', { count: 7, kind: 'tile' })],
  ['sparse', true, { InConcatenationTotalNumber: 2 }, message('seg.lacksFiles', { count: 1, total: 2 })],
])('a %s concatenation is one whole SEG, or says what it lacks', async (_, isSparse, more, warning) => {
  const { root, profile } = makeDesk();
  const folder = join(root, 'slide');
  writeSlide(join(folder, 'image'));
  const [first, second] = writeParts(folder, isSparse, more);
  expect(await overlaysIn(folder, profile)).toMatchObject([{ alpha: WHOLE, warnings: [] }]);
  await ask('pixels', second, '--matrix', '-o', join(root, 'all.npy'));
  expect([...readFileSync(join(root, 'all.npy')).subarray(-WHOLE.length)]).toEqual(WHOLE);
  const { files } = await ask('seg', 'read', second, '--threshold', '0.001', '-o', join(root, 'labels'));
  const nrrd = readFileSync(
    join(
      root,
      'labels',
      files.find((name) => name.endsWith('.nrrd')),
    ),
  );
  expect([...gunzipSync(nrrd.subarray(nrrd.indexOf('\n\n') + 2))].filter(Boolean)).toHaveLength(WHOLE.length);

  rmSync(second);

  expect(await overlaysIn(folder, profile)).toMatchObject([{ warnings: [warning] }]);
  expect((await ask('seg', 'read', first, '-o', join(root, 'part'))).warnings).toContain(word(warning));
  expect((await voxmark('pixels', first, '--matrix', '-o', join(root, 'part.npy'))).stderr).toMatch(/^Warning: /);
});

test('a pyramid is one SEG, shown from its finest whole level', async () => {
  const { root, profile } = makeDesk();
  const [folder, attributes] = [join(root, 'slide'), { PyramidUID: '2.25.98' }];
  writeSlide(join(folder, 'image'));
  const coarse = { columns: 25, rows: 19, pixelMm: 2 * PIXEL_MM, pixel: () => [200], attributes };
  writeTiledSeg(join(folder, 'coarse'), { ...coarse, number: 0 });
  const [, second] = writeParts(folder, false, attributes);
  expect(await overlaysIn(folder, profile)).toMatchObject([{ alpha: WHOLE, warnings: [] }]);
  rmSync(second);
  expect(await overlaysIn(folder, profile)).toMatchObject([
    { alpha: WHOLE.map(() => 200), warnings: [{ code: 'slide.coarserOverlay', columns: 25, rows: 19 }] },
  ]);
  // Another of the same size is no level of it.
  writeTiledSeg(join(folder, 'other'), { ...coarse, number: 5 });
  expect(await overlaysIn(folder, profile)).toHaveLength(3);
});

test.each([
  ['TILED_FULL', {}],
  // No two tiles share a place, as if they followed the tissue through one plane.
  ['sparse', { isSparse: true, attributes: { TotalPixelMatrixFocalPlanes: undefined } }],
])('each tile of a %s SEG shows in its own focal plane', async (_, options) => {
  const { root, profile } = makeDesk();
  const folder = join(root, 'slide');
  writeSlide(join(folder, 'image'), { planes: 3, paths: 2 });
  const isOwn = ({ x, plane }) => x >> 4 === plane;
  const pick = (tiles) => tiles.filter(({ left, plane }) => !options.isSparse || isOwn({ x: left, plane }));
  writeTiledSeg(join(folder, 'seg'), { ...options, planes: 3, pick, pixel: (at) => [isOwn(at) ? 255 : 0] });
  const seen = async (depthUm, channel) => {
    const [{ alpha }] = await overlaysIn(folder, profile, { channels: [channel], depthUm });
    return [0, 16, 32].filter((x) => alpha[x] > 0);
  };
  expect([await seen(0, '1'), await seen(2, '1')]).toEqual([[0], [32]]);
  // The sparse one names the first optical path in each frame.
  expect(await seen(1, '2')).toEqual(options.isSparse ? [] : [16]);
});
