// Values, windows, overlays and colours, against pydicom.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { brightness } from '../../shared/dicom/image/voi';
import { range } from '../support/arbitrary';
import { CORPUS, hasCorpus, PYTHON } from '../support/outside';
import { frameOf, lut, NO_RESCALE, openPaths, pixels, size, valuesOf, writeImages } from '../unit/values/support';
import { python } from './support';

const OPEN = `
import pydicom
from pydicom.pixels import apply_color_lut, apply_modality_lut, apply_voi_lut
image = pydicom.dcmread(args[0])
`;

/** Brightness from 0 to 1: a window's output spans what the stored bits can hold, rescaled. */
const SHOWN = `${OPEN}
values = apply_modality_lut(image.pixel_array, image)
if "VOILUTSequence" in image:
    shown = apply_voi_lut(values, image) / (2 ** image.VOILUTSequence[0].LUTDescriptor[2] - 1)
else:
    low, high = apply_modality_lut(np.array([-32768, 32767]), image)
    shown = (apply_voi_lut(values, image, index=1) - low) / (high - low)
result = shown.ravel().tolist()
`;

const largestDifference = (a, b) => a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0);

async function shown(volume, index) {
  const voi = volume.image.frames[0].vois[index];
  return (await valuesOf(volume)).map((value) => brightness(voi, (value - voi.center) / voi.width + 0.5));
}

describe.skipIf(!PYTHON)('pydicom shows the same brightness', () => {
  const ramp = [...size(20, 30), pixels(range(600).map((at) => 3 * at - 200))];

  test.each(['LINEAR', 'LINEAR_EXACT', 'SIGMOID'])('through a %s window', async (shape) => {
    const windows = [
      [0x00281050, 'DS', [0, -301.5]],
      [0x00281051, 'DS', [9, 700]],
      [0x00281056, 'CS', shape],
    ];
    const { paths, volume } = writeImages([[...ramp, ...windows]]);
    expect(largestDifference(await shown(volume, 1), python(SHOWN, paths[0]))).toBeLessThan(1e-9);
  });

  test('through a VOI LUT that had to be thinned', async () => {
    const entries = range(4096).map((at) => Math.round(4095 * Math.sin(Math.min(at, 1200) / 800) ** 2));
    const { paths, volume } = writeImages([[...ramp, ...NO_RESCALE, [0x00283010, 'SQ', [lut(-100, 12, entries)]]]]);
    expect(largestDifference(await shown(volume, 0), python(SHOWN, paths[0]))).toBeLessThan(1 / 1000);
  });
});

describe.skipIf(!PYTHON || !hasCorpus)('in public files, pydicom finds the same', () => {
  const open = (name) => {
    const path = join(CORPUS, 'images', name);
    return { path, volume: openPaths([path])[0].stacks[0][0] };
  };
  const flat = (path, expression) => python(`${OPEN}result = (${expression}).ravel().tolist()`, path);

  test('values through a Modality LUT', async () => {
    const { path, volume } = open('mlut_18.dcm');
    expect(largestDifference(await valuesOf(volume), flat(path, 'apply_modality_lut(image.pixel_array, image)'))).toBe(
      0,
    );
  });

  test('brightness through a VOI LUT', async () => {
    const { path, volume } = open('vlut_04.dcm');
    expect(largestDifference(await shown(volume, 0), python(SHOWN, path))).toBeLessThan(1e-9);
  });

  test('doses', async () => {
    const { path, volume } = open('rtdose.dcm');
    expect(await valuesOf(volume, 3)).toEqual(flat(path, 'image.pixel_array[3] * float(image.DoseGridScaling)'));
  });

  test('overlay', async () => {
    const { path, volume } = open('examples_overlay.dcm');
    const { overlay } = await frameOf(volume);
    expect([overlay.includes(1), largestDifference(overlay, flat(path, 'image.overlay_array(0x6000)'))]).toEqual([
      true,
      0,
    ]);
  });

  test('palette colours', async () => {
    const { path, volume } = open('examples_palette.dcm');
    const { rgb } = await frameOf(volume);
    expect(largestDifference(rgb, flat(path, 'apply_color_lut(image.pixel_array, image) >> 8'))).toBe(0);
  });
});
