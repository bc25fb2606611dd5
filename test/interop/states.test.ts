// Presentation states, against DCMTK's renderer and checker, dciodvfy and pydicom.
import fc from 'fast-check';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { brightness } from '../../shared/dicom/image/voi';
import { InputError } from '../../shared/errors';
import { readState } from '../../shared/formats/gsps/read';
import { placeInArea } from '../../shared/formats/gsps/shapes';
import { connect, makeDesk, STACK } from '../contract/client';
import { range } from '../support/arbitrary';
import { imageItem, writeForeignState } from '../support/foreign-state';
import { openBytes } from '../support/hand-encoded';
import { said } from '../support/messages';
import { dciodvfyErrors, hasProgram, PYTHON } from '../support/outside';
import { python } from './support';

const { rows, columns } = STACK;
const stored = (_, row, column) => 30 * row + column;
const RESCALED = {
  value: stored,
  changes: [
    [0x00281052, 'DS', -1024],
    [0x00281053, 'DS', 2],
  ],
};
const hounsfield = (row, column) => 2 * stored(0, row, column) - 1024;
const statesOf = (client) => client.study.series.flatMap(({ files }) => files).filter(({ isState }) => isState);

const SHOWN = {
  frameIndex: 2,
  window: { center: -400, width: 900, curve: 'linear' },
  inverted: false,
  orientation: { quarterTurns: 0, flipped: false },
  area: { left: 2, top: 3, right: 20, bottom: 15 },
  shutter: {
    rectangle: { left: 1, top: 2, right: 19, bottom: 20 },
    circle: { centre: [9.5, 10.5], radius: 30 },
    grey: 0,
  },
  annotations: [
    {
      graphics: [
        {
          type: 'POLYLINE',
          points: [
            [1.5, 2.25],
            [7, 8],
          ],
          filled: false,
        },
        {
          type: 'ELLIPSE',
          points: [
            [2, 9],
            [12, 9],
            [7, 7],
            [7, 11],
          ],
          filled: false,
        },
      ],
      labels: [{ text: 'Läsion 甲\n8.1 mm', anchor: [7, 8], showsAnchor: false }],
      color: [255, 0, 0],
    },
  ],
};

async function saved(client, shown) {
  const { folder } = await client.call('saveState', { shown, valuesKey: client.study.series[0].stacks[0].valuesKey });
  return join(folder, 'PR.dcm');
}

async function opened() {
  const desk = makeDesk(RESCALED);
  const client = await connect(desk.profile);
  await client.open(desk.images);
  await client.call('setSaveFolder', { handle: client.services.grant(desk.saves).handle });
  return { desk, client };
}

test.skipIf(!hasProgram('dcmp2pgm'))('DCMTK draws a saved view as it was shown, in every orientation', async () => {
  const { desk, client } = await opened();
  const curve = [0, 0.1, 0.8, 1];
  for (const index of range(8)) {
    const orientation = { quarterTurns: index & 3, flipped: index > 3 };
    const window = { ...SHOWN.window, curve: index === 5 ? curve : 'linear' };
    const inverted = index % 3 === 1;
    const path = await saved(client, { ...SHOWN, annotations: [], orientation, window, inverted });
    execFileSync('dcmp2pgm', ['-q', '-p', path, desk.files[2], join(desk.root, 'drawn.pgm')]);
    const drawn = readFileSync(join(desk.root, 'drawn.pgm')).subarray(-rows * columns);

    let picture = range(rows).map((row) => range(columns).map((column) => [row, column]));
    for (let turn = 0; turn < orientation.quarterTurns; turn++)
      picture = picture[0].map((_, x) => picture.map((line) => line[x]).reverse());
    if (orientation.flipped) picture = picture.map((line) => [...line].reverse());
    // What is given in shares of the display lies on the pixel that is drawn there.
    const shares = [1.5 / picture[0].length, 2.5 / picture.length];
    const place = placeInArea({ left: 0, top: 0, right: columns, bottom: rows }, orientation, shares);
    expect(place.map(Math.floor).reverse()).toEqual(picture[2][1]);
    const errors = picture.flat().map(([row, column], at) => {
      if (column < 1 || column >= 19 || row < 2 || row >= 20) return 0;
      const share = Math.min(1, Math.max(0, (hounsfield(row, column) + 400) / 900 + 0.5));
      const low = Math.min(2, Math.floor(3 * share));
      const grey = index === 5 ? curve[low] + (curve[low + 1] - curve[low]) * (3 * share - low) : share;
      return Math.abs(drawn[at] - 255 * (inverted ? 1 - grey : grey));
    });
    expect(Math.max(...errors), `view ${index}`).toBeLessThan(1.5);
    expect(String(spawnSync('dcmpschk', [path]).stderr)).toContain('Test passed');
    if (hasProgram('dciodvfy')) expect(dciodvfyErrors(path)).toEqual([]);

    const [state] = await client.call('readState', { handle: client.services.grant(path).handle });
    expect(state).toMatchObject({ orientation, inverted, shutter: SHOWN.shutter, notes: [] });
    expect(state.frames).toMatchObject([{ frameIndex: 2, area: SHOWN.area }]);
    if (index !== 5) expect(state.frames[0].window).toMatchObject(window);
  }
  expect(statesOf(client)).toHaveLength(8);
});

