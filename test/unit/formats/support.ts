// Small, awkward series and masks for the tests of formats and commands.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { inflate } from '../../../electron/services/files/dicom-file';
import { bytesOf, concatBytes, memorySource } from '../../../shared/bytes';
import { openDicom } from '../../../shared/dicom/file';
import { SOP_CLASSES } from '../../../shared/dicom/sop-classes';
import type { Attributes } from '../../../shared/dicom/values';
import { encodeDicomFile, pixelDataHead } from '../../../shared/dicom/write';
import type { SegmentDescription } from '../../../shared/document/segment-description';
import { type NewInstance, readInherited } from '../../../shared/formats/inherited';
import { readInstanceHeader } from '../../../shared/formats/instance-header';
import { encodeSeg, type SegInput } from '../../../shared/formats/seg/write';
import { addScaled, cross, scale, type Vec3 } from '../../../shared/geometry/vector';
import { forEachRun, type Mask, type MaskPlane, PlaneBuilder, sortedPlanes } from '../../../shared/mask/plane';
import type { ImageStack } from '../../../shared/series/image-stack';
import { groupSeries } from '../../../shared/series/series';
import { sct } from '../../../shared/terminology/code';

export const SEEDED = { seed: 20240611, numRuns: 100 };
export const OBLIQUE = { across: [2 / 3, 2 / 3, 1 / 3], down: [-2 / 3, 1 / 3, 2 / 3] } as const;

export type Voxel = [slice: number, row: number, column: number];

export interface SeriesOptions {
  readonly uid?: string;
  readonly rows?: number;
  readonly columns?: number;
  /** Of each slice along the normal. */
  readonly offsetsMm?: readonly number[];
  readonly origin?: Vec3;
  readonly across?: Vec3;
  readonly down?: Vec3;
  /** Between rows, then between columns. */
  readonly spacing?: readonly [number, number];
  /** How far a slice moves down its own rows for each millimetre along the normal. */
  readonly shear?: number;
  readonly multiFrame?: boolean;
  readonly value?: (...voxel: Voxel) => number;
  readonly attributes?: (slice: number) => Attributes;
}

export const open = (bytes: Uint8Array) => openDicom(memorySource(bytes), inflate);

/** Tells every voxel of a small series from every other. */
export const valueAt = (...[slice, row, column]: Voxel) => slice * 1000 + row * 30 + column - 500;

export function makeSeries(options: SeriesOptions = {}) {
  const { uid = '1.2.3.10', rows = 21, columns = 23, offsetsMm = [0, 2.5, 5, 7.5, 10], shear = 0 } = options;
  const { origin = [-10, 20, 30], across = [1, 0, 0], down = [0, 1, 0], spacing = [1.25, 0.75] } = options;
  const { value = valueAt } = options;
  const normal = cross(across, down);
  const pointAt = (...[slice, row, column]: Voxel): Vec3 => {
    const corner = addScaled(origin, addScaled(normal, down, shear), offsetsMm[slice]!);
    return addScaled(addScaled(corner, down, row * spacing[0]), across, column * spacing[1]);
  };
  const pixels = (slice: number) =>
    bytesOf(
      Int16Array.from({ length: rows * columns }, (_, at) => value(slice, Math.floor(at / columns), at % columns)),
    );
  const orientation = { ImageOrientationPatient: [...across, ...down] };
  const measures = { PixelSpacing: spacing, SliceThickness: 2.5 };
  const file = (slice: number, geometry: Attributes, frames: Uint8Array) =>
    concatBytes([
      encodeDicomFile({
        SOPClassUID: options.multiFrame ? `${SOP_CLASSES.ct}.1` : SOP_CLASSES.ct,
        SOPInstanceUID: `${uid}.${slice + 1}`,
        Modality: 'CT',
        PatientName: 'Müller^Zoë',
        PatientID: 'P1',
        StudyInstanceUID: '1.2.3.1',
        StudyDate: '20190916',
        SeriesInstanceUID: uid,
        SeriesNumber: 2,
        FrameOfReferenceUID: '1.2.3.2',
        SamplesPerPixel: 1,
        PhotometricInterpretation: 'MONOCHROME2',
        Rows: rows,
        Columns: columns,
        BitsAllocated: 16,
        BitsStored: 16,
        PixelRepresentation: 1,
        ...geometry,
        ...options.attributes?.(slice),
      }),
      pixelDataHead('OW', frames.length),
      frames,
    ]);

  // Stored against the order of their positions.
  const order = [...offsetsMm.keys()].reverse();
  const position = (slice: number) => ({ ImagePositionPatient: pointAt(slice, 0, 0) });
  const groups = {
    NumberOfFrames: order.length,
    SharedFunctionalGroupsSequence: { PlaneOrientationSequence: orientation, PixelMeasuresSequence: measures },
    PerFrameFunctionalGroupsSequence: order.map((slice) => ({ PlanePositionSequence: position(slice) })),
  };
  const files = options.multiFrame
    ? [file(0, groups, concatBytes(order.map(pixels)))]
    : order.map((slice) => file(slice, { ...position(slice), ...orientation, ...measures }, pixels(slice)));
  const images = imagesOf(files);
  return {
    files,
    images,
    image: images[0]!,
    inherited: readInherited(open(files[0]!).data),
    pointAt,
    size: [columns, rows, offsetsMm.length] as const,
    steps: [scale(across, spacing[1]), scale(down, spacing[0]), scale(normal, offsetsMm[1] ?? 2.5)] as const,
    writeTo(folder: string): string {
      mkdirSync(folder, { recursive: true });
      files.forEach((bytes, index) => writeFileSync(join(folder, `${uid}-${index}`), bytes));
      return folder;
    },
  };
}

