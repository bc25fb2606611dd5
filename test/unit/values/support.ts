// Hand-encoded images of each kind, opened as the product opens them.
import { readFileSync } from 'node:fs';
import { frameFileOf, readFrameFile } from '../../../electron/services/images/volume-frame';
import { readInstanceHeader } from '../../../shared/formats/instance-header';
import { groupSeries } from '../../../shared/series/series';
import { range } from '../../support/arbitrary';
import { ctSlice, encodeFile, openBytes } from '../../support/hand-encoded';
import { put, scratchFolder } from '../formats/support';

export const without = (...tags) => tags.map((tag) => [tag, 'UN', undefined]);
export const NO_RESCALE = without(0x00281052, 0x00281053);
export const UNPLACED = without(0x00200032, 0x00200037, 0x00200052, 0x00180050, 0x00280030);
export const UNSIGNED = [0x00280103, 'US', 0];

export const pixels = (values) => [0x7fe00010, 'OW', values];
export const size = (rows, columns) => [
  [0x00280010, 'US', rows],
  [0x00280011, 'US', columns],
];
export const kind = (modality, sopClass) => [
  [0x00080060, 'CS', modality],
  [0x00080016, 'UI', `1.2.840.10008.5.1.4.1.1.${sopClass}`],
  ...NO_RESCALE,
];
export const lut = (first, bits, entries) => [
  [0x00283002, first < 0 ? 'SS' : 'US', [entries.length, first, bits]],
  [0x00283006, 'OW', entries],
];

export function packBits(bits) {
  const words = Array(Math.ceil(bits.length / 16)).fill(0);
  bits.forEach((bit, at) => (words[at >> 4] |= bit << (at % 16)));
  return words;
}

export const headerOf = (...changes) => readInstanceHeader(openBytes(encodeFile(ctSlice(...changes))));
export const stackOf = (...changes) => groupSeries([headerOf(...changes)])[0].stacks[0][0].image;

export function openPaths(paths) {
  return groupSeries(paths.map((path) => ({ ...readInstanceHeader(openBytes(readFileSync(path))), path })));
}

/** Each file is a list of changes to a CT slice. */
export function writeImages(files, syntax?) {
  const folder = scratchFolder();
  const paths = files.map((changes, index) => put(folder, `IM${index}`, encodeFile(ctSlice(...changes), syntax)));
  const [series] = openPaths(paths);
  return { folder, paths, series, volume: series.stacks[0][0] };
}

export const frameOf = (volume, index = 0) => readFrameFile(frameFileOf(volume, index));

export async function valuesOf(volume, index = 0) {
  const { slope, intercept } = volume.image.frames[index].rescale;
  return Array.from((await frameOf(volume, index)).stored, (value) => value * slope + intercept);
}

/** A Siemens CSA header of the second version, from lists of values by name. */
export function encodeCsa(entries) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const padded = (text, length) => Buffer.from(text.padEnd(length, '\0'), 'latin1');
  const item = (value) => {
    const length = value === '' ? 0 : `${value}`.length + 1;
    return [words(length, length, 77, length), padded(`${value}`, Math.ceil(length / 4) * 4)];
  };
  const parts = Object.entries(entries).flatMap(([name, values]) => [
    padded(name, 64),
    words(values.length),
    padded('FD', 4),
    words(4, 6, 77),
    ...range(6).flatMap((at) => item(values[at] ?? '')),
  ]);
  return Buffer.concat([padded('SV10\x04\x03\x02\x01', 8), words(Object.keys(entries).length, 77), ...parts]);
}

export const tileValue = (tile, row, column) => 1 + tile * 100 + row * 10 + column;

/** Seven slices of 6 × 8 pixels, 3 mm apart, in a mosaic of three by three. */
export function mosaic(cosines, csa) {
  const tiled = range(18 * 24).map((at) => {
    const [row, column] = [Math.floor(at / 24), at % 24];
    const tile = Math.floor(row / 6) * 3 + Math.floor(column / 8);
    return tile < 7 ? tileValue(tile, row % 6, column % 8) : 0;
  });
  return [
    ...kind('MR', 4),
    ...size(18, 24),
    [0x00080008, 'CS', ['ORIGINAL', 'PRIMARY', 'M', 'ND', 'MOSAIC']],
    [0x00080070, 'LO', 'SIEMENS'],
    [0x00180088, 'DS', 3],
    [0x00185100, 'CS', 'HFS'],
    [0x00200011, 'IS', 1],
    [0x00200013, 'IS', 1],
    [0x00200037, 'DS', cosines.map((value) => value.toFixed(8))],
    [0x00290010, 'LO', 'SIEMENS CSA HEADER'],
    [0x00291010, 'OB', csa && encodeCsa(csa)],
    pixels(tiled),
  ];
}

export function region(format, [left, top, right, bottom], [deltaX, deltaY], units = [3, 3]) {
  return [
    [0x00186012, 'US', format],
    [0x00186018, 'UL', left],
    [0x0018601a, 'UL', top],
    [0x0018601c, 'UL', right],
    [0x0018601e, 'UL', bottom],
    [0x00186024, 'US', units[0]],
    [0x00186026, 'US', units[1]],
    [0x0018602c, 'FD', deltaX],
    [0x0018602e, 'FD', deltaY],
  ];
}

export const RGB = [
  [0x00280002, 'US', 3],
  [0x00280004, 'CS', 'RGB'],
  [0x00280006, 'US', 0],
  [0x00280100, 'US', 8],
  [0x00280101, 'US', 8],
  UNSIGNED,
  [0x7fe00010, 'OB', Buffer.from([255, 0, 0, 0, 255, 0, 0, 0, 255, 7, 7, 7, 255, 255, 255, 0, 0, 0])],
];