test.skipIf(!PYTHON)('pydicom finds the area, shutter, graphics and text where the standard puts them', async () => {
  const { client } = await opened();
  const path = await saved(client, { ...SHOWN, orientation: { quarterTurns: 1, flipped: false } });
  const found = python(
    `import pydicom
d = pydicom.dcmread(args[0])
area, drawn = d.DisplayedAreaSelectionSequence[0], d.GraphicAnnotationSequence[0]
result = dict(
  image=d.ReferencedSeriesSequence[0].ReferencedImageSequence[0].ReferencedSOPInstanceUID,
  corners=[list(area.DisplayedAreaTopLeftHandCorner), list(area.DisplayedAreaBottomRightHandCorner)],
  shutter=[d.ShutterLeftVerticalEdge, d.ShutterLowerHorizontalEdge, list(d.CenterOfCircularShutter)],
  line=list(drawn.GraphicObjectSequence[0].GraphicData), text=drawn.TextObjectSequence[0].UnformattedTextValue)`,
    path,
  );
  // Turned clockwise, the image's bottom left corner shows at the top left.
  expect(found).toEqual({
    image: '2.25.2.3',
    corners: [
      [3, 15],
      [20, 4],
    ],
    shutter: [2, 20, [11, 10]],
    line: [1.5, 2.25, 7, 8],
    text: 'Läsion 甲\r\n8.1 mm',
  });
  if (hasProgram('dciodvfy')) expect(dciodvfyErrors(path)).toEqual([]);
  const [{ frames }] = await client.call('readState', { handle: statesOf(client)[0].handle });
  expect(frames[0].annotations).toMatchObject(SHOWN.annotations);
});

test("another program's state is placed image by image, and says what is left out", async () => {
  const { desk, client } = await opened();
  const path = join(desk.images, 'PR');
  const line = { GraphicType: 'POLYLINE', GraphicAnnotationUnits: 'DISPLAY', GraphicData: [0, 0, 1, 0.5] };
  writeForeignState(path, ['2.25.2.2', '2.25.2.4'], {
    ImageRotation: 90,
    ShutterShape: 'BITMAP',
    DisplayedAreaSelectionSequence: {
      DisplayedAreaTopLeftHandCorner: [1, 10],
      DisplayedAreaBottomRightHandCorner: [20, 1],
    },
    // Without a rescale of its own, its windows are of stored values.
    SoftcopyVOILUTSequence: [
      { ReferencedImageSequence: imageItem('2.25.2.4'), WindowCenter: 100.5, WindowWidth: 51 },
      { ReferencedImageSequence: imageItem('2.25.2.2'), WindowCenter: 512.5, WindowWidth: 11 },
    ],
    GraphicAnnotationSequence: {
      ReferencedImageSequence: imageItem('2.25.2.4'),
      GraphicObjectSequence: [line, { ...line, GraphicType: 'ELLIPSE' }],
    },
  });
  await client.call('refresh');
  const [{ frames, notes }] = await client.call('readState', { handle: statesOf(client)[0].handle });
  expect(frames).toMatchObject([
    { frameIndex: 1, window: { center: 0, width: 20 }, annotations: [] },
    {
      frameIndex: 3,
      window: { center: -824, width: 100 },
      annotations: [
        {
          graphics: [
            {
              points: [
                [0, 10],
                [10, 0],
              ],
            },
          ],
        },
      ],
    },
  ]);
  expect(said(notes)).toEqual([expect.stringContaining('left out'), expect.stringContaining('incomplete')]);

  writeForeignState(path, ['2.25.777'], {});
  await client.call('refresh');
  await expect(client.call('readState', { handle: statesOf(client)[0].handle })).rejects.toThrow(/PR.*not open/);
  writeFileSync(path, readFileSync(path).subarray(0, 301));
  await expect(client.call('readState', { handle: statesOf(client)[0].handle })).rejects.toThrow(/PR/);
});