export type TestSeries = ReturnType<typeof makeSeries>;

export function imagesOf(files: readonly Uint8Array[]): ImageStack[] {
  const all = groupSeries(files.map((bytes) => readInstanceHeader(open(bytes))));
  return all.flatMap((series) => series.stacks.flat().map((volume) => volume.image));
}

export const NO_FRAME_OF_REFERENCE: SeriesOptions = { attributes: () => ({ FrameOfReferenceUID: undefined }) };

/** Frames with neither position nor pixel size, as in a cine loop. */
export const CINE: SeriesOptions = {
  multiFrame: true,
  attributes: () => ({
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.7.3',
    Modality: 'OT',
    FrameOfReferenceUID: undefined,
    SharedFunctionalGroupsSequence: undefined,
    PerFrameFunctionalGroupsSequence: undefined,
  }),
};

/** Voxels given twice count once. */
export function maskOf(voxels: readonly Voxel[]): Mask {
  const builders = new Map<number, PlaneBuilder>();
  for (const [slice, row, column] of new Map(voxels.map((voxel) => [voxel.join(), voxel])).values()) {
    if (!builders.has(slice)) builders.set(slice, new PlaneBuilder());
    builders.get(slice)!.add(row, column, column + 1);
  }
  return new Map([...builders].map(([slice, builder]): [number, MaskPlane] => [slice, builder.build()!]));
}

/** In reading order. */
export function voxelsOf(mask: Mask | undefined): Voxel[] {
  const voxels: Voxel[] = [];
  for (const [slice, plane] of sortedPlanes(mask ?? new Map())) {
    forEachRun(plane, (row, start, end) => {
      for (let column = start; column < end; column++) voxels.push([slice, row, column]);
    });
  }
  return voxels;
}

/** No flip or transposition maps it onto itself, and it leaves out a slice. */
export const SHAPE: Voxel[] = [
  [1, 2, 3],
  [1, 2, 4],
  [1, 3, 3],
  [3, 17, 22],
  [3, 20, 0],
];

export function described(label: string, more: Partial<SegmentDescription> = {}): SegmentDescription {
  const category = sct('49755003', 'Morphologically Abnormal Structure');
  return { label, color: [255, 99, 88], category, type: sct('4147007', 'Mass'), algorithmType: 'MANUAL', ...more };
}

export function instance(uid: string): NewInstance {
  const created = new Date(2024, 5, 11, 9, 30);
  return { sopInstanceUid: `${uid}.1`, seriesUid: uid, seriesNumber: 300, seriesDescription: 'Result', created };
}

export function segBytes(series: TestSeries, shapes: readonly Voxel[][], more: Partial<SegInput> = {}): Uint8Array {
  const segments = shapes.map((voxels, index) => ({ description: described(`S${index + 1}`), mask: maskOf(voxels) }));
  const { image, inherited } = series;
  return concatBytes([...encodeSeg({ instance: instance('1.2.3.50'), inherited, image, segments, ...more })]);
}

/** Removed when the test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'voxmark-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function put(folder: string, name: string, ...parts: (string | Uint8Array)[]): string {
  writeFileSync(join(folder, name), Buffer.concat(parts.map((part) => Buffer.from(part))));
  return join(folder, name);
}

/** Labels on a series' own grid as an NRRD file, in which shape n has the value n + 1. */
export function labelBytes({ size, steps, pointAt }: TestSeries, shapes: readonly Voxel[][]): Uint8Array {
  const voxels = new Uint8Array(size[0] * size[1] * size[2]);
  shapes.forEach((shape, index) => {
    for (const [slice, row, column] of shape) voxels[(slice * size[1] + row) * size[0] + column] = index + 1;
  });
  const header =
    `NRRD0004\ntype: uchar\ndimension: 3\nspace: LPS\nsizes: ${size.join(' ')}\nencoding: raw\n` +
    `space directions: ${steps.map((step) => `(${step})`).join(' ')}\nspace origin: (${pointAt(0, 0, 0)})\n\n`;
  return concatBytes([Buffer.from(header), voxels]);
}
