import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connect, makeDesk } from '../contract/client';
import { CORPUS, dciodvfyErrors, hasCorpus, hasProgram, PYTHON } from '../support/outside';
import { FEATURES, onGlass, writeSlide } from '../support/slides';
import { ask, voxmark } from '../unit/cli/support';
import { python } from './support';

const READ_GROUPS = `
import pydicom
def groups(path):
    for group in pydicom.dcmread(path).AnnotationGroupSequence:
        double = group.get('DoublePointCoordinatesData')
        yield {
            'type': group.GraphicType,
            'commonZ': group.get('CommonZCoordinateValue'),
            'points': np.frombuffer(double or group.PointCoordinatesData, '<f8' if double else '<f4').tolist(),
            'starts': np.frombuffer(group.get('LongPrimitivePointIndexList', b''), '<u4').tolist(),
            'measured': [
                [one.MeasurementUnitsCodeSequence[0].CodeValue, np.frombuffer(v.FloatingPointValues, '<f4').tolist(),
                 np.frombuffer(v.get('AnnotationIndexList', b''), '<u4').tolist()]
                for one in group.get('MeasurementsSequence', []) for v in one.MeasurementValuesSequence],
        }
`;
const near = (values, digits = 6) => values.map((value) => expect.closeTo(value, digits));
const expectValid = async (path) => {
  // It says this of every 2D group, although none has the attribute: see docs/reference/validation.md.
  const isTrue = (error) => !error.includes('3D - attribute <CommonZCoordinateValue> = <>');
  if (hasProgram('dciodvfy')) expect(dciodvfyErrors(path).filter(isTrue), path).toEqual([]);
  expect((await voxmark('validate', path)).status, path).toBe(0);
};

function slideDesk() {
  const desk = makeDesk();
  const [slide, geojson] = [writeSlide(join(desk.root, 'slide/a'), { columns: 300 }), join(desk.root, 'cells.geojson')];
  writeFileSync(geojson, JSON.stringify(FEATURES));
  return { ...desk, slide, geojson };
}

test.skipIf(!PYTHON)('annotations on the glass are where pydicom and the slide put their pixels', async () => {
  const { root, slide, geojson } = slideDesk();
  const out = join(root, 'out.dcm');
  await ask('ann', 'write', '--source', slide, '--geojson', geojson, '--coordinates', '3d', '-o', out);
  await expectValid(out);
  const pixels = python(
    `${READ_GROUPS}
image = pydicom.dcmread(args[1])
origin = image.TotalPixelMatrixOriginSequence[0]
steps = np.array(image.ImageOrientationSlide, float).reshape(2, 3)[:, :2] * float(image.SharedFunctionalGroupsSequence[0].PixelMeasuresSequence[0].PixelSpacing[0])
first = [float(origin.XOffsetInSlideCoordinateSystem), float(origin.YOffsetInSlideCoordinateSystem)]
result = [((np.reshape(g['points'], (-1, 2)) - first) @ np.linalg.inv(steps) + 0.5).ravel().tolist() for g in groups(args[0])]`,
    out,
    slide,
  );
  expect(pixels.slice(1)).toEqual(
    [
      [30.5, 7],
      [1, 20, 8, 22, 9, 30],
      [20, 20, 30, 20, 30, 25, 20, 25],
      [35, 30, 45, 30, 40, 27, 40, 33],
    ].map((one) => near(one)),
  );
});