const PYDICOM_PARTS = `
import os, pydicom, subprocess
from pydicom.dataset import Dataset
def item(**fields):
    made = Dataset()
    made.update(fields)
    return made
def table(count, first, bits, power, **fields):
    made = item(**fields)
    made.add_new(0x00283002, 'US', [count, first % 65536, bits])
    made.add_new(0x00283006, 'OW', np.round(np.linspace(0, 1, count) ** power * (2 ** bits - 1)).astype('<u2').tobytes())
    return made
def plane(data, group, bits, origin):
    for element, vr, value in [(0x10, 'US', bits.shape[0]), (0x11, 'US', bits.shape[1]), (0x40, 'CS', 'G'), (0x50, 'SS', origin),
                               (0x100, 'US', 1), (0x102, 'US', 0), (0x3000, 'OW', np.packbits(bits.ravel(), bitorder='little').tobytes())]:
        data.add_new((group, element), vr, value)
`;

test.skipIf(!PYTHON || !hasProgram('dcmp2pgm'))(
  "a state's LUTs give DCMTK's greys, whatever the image's are",
  async () => {
    const desk = makeDesk({ value: stored });
    const cases = python(
      `${PYDICOM_PARTS}
root, result = args[0], {}
os.mkdir(f'{root}/luts')
def modality(power): return dict(ModalityLUTSequence=[table(700, 0, 16, power, ModalityLUTType='US')])
def window(center, width): return dict(SoftcopyVOILUTSequence=[item(WindowCenter=center, WindowWidth=width)])
for at, (name, (shift, of_image, of_state)) in enumerate({
    'a table in the state': (0, {}, modality(0.5) | window(40000, 30000)),
    'a table in the image': (0, modality(0.5), window(300, 500)),
    'the same table in both': (0, modality(0.5), modality(0.5) | window(40000, 30000)),
    'two tables': (0, modality(0.5), modality(2) | window(30000, 50000)),
    'a falling rescale': (0, {}, dict(RescaleSlope=-1, RescaleIntercept=600, RescaleType='US') | window(300, 500)),
    'a signed VOI LUT': (-300, {}, dict(SoftcopyVOILUTSequence=[item(VOILUTSequence=[table(500, -250, 16, 0.5)])])),
    'a Presentation LUT alone': (0, {}, dict(PresentationLUTSequence=[table(256, 0, 12, 2)])),
}.items()):
    image, path = pydicom.dcmread(args[1]), f'{root}/luts/{at}'
    values = image.pixel_array + shift
    for key in ['RescaleSlope', 'RescaleIntercept']: del image[key]
    image.update(dict(of_image, SOPInstanceUID=f'2.25.3.{at}', SeriesInstanceUID=f'2.25.4.{at}', BitsStored=10, HighBit=9,
                      PixelRepresentation=int(shift < 0), PixelData=values.astype('<i2').tobytes()))
    image.save_as(path)
    subprocess.run(['dcmpsmk', '-q', path, path + '.pr'], check=True)
    state = pydicom.dcmread(path + '.pr')
    for key in ['ModalityLUTSequence', 'SoftcopyVOILUTSequence'] + ['PresentationLUTShape'] * ('PresentationLUTSequence' in of_state):
        state.pop(key, None)
    state.update(of_state)
    state.save_as(path + '.pr')
    subprocess.run(['dcmp2pgm', '-q', '-p', path + '.pr', path, f'{root}/drawn.pgm'], check=True)
    shown = pydicom.pixels.apply_modality_lut(values, image)
    result[name] = [path + '.pr', shown.ravel().tolist(), list(open(f'{root}/drawn.pgm', 'rb').read()[-values.size:])]`,
      desk.root,
      desk.files[0],
    );
    const client = await connect(desk.profile);
    await client.open(join(desk.root, 'luts'));
    for (const [name, [path, values, greys]] of Object.entries(cases)) {
      const [{ frames, notes }] = await client.call('readState', { handle: client.services.grant(path).handle });
      const { window } = frames[0];
      const ours = values.map((value) => 255 * brightness(window, (value - window.center) / window.width + 0.5));
      // A curve of 256 points cuts the corner where a square root rises from zero.
      const errors = ours.map((grey, at) => Math.abs(grey - greys[at])).sort((a, b) => b - a);
      expect(errors[2], name).toBeLessThan(2.5);
      expect(notes, name).toEqual([]);
    }
  },
);

