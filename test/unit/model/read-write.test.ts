import { describe, expect, test } from 'vitest';
import { EditableDataSet } from '../../../shared/dicom/model/data-set';
import { ctSlice, encodeElements, encodeFile, SYNTAXES } from '../../support/hand-encoded';
import { read, write } from './support';

const JPEG_LS = '1.2.840.10008.1.2.4.80';
const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const endsWith = (file: Buffer, end: Buffer) =>
  expect(file.subarray(-end.length).toString('hex')).toBe(end.toString('hex'));

const ELEMENTS = ctSlice(
  [0x00081140, 'SQ', [[[0x00081155, 'UI', '2.25.9']], []]],
  [0x00090010, 'LO', 'GEMS_IDEN_01'],
  [0x00091001, 'LO', 'GE_GENESIS_FF'],
  [0x00189087, 'FD', 800.5],
  [0x00280120, 'SS', -2000],
  [
    0x00283000,
    'SQ',
    [
      [
        [0x00283002, 'SS', [2, -5, 16]],
        [0x00283006, 'OW', [1, 258]],
      ],
    ],
  ],
  [0x60023000, 'OW', [5]],
  [0xfffcfffc, 'OB', Buffer.from([1, 2])],
);

const pairs = Object.keys(SYNTAXES).flatMap((from) => ['implicit', 'explicit', 'bigEndian'].map((to) => [from, to]));

test.each(pairs)('%s is rewritten as %s, byte for byte', (from, to) => {
  endsWith(write(read(encodeFile(ELEMENTS, SYNTAXES[from])), SYNTAXES[to].uid), encodeElements(ELEMENTS, SYNTAXES[to]));
});

test('undefined lengths stay undefined, and the deflated syntax is kept', () => {
  const syntax = { ...SYNTAXES.explicit, delimited: true };
  endsWith(write(read(encodeFile(ELEMENTS, syntax))), encodeElements(ELEMENTS, syntax));
  const again = read(write(read(encodeFile(ELEMENTS, SYNTAXES.deflated))));
  expect([again.meta?.text('TransferSyntaxUID'), again.number('DiffusionBValue')]).toEqual([
    SYNTAXES.deflated.uid,
    800.5,
  ]);
});

describe('UN', () => {
  const item = [[0x00280010, 'US', 258]];

  test.each([
    ['explicit', false],
    ['explicit', true],
    ['bigEndian', false],
    ['implicit', false],
  ])('hides a sequence (%s, delimited %s)', (name, delimited) => {
    const syntax = { ...SYNTAXES[name], delimited };
    const data = read(
      encodeFile(
        [
          [0x00081140, 'UN', [item]],
          [0x00111001, 'UN', [item]],
        ],
        syntax,
      ),
    );
    for (const one of [data, read(write(data))]) {
      expect([one.item(0x00081140)?.number('Rows'), one.item(0x00111001)?.number('Rows')]).toEqual([258, 258]);
    }
  });

  test('stays as it is where the value does not bear out a guess', () => {
    const elements = [
      [0x00090010, 'LO', 'GEMS_IDEN_01'],
      [0x00091001, 'UN', hex('0001 0203')],
      [0x00091027, 'UN', hex('0102')],
      [0x00111001, 'UN', hex('feff00e0 ff000000 0102')],
      [0x00aa0001, 'UN', hex('0102')],
    ];
    const data = read(encodeFile(elements));
    expect([...data].map(({ vr }) => vr)).toEqual(['LO', 'UN', 'UN', 'UN', 'UN']);
    endsWith(write(data), encodeElements(elements, {}));
  });

  test('carries a value too long for its VR', () => {
    const contour = Array.from({ length: 30_000 }, (_, index) => index / 4);
    const file = write(new EditableDataSet({ ContourData: contour }));
    expect(file.includes(hex('0630 5000 554e'))).toBe(true);
    expect(read(file).numbers('ContourData')).toEqual(contour);
  });
});