test.skipIf(!PYTHON)(
  'a Save holds the edited annotations, the region as tiles, and its size on the glass',
  async () => {
    const { profile, saves, slide, geojson } = slideDesk();
    const client = await connect(profile);
    await client.open(slide);
    await client.call('importLabels', { handles: [client.services.grant(geojson).handle] });
    const [cells, , , fields] = client.document.annotationGroups;
    const glass = (...flat) => flat.flatMap((x, at) => (at % 2 ? [] : [onGlass([x, flat[at + 1]])]));
    await client.edit('moveAnnotation', { groupId: cells.id, key: 0, points: glass(3, 3, 10, 4, 6, 8) });
    // From the bottom right, anticlockwise.
    await client.edit('addAnnotation', { id: 'b', groupId: fields.id, points: glass(9, 9, 9, 5, 2, 5, 2, 9) });
    await client.edit('addMarkup', { id: 'r', shape: 'rectangle', points: glass(250, 10, 270, 10, 270, 15, 250, 15) });
    await client.edit('addMarkup', { id: 'l', shape: 'length', points: glass(0, 0, 30, 16) });
    const folder = await client.saveTo(saves);
    expect(readdirSync(folder).sort()).toEqual(['ANN.dcm', 'SEG.dcm', 'SR.dcm']);
    for (const name of readdirSync(folder)) await expectValid(join(folder, name));

    const { annotations, covered, numbers, outlines } = python(
      `${READ_GROUPS}
seg = pydicom.dcmread(args[0] + '/SEG.dcm')
places = [f.PlanePositionSlideSequence[0] for f in seg.PerFrameFunctionalGroupsSequence]
pixels = np.concatenate([np.argwhere(tile) + [p.RowPositionInTotalImagePixelMatrix - 1, p.ColumnPositionInTotalImagePixelMatrix - 1] for tile, p in zip(seg.pixel_array, places)])
def walk(item):
    for child in item.get('ContentSequence', []):
        yield child
        yield from walk(child)
items = list(walk(pydicom.dcmread(args[0] + '/SR.dcm')))
result = {
    'annotations': list(groups(args[0] + '/ANN.dcm')),
    'covered': [len(pixels), *pixels.min(0).tolist(), *pixels.max(0).tolist()],
    'numbers': [[float(v.NumericValue), v.MeasurementUnitsCodeSequence[0].CodeValue] for i in items if i.ValueType == 'NUM' for v in i.MeasuredValueSequence],
    'outlines': [list(i.GraphicData) for i in items if i.ValueType == 'SCOORD3D'],
}`,
      folder,
    );
    expect(annotations[0]).toEqual({
      type: 'POLYGON',
      commonZ: null,
      points: near([3, 3, 10, 4, 6, 8, 12, 3, 19.1, 4, 15, 8]),
      starts: [1, 7],
      measured: [
        ['um2', [4.25], [2]],
        ['1', [0.5], [2]],
      ],
    });
    expect(annotations[3].points.slice(8)).toEqual(near([2, 5, 9, 5, 9, 9, 2, 9]));
    expect(covered).toEqual([100, 10, 250, 14, 269]);
    expect(numbers).toEqual(
      [
        [25, 'um2'],
        [25, 'um'],
        [17, 'um'],
      ].map(([value, unit]) => [expect.closeTo(value, 3), unit]),
    );
    expect(outlines[1]).toEqual(near(glass(0, 0, 30, 16).flat(), 5));
  },
);

const writeForeignAnnotations = (path, changes, ...more) =>
  python(
    `import pydicom
from pydicom.dataset import Dataset
def item(**fields):
    made = Dataset()
    made.update(fields)
    return made
d = pydicom.dcmread(args[0])
d.Manufacturer, d.ManufacturerModelName, d.SoftwareVersions = 'Acme', 'CellFinder', '4.1'
${changes}
d.save_as(args[0])
result = 0`,
    path,
    ...more,
  );