test.skipIf(!PYTHON)("a bitmap shutter and overlays are read, and saved again beside the image's own", async () => {
  const desk = makeDesk(RESCALED);
  const path = join(desk.images, 'PR');
  writeForeignState(path, ['2.25.2.3'], { SoftcopyVOILUTSequence: { WindowCenter: 0, WindowWidth: 9 } });
  python(
    `${PYDICOM_PARTS}
state, image, corner = pydicom.dcmread(args[0]), pydicom.dcmread(args[1]), np.zeros((4, 4), bool)
corner[0, :3] = corner[1, 1] = True
plane(image, 0x6000, corner, [1, 1])
for group, origin in [(0x6002, [3, 6]), (0x6004, [10, 0]), (0x6006, [15, 15])]: plane(state, group, corner, origin)
state.ShutterShape, state.ShutterOverlayGroup, state.ShutterPresentationValue = 'BITMAP', 0x6002, 65535
for group in [0x6000, 0x6004]: state.add_new((group, 0x1001), 'CS', 'A')
state.GraphicLayerSequence = [item(GraphicLayer='A', GraphicLayerRecommendedDisplayGrayscaleValue=65535)]
state.save_as(args[0]), image.save_as(args[1])
result = 0`,
    path,
    desk.files[2],
  );
  const client = await connect(desk.profile);
  await client.open(desk.images);
  await client.call('setSaveFolder', { handle: client.services.grant(desk.saves).handle });
  const [{ shutter, overlays, showsImageOverlays, notes }] = await client.call('readState', {
    handle: statesOf(client)[0].handle,
  });
  expect({ shutter, overlays, showsImageOverlays, notes }).toMatchObject({
    shutter: { bitmap: [2, 5, 8, 3, 6, 7], grey: 1 },
    // It starts left of the image. The third plane is not activated.
    overlays: [{ runs: [9, 0, 2, 10, 0, 1], color: [255, 255, 255] }],
    ...{ showsImageOverlays: true, notes: [] },
  });

  const again = await saved(client, { ...SHOWN, annotations: [], shutter, overlays, showsImageOverlays });
  const found = python(
    `import pydicom
d = pydicom.dcmread(args[0])
pixels = lambda group: np.argwhere(d.overlay_array(group)).ravel().tolist() if (group, 0x3000) in d else "the image's"
result = dict(shutter=pixels(d.ShutterOverlayGroup), shown=[pixels(e.tag.group) for e in d if e.tag.element == 0x1001 and e.tag.group >> 8 == 0x60])`,
    again,
  );
  expect(found).toEqual({ shutter: [2, 5, 2, 6, 2, 7, 3, 6], shown: ["the image's", [9, 0, 9, 1, 10, 0]] });
  // dciodvfy looks for a shutter's plane only in group 6000, which here is the image's.
  for (const part of hasProgram('dciodvfy') ? [{ shutter, overlays }, { showsImageOverlays }] : [])
    expect(dciodvfyErrors(await saved(client, { ...SHOWN, ...part }))).toEqual([]);
  if (hasProgram('dcmpschk')) expect(String(spawnSync('dcmpschk', [again]).stderr)).toContain('Test passed');
});

test('a damaged state is refused with a reason, or read with finite numbers', async () => {
  const { client } = await opened();
  const [bytes, image] = [readFileSync(await saved(client, SHOWN)), await client.call('describeStack')];
  const changes = fc.array(fc.tuple(fc.integer({ min: 600, max: bytes.length - 1 }), fc.nat(255)), { maxLength: 4 });
  const property = fc.property(changes, (edits) => {
    const damaged = Buffer.from(bytes);
    for (const [at, value] of edits) damaged[at] = value;
    try {
      JSON.stringify(
        readState(openBytes(damaged).data, image, () => ({ bits: 16, isSigned: true, ...image.frames[2] })),
        (key, value) => {
          if (typeof value === 'number') expect(Number.isFinite(value), key).toBe(true);
          return value;
        },
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  });
  fc.assert(property, { seed: 6, numRuns: 500 });
});
