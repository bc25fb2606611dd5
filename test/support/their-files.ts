// Images as other devices and anonymisers leave them. Each is a list of files, from the hand encoder.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from './arbitrary';
import { ctSlice, encodeFile } from './hand-encoded';

export const [ROWS, COLUMNS] = [8, 10];
/** Frames count from 0, in the order of their file. */
export const valueIn = (frame, row, column) => 1 + 100 * frame + 10 * row + column;

export const absent = (...tags) => tags.map((tag) => [tag, 'UN', undefined]);
const NO_PLANE = absent(0x00200032, 0x00200037, 0x00180050, 0x00280030);
const AXIAL = [0x00200037, 'DS', [1, 0, 0, 0, 1, 0]];

const pixelsOf = (frames, value = valueIn) => [
  0x7fe00010,
  'OW',
  frames.flatMap((frame) => range(ROWS * COLUMNS).map((at) => value(frame, Math.floor(at / COLUMNS), at % COLUMNS))),
];

const image = (...changes) =>
  ctSlice(
    [0x00100020, 'LO', 'ID1'],
    [0x00280010, 'US', ROWS],
    [0x00280011, 'US', COLUMNS],
    ...absent(0x00281052, 0x00281053),
    ...changes,
  );

/** Axial slices 2 mm apart, with pixels of 0.5 by 0.75 mm. */
export const slices = (count, changesOf = () => [], value = valueIn) =>
  range(count).map((n) =>
    image(
      [0x00080018, 'UI', `2.25.3${n}`],
      [0x00200013, 'IS', n + 1],
      [0x00200032, 'DS', [-10, 20, 30 + 2 * n]],
      pixelsOf([n], value),
      ...changesOf(n),
    ),
  );

/** One file that states no plane, until `changes` do. */
export const multiFrame = (modality, sopClass, count, ...changes) => [
  image(
    [0x00080016, 'UI', `1.2.840.10008.5.1.4.1.1.${sopClass}`],
    [0x00080060, 'CS', modality],
    [0x00280008, 'IS', count],
    ...NO_PLANE,
    pixelsOf(range(count)),
    ...changes,
  ),
];

export const TOP_PLANE = [[0x00200032, 'DS', [-10, 20, 30]], AXIAL, [0x00280030, 'DS', [0.5, 0.75]]];

export const spect = (spacingMm, sliceVector, ...changes) =>
  multiFrame(
    'NM',
    '20',
    sliceVector.length,
    [0x00080008, 'CS', ['ORIGINAL', 'PRIMARY', 'RECON TOMO', 'EMISSION']],
    [0x00180088, 'DS', spacingMm],
    [0x00280030, 'DS', [4, 4]],
    [0x00540022, 'SQ', [[[0x00200032, 'DS', [-10, 20, 30]], AXIAL]]],
    [0x00540080, 'US', sliceVector],
    ...changes,
  );

/** `groupsOf` adds to each frame's functional groups. */
export const ultrasoundVolume = (depthsMm, groupsOf = () => []) =>
  multiFrame(
    'US',
    '6.2',
    depthsMm.length,
    [0x52009229, 'SQ', [[[0x00289110, 'SQ', [[[0x00280030, 'DS', [0.4, 0.5]]]]]]]],
    [
      0x52009230,
      'SQ',
      depthsMm.map((mm, n) => [[0x0020930e, 'SQ', [[[0x00209301, 'FD', [0, 0, mm]]]]], ...groupsOf(n)]),
    ],
  );

export const projection = (modality, ...changes) =>
  multiFrame(modality, '1.2', 1, ...absent(0x00200052, 0x00280008), [0x00181164, 'DS', [0.2, 0.2]], ...changes);

export const ultrasound = (...regions) =>
  multiFrame('US', '6.1', 1, ...absent(0x00200052, 0x00280008), [0x00186011, 'SQ', regions]);

/** The Study, Series, SOP Instance and Frame of Reference UID. */
export const everyUid = (word) => [0x0020000d, 0x0020000e, 0x00080018, 0x00200052].map((tag) => [tag, 'UI', word]);

export const patient = (id) => [
  [0x00100010, 'PN', `TEST^${id}`],
  [0x00100020, 'LO', id],
];

/** Returns the folder. */
export function writeAll(folder, files) {
  mkdirSync(folder, { recursive: true });
  files.forEach((elements, n) => writeFileSync(join(folder, `IM${n}`), encodeFile(elements)));
  return folder;
}