test.skipIf(!PYTHON)("another program's label, description and creator outlive Saves, apart from ours", async () => {
  const { root, profile, saves, slide, geojson } = slideDesk();
  const foreign = join(root, 'slide/theirs');
  await ask('ann', 'write', '--source', slide, '--geojson', geojson, '-o', foreign);
  writeForeignAnnotations(
    foreign,
    `d.SpecificCharacterSet = 'ISO_IR 100'
for group in d.AnnotationGroupSequence: group.pop('MeasurementsSequence', None)
d.ContentLabel, d.ContentDescription, d.ContentCreatorName = 'RUN_7', 'Nuclei, second pass', 'Müller^Eva'
d.CodingSchemeIdentificationSequence = [item(CodingSchemeDesignator='99ACME', CodingSchemeName='Acme cells')]
d.ConceptNameCodeSequence = [item(CodeValue='1', CodingSchemeDesignator='99ACME', CodeMeaning='Nuclei')]`,
  );
  async function saved(client) {
    const folder = await client.saveTo(saves);
    await client.close();
    const paths = readdirSync(folder).flatMap((name) => (name.startsWith('ANN') ? join(folder, name) : []));
    for (const path of paths) await expectValid(path);
    return python(
      `${READ_GROUPS}
result = {d.ContentLabel: dict(
  said=[d.ContentDescription, str(d.ContentCreatorName)], first=next(groups(d.filename))['points'][:6],
  codes=[one.CodeMeaning for one in d.get('ConceptNameCodeSequence', [])] + [one.CodingSchemeName for one in d.get('CodingSchemeIdentificationSequence', [])],
  equipment=[[e.Manufacturer, e.ManufacturerModelName, e.SoftwareVersions, str(e.OperatorsName)] for e in d.get('ContributingEquipmentSequence', [])],
) for d in map(pydicom.dcmread, args)}`,
      ...paths,
    );
  }
  const theirs = { codes: ['Nuclei', 'Acme cells'], equipment: [['Acme', 'CellFinder', '4.1', 'Müller^Eva']] };
  const ours = { said: ['', ''], first: near([7, 8]), codes: [], equipment: [] };

  let client = await connect(profile);
  await client.open(join(root, 'slide'));
  await client.call('openResult', { resultId: client.study.otherResults[0].id });
  await client.edit('addAnnotationGroup', { id: 'g', graphicType: 'POINT' });
  await client.edit('addAnnotation', { id: 'a', groupId: 'g', points: [onGlass([7, 8])] });
  expect(await saved(client)).toEqual({
    RUN_7: { ...theirs, said: ['Nuclei, second pass', 'Müller^Eva'], first: [2, 3, 9.25, 4, 5, 8] },
    ANNOTATIONS: ours,
  });

  client = await connect(profile);
  await client.show(client.study.series[0].stacks[0].id);
  const { id: groupId } = client.document.annotationGroups.find(({ description }) => description.label === 'Tumor');
  // The third corner is dragged across the other two, and the polygon must still run clockwise.
  const points = [onGlass([2, 3]), onGlass([9.25, 4]), onGlass([5, 1])];
  await client.edit('moveAnnotation', { groupId, key: 0, points });
  expect(await saved(client)).toEqual({
    RUN_7: { ...theirs, said: ['Nuclei, second pass', ''], first: near([2, 3, 5, 1, 9.25, 4]) },
    ANNOTATIONS: ours,
  });
});

test.skipIf(!PYTHON)('annotations in pixels keep the focal plane of the frame or file that they name', async () => {
  const { root, profile, saves, geojson } = slideDesk();
  const inPlane = (depth) => ({
    SOPInstanceUID: `2.25.7${depth}`,
    TotalPixelMatrixOriginSequence: {
      ...{ XOffsetInSlideCoordinateSystem: 24, YOffsetInSlideCoordinateSystem: 52 },
      ZOffsetInSlideCoordinateSystem: depth,
    },
  });
  const folder = join(root, 'planes');
  writeSlide(join(folder, 'a'), { planes: 2, attributes: inPlane(0) });
  writeSlide(join(folder, 'b'), { attributes: inPlane(5) });
  for (const name of ['ours', 'file', 'frame'])
    await ask('ann', 'write', '--source', folder, '--geojson', geojson, '-o', join(folder, name));
  writeForeignAnnotations(join(folder, 'file'), "d.ReferencedImageSequence[0].ReferencedSOPInstanceUID = '2.25.75'");
  // The second tile of the second plane.
  writeForeignAnnotations(
    join(folder, 'frame'),
    "d.PixelOriginInterpretation, d.ReferencedImageSequence[0].ReferencedFrameNumber = 'FRAME', 14",
  );
  const planesIn = ({ document }) =>
    [...new Set(document.annotationGroups.map(({ space }) => `${space.depthsUm}`))].sort();
  const client = await connect(profile);
  await client.open(folder);
  for (const { id } of client.study.otherResults) await client.call('openResult', { resultId: id });
  expect(planesIn(client)).toEqual(['1', '5', 'undefined']);
  await client.edit('removeAnnotation', { groupId: client.document.annotationGroups[0].id, key: 0 });
  const saved = await client.saveTo(saves);
  for (const name of readdirSync(saved)) await expectValid(join(saved, name));
  await client.close();
  const next = await connect(profile);
  await next.show(next.study.series[0].stacks[0].id);
  expect(planesIn(next)).toEqual(['1', '5', 'undefined']);
});

