import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode as encodePng } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { measurementNamed, qupathNamesOf } from '../../../shared/formats/ann/measurement-names';
import { signedArea } from '../../../shared/slide/rings';
import { range } from '../../support/arbitrary';
import { FEATURES, writePoint, writeSlide } from '../../support/slides';
import { ask, voxmark } from '../cli/support';
import { put, scratchFolder } from '../formats/support';

function desk() {
  const folder = scratchFolder();
  const [slide, out] = [writeSlide(join(folder, 'slide.dcm')), join(folder, 'out.dcm')];
  const write = (...words) => voxmark('ann', 'write', '--source', slide, '-o', out, '--force', ...words);
  const geojson = (content) =>
    put(folder, 'in.geojson', typeof content === 'string' ? content : JSON.stringify(content));
  async function readBack() {
    await ask('ann', 'read', out, '--source', slide, '--geojson', join(folder, 'back.geojson'), '--force');
    return JSON.parse(readFileSync(join(folder, 'back.geojson'), 'utf8')).features;
  }
  return { folder, slide, out, write, geojson, readBack };
}

test.each(['2d', '3d'])('GeoJSON comes back from %s annotations with its classes and measurements', async (kind) => {
  const { write, geojson, readBack, out } = desk();
  await write(
    '--geojson',
    geojson(`\ufeff${JSON.stringify(FEATURES, null, 1).replaceAll('\n', '\r\n')}`),
    '--coordinates',
    kind,
  );
  const { groups } = await ask('ann', 'read', out);
  expect(groups.map(({ graphicType, count }) => `${count} ${graphicType}`).join()).toBe(
    '2 POLYGON,1 POINT,1 POLYLINE,1 RECTANGLE,1 ELLIPSE',
  );
  const back = await readBack();
  expect(back.slice(0, 5).map(({ geometry }) => geometry)).toEqual(
    FEATURES.slice(0, 5).map(({ geometry }) => geometry),
  );
  expect(back.slice(0, 2).map(({ properties }) => properties)).toEqual(
    FEATURES.slice(0, 2).map((one) => one.properties),
  );
  expect(back[5].geometry.isEllipse).toBe(true);
});

test.each(['2d', '3d'])('a ring keeps its area through %s annotations, from GeoJSON and from labels', async (kind) => {
  const { folder, write, geojson, readBack } = desk();
  const box = (from, to) => [
    [from, from],
    [to, from],
    [to, to],
    [from, to],
    [from, from],
  ];
  const areaOf = ({ geometry }) => Math.abs(signedArea(geometry.coordinates[0].flat()));
  await write('--geojson', geojson({ type: 'Polygon', coordinates: [box(2, 12), box(4, 10)] }), '--coordinates', kind);
  expect((await readBack()).map(areaOf)).toEqual([expect.closeTo(100 - 36, 2)]);

  const data = Uint8Array.of(1, 1, 1, 1, 2, 1, 1, 1, 1);
  const labels = put(folder, 'cells [x=3,y=3,w=6,h=6].png', encodePng({ width: 3, height: 3, channels: 1, data }));
  await write('--labels', labels, '--coordinates', kind);
  const [cytoplasm, nucleus] = await readBack();
  expect([cytoplasm, nucleus].map(areaOf)).toEqual([expect.closeTo(32, 2), expect.closeTo(4, 2)]);
  const statedArea = ({ properties }) => properties.measurements['Area µm^2'];
  expect(statedArea(cytoplasm) / statedArea(nucleus)).toBeCloseTo(8, 5);
});

test('a label image becomes one group, placed by its region', async () => {
  const { folder, write, readBack } = desk();
  const data = Uint16Array.from(range(24), (at) => (at === 7 || at === 8 ? 60_000 : at === 23 ? 5 : 0));
  const labels = put(
    folder,
    'cells [x=10,y=20,w=12,h=8].PNG',
    encodePng({ width: 6, height: 4, data, depth: 16, channels: 1 }),
  );
  expect((await write('--labels', labels)).stdout).toContain('2 annotations in 1 group');
  const [{ geometry, properties }] = await readBack();
  expect(geometry.coordinates[0].map(String).slice(1).sort()).toEqual(['12,22', '12,24', '16,22', '16,24']);
  expect(properties.measurements).toEqual({ 'Area µm^2': 2, 'Label value': 60_000 });
});

test('a group may have more polygons than a short value could index', async () => {
  const { folder, write, out } = desk();
  const data = Uint16Array.from(range(200 * 148), (at) => at + 1);
  await write('--labels', put(folder, 'cells', encodePng({ width: 200, height: 148, data, depth: 16, channels: 1 })));
  expect((await ask('ann', 'read', out)).groups).toMatchObject([{ label: 'cells', count: 29_600 }]);
});

