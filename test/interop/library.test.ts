import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import * as library from '../../electron/library';
import { PYTHON, ROOT } from '../support/outside';
import { writeSeries } from '../support/written-series';
import { scratchFolder } from '../unit/model/support';
import { installInto, isBuilt, runNode, typeErrors } from './installed';
import { python } from './support';

const at = scratchFolder();
const manual = readFileSync(join(ROOT, 'docs/reference/library.md'), 'utf8');
const examples = [...manual.matchAll(/```ts\n(.*?)```/gs)].map((match) => match[1]);

describe.skipIf(!isBuilt)('the installed package', () => {
  const printed: string[] = [];

  beforeAll(() => {
    installInto(at());
    // In place of the sample study, which takes seconds to draw. Slice 10 holds 0, 30, 60… down its first column.
    const positions = Array.from({ length: 12 }, (_, index) => [-10, 20, 3 * index]);
    const stack = { rows: 12, columns: 14, across: [1, 0, 0], down: [0, 1, 0], rowSpacingMm: 0.5, columnSpacingMm: 2 };
    const value = (frameIndex, row, column) => (frameIndex - 10) * 1000 + row * 30 + column;
    writeSeries(at('samples/abdomen-ct'), { ...stack, positions }, { value });
    for (const [index, example] of examples.entries()) {
      writeFileSync(at(`${index}.mjs`), example);
      const { stdout, stderr } = runNode(at(), `${index}.mjs`);
      printed.push(stderr + stdout.trim());
    }
  });

  test("the manual's examples print the right values", () => {
    expect(printed).toEqual([
      "CT Series 2.25.2 12\n187 [hnsf'U] at [ 4, 23, 30 ]",
      // Rows 10 and 11: 28 voxels of 2 × 0.5 × 3 mm, from 300 to 343.
      '84 321.5 []\nBone',
      'Target 1 20',
      'Neoplasm, Secondary Liver true',
      '1 12 14 MONOCHROME2 168',
      '山田 2024-02-29T14:30:00.000Z',
      '',
    ]);
  });

  test.skipIf(!PYTHON)('pydicom and ITK read what they write', () => {
    const script = `
import os, pydicom, SimpleITK as sitk
os.chdir(args[0])
seg, data = pydicom.dcmread("bone.dcm"), pydicom.dcmread("from-json.dcm")
plane = seg.PerFrameFunctionalGroupsSequence[0].PlanePositionSequence[0]
result = [seg.pixel_array.sum(axis=1).tolist(), float(plane.ImagePositionPatient[2]), str(data.PatientName),
          [str(value) for value in data.private_block(0x41, "MY LAB")[1].value], sitk.ReadImage("from-json.dcm").GetSize(),
          sitk.ReadImage("abdomen.nrrd")[7, 6, 10]]`;
    const rowSums = [...Array(10).fill(0), 14, 14];
    expect(python(script, at())).toEqual([
      rowSums,
      30,
      'Yamada^Tarou=山田',
      ['0.33333333333333', '2'],
      [14, 12, 1],
      187,
    ]);
  });

  test('import and require give the same API, and the manual names all of it', () => {
    const script = `import * as imported from 'voxmark'; import { createRequire } from 'node:module';
      const required = createRequire(import.meta.url)('voxmark');
      console.log(JSON.stringify(Object.keys(required).filter((name) => imported[name] === required[name]).sort()));`;
    writeFileSync(at('both.mjs'), script);
    const names = Object.keys(library).sort();
    expect(JSON.parse(runNode(at(), 'both.mjs').stdout)).toEqual(names);
    expect(names.filter((name) => !manual.includes(name))).toEqual([]);
  });

  test("the types accept the examples and refuse mistakes, without Node's types", () => {
    const files = examples.map((example, index) => {
      writeFileSync(at(`${index}.mts`), example);
      return `${index}.mts`;
    });
    writeFileSync(at('fs.d.ts'), "declare module 'node:fs';");
    writeFileSync(
      at('wrong.cts'),
      "import { openVolume } from 'voxmark';\nconst n: string = openVolume('a').sliceCount;",
    );
    expect(typeErrors(at(), ...files, 'fs.d.ts', 'wrong.cts').trim()).toBe(
      "wrong.cts(2,7): error TS2322: Type 'number' is not assignable to type 'string'.",
    );
  });
});
