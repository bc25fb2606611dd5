import { expect, test } from 'vitest';
import { nextTick, ref } from 'vue';
import { AnnotationLayer } from '../../../renderer/bridge/annotation-layer';
import { Camera } from '../../../renderer/viewports/camera';
import { keepScale } from '../../../renderer/viewports/slide/steady-scale';
import { IDENTITY } from '../../../shared/dicom/image/tile-matrix';
import { belongingOf } from '../../../shared/formats/ann/showing';
import { focusFor } from '../../../shared/slide/focus';
import { withBoxes } from '../../../shared/slide/shape-search';

test('a group shows in the planes and paths that it names, or the nearest that the slide has', () => {
  const slide = { depthsUm: [0, 1.5, 3], opticalPaths: [{ id: 'a' }, { id: 'b' }] };
  const here = { channels: ['a'], depthUm: 1.5 };
  const shownIn = (group) => focusFor(belongingOf(group, {}), slide, here);
  for (const group of [
    {},
    { commonZ: [0, 0.0014], opticalPathIds: ['b', 'a'] },
    { commonZ: [0], isOnAllPlanes: true },
    { opticalPathIds: ['absent'] },
  ])
    expect(shownIn(group)).toBe(here);
  expect(shownIn({ commonZ: [0.003] })).toEqual({ channels: ['a'], depthUm: 3 });
  expect(shownIn({ commonZ: [-1], opticalPathIds: ['absent', 'b'] })).toEqual({ channels: ['b'], depthUm: 0 });
});

test('shapes with a Z for each point show, count and are picked only in their own planes', () => {
  const triangle = (x) => [x, 0, x + 2, 0, x + 1, 2];
  const shapes = {
    coordinates: Float64Array.from([0, 10, 20].flatMap(triangle)),
    // In the first plane, in the last, and slanting from the second to the last.
    z: Float64Array.of(0, 0, 0, 0.003, 0.003, 0.003, 0.0014, 0.0014, 0.0029),
    ...{ starts: Uint32Array.of(0, 3, 6, 9), values: [] },
  };
  const group = { description: { graphicType: 'POLYGON' }, space: { toSlide: IDENTITY }, stored: { count: 3 } };
  const edits = [
    { id: 'moved', index: 1, points: triangle(30) },
    { id: 'drawn', points: triangle(40), zMm: 0.0015 },
  ];
  const layers = [0, 1.5, 3].map(
    (depthUm) => new AnnotationLayer(group, edits, withBoxes('POLYGON', shapes), { depthsUm: [0, 1.5, 3], depthUm }),
  );
  const keysIn = (layer) => [1, 11, 21, 31, 41].flatMap((x) => layer.pick([x, 1], 0.1).map(({ key }) => key));
  expect(layers.map(keysIn)).toEqual([[0], [2, 'drawn'], [2, 1]]);
  const all = [-1, 50, 50, -1].map((x, at) => [x, at < 2 ? -1 : 5, 0]);
  expect(layers.map((layer) => layer.countInside(all))).toEqual([1, 2, 2]);
  expect([0, 2].map((key) => layers[0].hasFreeCorners(key))).toEqual([true, false]);
});

test('a chosen magnification outlasts a resize and a turn, and a fitted slide stays fitted', async () => {
  const [size, zoom, fittedMm] = [ref([800, 400]), ref(1), ref([20, 10])];
  const framing = { zoom, fittedMm, centre: ref([0, 0]), move: (_, to) => (zoom.value = to) };
  const camera = new Camera(size, framing);
  keepScale(size, framing, () => true);
  const scales = [];
  for (const [changed, value] of [
    [size, [400, 400]],
    [zoom, 10],
    [size, [1000, 900]],
    [fittedMm, [10, 20]],
  ]) {
    changed.value = value;
    await nextTick();
    scales.push(camera.pixelsPerMm.value);
  }
  expect(scales).toEqual([19.4, 194, 194, 194].map((scale) => expect.closeTo(scale, 9)));
});