describe('refusals name the file and the cause', () => {
  const point = (coordinates) => [{ type: 'Feature', geometry: { type: 'Point', coordinates } }];
  test.each([
    ['for another slide', point([5000, 5000])],
    ['feature 1: a position is not a pair of numbers', point(['left', 2])],
    ['no shapes', { type: 'FeatureCollection', features: [] }],
    ['is no kind of geometry', [{ geometry: { type: 'Blob', coordinates: [] } }]],
    ['in.geojson', '{"type": "FeatureCollection", "features": ['],
  ])('GeoJSON: %s', async (cause, content) => {
    const { write, geojson, out } = desk();
    const { status, stderr } = await write('--geojson', geojson(content));
    expect([status, stderr.includes('in.geojson'), existsSync(out)]).toEqual([1, true, false]);
    expect(stderr).toContain(cause);
  });

  /** By the tag's bytes: its first value, or its length. */
  const changing = (tag, offset, value) => (bytes) =>
    bytes.writeUInt32LE(value, bytes.indexOf(Buffer.from(tag, 'hex')) + offset);
  test.each([
    ['LongPrimitivePointIndexList holds 999, outside the 12 coordinates', changing('660040004f4c', 16, 999)],
    ['AnnotationIndexList of the measurement "Roundness" holds 3, outside 1 to 2', changing('6a0011004f4c', 12, 3)],
    ['has 2 values for 3 annotations', changing('6a000c00554c', 8, 3)],
    ['the measurement "Roundness" has 1 values for 2 annotations', changing('6a0011004f4c', 0, 0x0020006a)],
  ])('ANN: %s', async (cause, damage) => {
    const { write, geojson, out, folder } = desk();
    await write('--geojson', geojson(FEATURES));
    const bytes = readFileSync(out);
    damage(bytes);
    const { status, stderr } = await voxmark('ann', 'read', put(folder, 'bad.dcm', bytes));
    expect([status, /bad.dcm: group "Tumor"/.test(stderr)]).toEqual([1, true]);
    expect(stderr).toContain(cause);
  });

  test.each(['2d', '3d'])('%s annotations of another slide', async (kind) => {
    const { write, geojson, out, folder } = desk();
    await write('--geojson', geojson(FEATURES), '--coordinates', kind);
    const { status, stderr } = await voxmark(
      'ann',
      'read',
      out,
      '--source',
      writeSlide(join(folder, 'b'), { name: 'B' }),
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(/out.dcm: its annotations are for another slide/)]);
  });
});

test('the cells inside a GeoJSON annotation are read too, and shapes of another plane are named', async () => {
  const { write, geojson, readBack } = desk();
  const raised = { ...FEATURES[1], geometry: { ...FEATURES[1].geometry, plane: { c: -1, z: 2, t: 0 } } };
  const parent = { ...FEATURES[4], properties: { name: 'Field', childObjects: [FEATURES[0], raised] } };
  expect((await write('--geojson', geojson([parent]))).stderr).toContain('1 shape of another focal plane');
  expect((await readBack()).map(({ geometry }) => geometry)).toEqual([4, 0, 1].map((at) => FEATURES[at].geometry));
});

test('measurements keep names of their own, however long or alike', async () => {
  const { write, geojson, readBack } = desk();
  const stem = 'ROI: 2.00 µm per pixel: Hexagon: Diameter 25.0 µm: Hematoxylin: Haralick';
  const measurements = { [`${stem} Contrast (F1)`]: 1, [`${stem} Entropy (F8)`]: 2, 'Area um^2': 3, 'Area µm^2': 4 };
  await write('--geojson', geojson([{ ...FEATURES[0], properties: { measurements } }]));
  expect(Object.entries((await readBack())[0].properties.measurements)).toEqual([
    [expect.stringMatching(/^ROI: 2.* Contrast \(F1\)$/), 1],
    [expect.stringMatching(/^ROI: 2.* Entropy \(F8\)$/), 2],
    ['Area µm^2', 3],
    ['Area (2) µm^2', 4],
  ]);
  const mean = measurementNamed('Mean');
  const inPaths = ['1', '2'].map((id) => ({ ...mean, opticalPathIds: [id] }));
  expect(qupathNamesOf(inPaths)).toEqual(['Mean (path 1)', 'Mean (path 2)']);
});

test('a bare NaN is a measurement that is missing, but no coordinate', async () => {
  const { write, geojson, readBack } = desk();
  const text = JSON.stringify(FEATURES[1]).replace('Tumor', 'a \\" NaN');
  await write('--geojson', geojson(text.replace('4.25', 'NaN')));
  const [{ properties }] = await readBack();
  expect([properties.classification.name, properties.measurements]).toEqual(['a " NaN', { Roundness: 0.5 }]);
  expect((await write('--geojson', geojson(text.replace('19.1', '-Infinity')))).stderr).toContain(
    'not a pair of numbers',
  );
});

test("an algorithm's maker and coded name are written and read", async () => {
  const { slide, out } = desk();
  const code = { value: '1', scheme: '99LAB', meaning: 'Finder' };
  const algorithms = [{ family: code, nameCode: code, name: 'Finder', version: '2', source: 'A lab' }];
  writePoint(out, slide, [1, 1], { commonZ: [0], generation: 'AUTOMATIC', algorithms });
  expect((await ask('ann', 'read', out)).groups[0].algorithms).toEqual(algorithms);
});
