import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MAX_SEQUENCE_DEPTH } from '../../../shared/dicom/parse';
import { readFrame } from '../../../shared/dicom/pixels/read-frame';
import { InputError } from '../../../shared/errors';
import { readInstanceHeader } from '../../../shared/formats/instance-header';
import { groupSeries } from '../../../shared/series/series';
import { range } from '../../support/arbitrary';
import { ctSlice, encodeFile, openBytes, SYNTAXES } from '../../support/hand-encoded';
import { CORPUS, hasCorpus } from '../../support/outside';

const perFrame = (z) => [[0x00209113, 'SQ', [[[0x00200032, 'DS', [0, 0, z]]]]]];
const TWO_FRAMES = ctSlice(
  [0x00080005, 'CS', ['', 'ISO 2022 IR 87']],
  [0x00100010, 'PN', 'A=\x1b$B;3ED\x1b(B'],
  [0x00280008, 'IS', 2],
  [0x52009230, 'SQ', [perFrame(0), perFrame(2)]],
  [0x7fe00010, 'OW', range(12)],
);
const FILES = Object.entries(SYNTAXES).flatMap(([name, syntax]) =>
  [false, true].map((delimited) => [name, delimited, encodeFile(TWO_FRAMES, { ...syntax, delimited })]),
);

/** All that a scan and a load do with a file. Undefined if it holds no image. */
async function readAll(bytes) {
  const file = openBytes(bytes);
  const header = readInstanceHeader(file);
  groupSeries([header]);
  if (!header.image) return undefined;
  const { layout } = header.image;
  return { layout, last: await readFrame(file.body, layout, layout.frameCount - 1) };
}

const refusal = (error) => {
  if (!(error instanceof InputError)) throw error;
};

describe.each(FILES)('%s (delimited: %s)', (_name, _delimited, bytes) => {
  it('never yields an image when it is cut short', async () => {
    expect([...(await readAll(bytes)).last]).toEqual([6, 7, 8, 9, 10, 11]);
    for (const length of range(bytes.length)) {
      expect(await readAll(bytes.subarray(0, length)).catch(refusal), `${length} bytes`).toBeUndefined();
    }
  });

  it('is refused, or gives whole frames, when bytes are changed', async () => {
    const change = fc.tuple(
      fc.integer({ min: 128, max: bytes.length - 1 }),
      fc.oneof(fc.constantFrom(0, 8, 0xfe, 0xff), fc.nat(255)),
      fc.constantFrom(1, 1, 1, 4),
    );
    for (const changes of fc.sample(fc.noBias(fc.array(change, { minLength: 1, maxLength: 3 })), {
      seed: 7,
      numRuns: 600,
    })) {
      const damaged = Buffer.from(bytes);
      for (const [at, value, count] of changes) damaged.fill(value, at, Math.min(bytes.length, at + count));
      const image = await readAll(damaged).catch(refusal);
      if (image)
        expect(image.last.length, JSON.stringify(changes)).toBe(
          image.layout.rows * image.layout.columns * image.layout.samplesPerPixel,
        );
    }
  });
});

it.each([false, true])('enters sequences as deep as the limit and no deeper (delimited: %s)', (delimited) => {
  const depthOf = (levels) => {
    const nested = range(levels).reduce((inner) => [[0x0040a730, 'SQ', [inner]]], []);
    let { data } = openBytes(encodeFile(nested, { ...SYNTAXES.explicit, delimited }));
    let depth = 0;
    while ((data = data.itemsOf(data.elements.get(0x0040a730) ?? { items: [] })[0])) depth++;
    return depth;
  };
  expect(depthOf(MAX_SEQUENCE_DEPTH)).toBe(MAX_SEQUENCE_DEPTH);
  expect(() => depthOf(MAX_SEQUENCE_DEPTH + 1)).toThrow(/nested more than/);
});

it.each([
  ['Rows is missing or zero', [[0x00280010, 'US', 0]]],
  ['BitsAllocated is 12', [[0x00280100, 'US', 12]]],
  [
    'BitsAllocated is 16',
    [
      [0x7fe00010, 'OW', undefined],
      [0x7fe00008, 'OF', range(6)],
    ],
  ],
  [
    'larger than the limit',
    [
      [0x00280010, 'US', 65535],
      [0x00280011, 'US', 65535],
    ],
  ],
  ['frames', [[0x00280008, 'IS', 2e9]]],
  ['cut short: 12 of 24 bytes', [[0x00280008, 'IS', 2]]],
  ['no pixel data', [[0x7fe00010, 'OW', undefined]]],
  ['ImagePositionPatient should hold 3 numbers', [[0x00200032, 'DS', ['1', 'x', '3']]]],
  ['not two perpendicular unit vectors', [[0x00200037, 'DS', [1, 0, 0, 1, 0, 0]]]],
  ['RescaleSlope should hold 1 number', [[0x00281053, 'DS', 'one']]],
])('says "%s"', async (message, changes) => {
  const error = await readAll(encodeFile(ctSlice(...changes))).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

it.skipIf(!hasCorpus).each(['MR_truncated', 'header-cut'])('refuses %s from the corpus', async (name) => {
  await expect(readAll(readFileSync(join(CORPUS, `damaged/${name}.dcm`)))).rejects.toThrow('cut short');
});