test.skipIf(!PYTHON || !hasCorpus)('binary, fractional and label map overlays lie where pydicom has them', async () => {
  const { root, profile } = makeDesk();
  const expected = python(
    `
import pydicom
result = {}
for name in ['control', 'control_labelmap', 'dots_tiled_full', 'dots']:
    seg = pydicom.dcmread(f'{args[0]}/seg/seg_image_sm_{name}.dcm')
    tiles, alpha = seg.pixel_array, np.zeros((50, 50), int)
    if name == 'dots':
        seg.SegmentationType, seg.SegmentationFractionalType, seg.MaximumFractionalValue = 'FRACTIONAL', 'PROBABILITY', 255
        seg.BitsAllocated, seg.BitsStored, seg.HighBit = 8, 8, 7
        tiles = (tiles * np.arange(100, 200).reshape(10, 10)).astype('u1')
        seg.PixelData = tiles.tobytes()
    else:
        tiles = 255 * (tiles > 0)
    for at, tile in enumerate(tiles):
        top, left = 10 * (at % 25 // 5), 10 * (at % 5)
        if 'full' not in name:
            place = seg.PerFrameFunctionalGroupsSequence[at].PlanePositionSlideSequence[0]
            top, left = place.RowPositionInTotalImagePixelMatrix - 1, place.ColumnPositionInTotalImagePixelMatrix - 1
        alpha[top:top + 10, left:left + 10] = np.maximum(alpha[top:top + 10, left:left + 10], tile)
    seg.save_as(f'{args[1]}/{name}.seg')
    result[name] = [seg.SOPInstanceUID, alpha.tolist()]`,
    CORPUS,
    root,
  );
  const client = await connect(profile);
  await client.open(join(CORPUS, 'slide/sm_image.dcm'));
  const focus = { channels: ['1'], depthUm: (await client.call('describeStack')).slide.depthsUm[0] };
  for (const [name, [resultId, alpha]] of Object.entries(expected)) {
    await client.open(join(root, `${name}.seg`));
    const request = { kind: 'overlay', stackId: client.stackId, resultId, hidden: [0], focus, x: 0, y: 0 };
    const [near, far] = await Promise.all([1, 64].map((shrink) => client.services.slide({ ...request, shrink })));
    expect(
      alpha.map((row, y) => row.map((_, x) => near[4 * (512 * y + x) + 3])),
      name,
    ).toEqual(alpha);
    expect(far[3], name).toBeGreaterThan(0);
  }
});

test.skipIf(!PYTHON)('32-bit instance masks from NumPy and SimpleITK give the same polygons', async () => {
  const { root, slide } = slideDesk();
  const files = python(
    `
import SimpleITK as sitk
labels = np.zeros((37, 300), 'u4')
labels[2:5, 10:14], labels[2:5, 14:16] = 100_000, 4_000_000_001
result = [f'{args[0]}/{name}' for name in ['a.tif', 'a.nrrd', 'a.nii.gz', 'a.npy', 'b.npy']]
for path in result[:3]:
    sitk.WriteImage(sitk.GetImageFromArray(labels), path, True)
np.save(result[3], labels)
np.save(result[4], np.asfortranarray(labels.astype('>i8')))`,
    root,
  );
  for (const file of files) await ask('ann', 'write', '--source', slide, '--labels', file, '-o', `${file}.dcm`);
  const read = python(`${READ_GROUPS}\nresult = [list(groups(path + '.dcm')) for path in args]`, ...files);
  const points = [14, 2, 14, 5, 10, 5, 10, 2, 16, 2, 16, 5, 14, 5, 14, 2];
  // The second label is too large for a measurement, which has single precision.
  const measured = [
    ['um2', [3, 1.5], []],
    ['1', [100_000], [1]],
  ];
  expect(read).toEqual(files.map(() => [{ type: 'POLYGON', commonZ: null, starts: [1, 9], points, measured }]));
});