describe('compressed pixel data', () => {
  const pixels = hex(
    'e07f1000 4f420000 ffffffff feff00e0 04000000 00000000 feff00e0 02000000 0102 feff00e0 02000000 0304 feffdde0 00000000',
  );
  const tail = encodeElements([[0x7fe10010, 'LO', 'AFTER']], {});
  const file = Buffer.concat([encodeFile([[0x00280010, 'US', 2]], { uid: JPEG_LS }), pixels, tail]);

  test('is kept as fragments, with what follows it', () => {
    const data = read(file);
    expect(data.get('PixelData')).toMatchObject({ offsets: [0], fragments: [hex('0102'), hex('0304')] });
    endsWith(write(data), Buffer.concat([pixels, tail]));
  });

  test('is never written under another syntax, nor when it was not read', () => {
    expect(() => write(read(file), SYNTAXES.explicit.uid)).toThrow('does not describe');
    expect(() => write(read(file), '1.2.840.10008.1.2.5')).toThrow('does not describe');
    expect(() => write(read(encodeFile(ctSlice())), JPEG_LS)).toThrow('not compressed');
    expect(() => write(read(file, { pixelData: false }))).toThrow('PixelData (7FE0,0010) was not read');
  });

  test('has its offsets follow the padding of odd fragments', () => {
    const data = new EditableDataSet({ PixelData: { offsets: [0, 9], fragments: [hex('01'), hex('0203')] } });
    expect(read(write(data, JPEG_LS)).get('PixelData')).toMatchObject({ offsets: [0, 10] });
  });

  test('is refused when cut short', () => {
    expect(() => read(file.subarray(0, -tail.length - 9))).toThrow('the pixel data is cut short');
    expect(() => read(encodeFile(ctSlice()).subarray(0, -2))).toThrow('10 of its 12 bytes');
  });
});

test('group lengths are worked out afresh, and decimal strings are cut only when too long', () => {
  const elements = (length, third) => [
    [0x00200000, 'UL', length],
    [0x00200032, 'DS', ['1.50', '+2E1', third]],
    [0x00280010, 'US', 1],
  ];
  endsWith(
    write(read(encodeFile(elements(7, '-0.123456789012345678')))),
    encodeElements(elements(34, '-0.1234567890123'), {}),
  );
});

test('a DICOMDIR is refused rather than written with wrong offsets', () => {
  const build = (offset) =>
    encodeFile([
      [0x00041200, 'UL', offset],
      [0x00041220, 'SQ', [[[0x00041430, 'CS', 'PATIENT']]]],
    ]);
  const fitting = write(read(build(0))).indexOf(hex('feff00e0'));
  expect(read(write(read(build(fitting)))).number(0x00041200)).toBe(fitting);
  expect(() => write(read(build(fitting + 2)))).toThrow('DICOMDIR');
});

describe('text', () => {
  // PS3.5 annexes H, I and K.
  test.each([
    ['\\ISO 2022 IR 87', 'Yamada=山田^太郎', 'Yamada=\x1b$B;3ED\x1b(B^\x1b$BB@O:\x1b(B'],
    ['\\ISO 2022 IR 87', 'A=山～田', 'A=\x1b$B;3!AED\x1b(B'],
    ['ISO 2022 IR 13\\ISO 2022 IR 87', 'ﾔﾏ=山田', '\xd4\xcf=\x1b$B;3ED\x1b(J'],
    ['\\ISO 2022 IR 149', 'Hong=洪^吉洞', 'Hong=\x1b$)C\xfb\xf3^\x1b$)C\xd1\xce\xd4\xd7'],
    ['GB18030', 'Wang=王^小东', 'Wang=\xcd\xf5^\xd0\xa1\xb6\xab'],
    ['ISO_IR 144', 'Люк', '\xbb\xee\xda'],
    ['ISO_IR 100', 'Jérôme', 'J\xe9r\xf4me'],
  ])('is encoded in %s', (sets, name, bytes) => {
    const file = write(new EditableDataSet({ SpecificCharacterSet: sets, PatientName: name }));
    endsWith(file, encodeElements([[0x00100010, 'PN', bytes]], {}));
  });

  test('all becomes UTF-8 when a change does not fit the declared set, in items too', () => {
    const item = [
      [0x00080005, 'CS', 'ISO_IR 144'],
      [0x00080104, 'LO', '\xbb\xee\xda'],
    ];
    const data = read(
      encodeFile([
        [0x00080005, 'CS', 'ISO_IR 100'],
        [0x00081030, 'LO', 'Tête'],
        [0x00081032, 'SQ', [item]],
      ]),
    );
    const file = write(data.set('PatientName', '山田'));
    for (const text of ['Tête', 'Люк', '山田']) expect(file.includes(text)).toBe(true);
    expect(file.toString().match(/ISO_IR \d+/g)).toEqual(['ISO_IR 192', 'ISO_IR 192']);
  });
});
