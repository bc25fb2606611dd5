// Sorts the files of a series into slides. A slide is a stack of one frame: the total pixel matrix of its finest level.
import { groupBy } from '../collections';
import type { InstanceHeader } from '../dicom/header';
import { type Affine, type Matrix, pixelsToBase, scaleOf } from '../dicom/image/tile-matrix';
import type { OpticalPath, PictureKind } from '../dicom/image/tiled-header';
import { fingerprint } from '../hash';
import { message, type Message } from '../messages/message';
import { UNSCALED } from '../rescale';
import type { ImageStack } from '../series/image-stack';
import type { Volume } from '../series/stacks';

/** Scanners halve or quarter each level. */
const USUAL_STEP = 4.5;
/** A coarsest level that is larger cannot be read for a view of the whole slide. */
const MAX_COARSEST_SIDE = 8192;

export interface Level {
  readonly matrix: Matrix;
  readonly toBase: Affine;
  /** Several if it is a concatenation, or has a file for each optical path or focal plane. */
  readonly sopInstanceUids: readonly string[];
  /** Present if its files share out the focal planes: those of each file. */
  readonly depthsByFile?: readonly (readonly number[])[];
}

export interface Slide {
  /** The finest first. */
  readonly levels: readonly [Level, ...Level[]];
  readonly opticalPaths: readonly OpticalPath[];
  readonly depthsUm: readonly number[];
  readonly pictures: readonly { readonly kind: PictureKind; readonly sopInstanceUid: string }[];
  readonly containerId: string;
  /** Of the finest level, at one screen pixel for each of its own. */
  readonly magnification?: number;
  /** What is missing. */
  readonly warnings: readonly Message[];
}

export type SlideImage = ImageStack & { readonly slide: Slide };
export const isSlide = (image: ImageStack | undefined): image is SlideImage => image?.slide !== undefined;
export const baseOf = ({ slide }: SlideImage): Matrix => slide.levels[0].matrix;

const tiledOf = ({ image }: InstanceHeader) => image!.tiled!;
const sizeOf = ({ columns, rows }: Matrix) => `${columns} × ${rows}`;

function levelOf(files: readonly [InstanceHeader, ...InstanceHeader[]], base: Matrix): Level {
  const { matrix } = tiledOf(files[0]);
  // Some converters repeat the pixel size of the base on every level.
  const repeats = matrix.columnSpacingMm === base.columnSpacingMm && matrix.columns < base.columns / 1.5;
  const toBase = pixelsToBase(repeats ? { ...matrix, calibrated: false } : matrix, base);
  const depths = files.map((file) => tiledOf(file).depthsUm);
  const isShared = !tiledOf(files[0]).concatenation && new Set(depths.map(String)).size > 1;
  const sopInstanceUids = files.map(({ sopInstanceUid }) => sopInstanceUid);
  return { matrix, toBase, sopInstanceUids, ...(isShared && { depthsByFile: depths }) };
}

function explainTiles(files: readonly InstanceHeader[]): Message[] {
  return [...groupBy(files, (file) => tiledOf(file).concatenation?.uid ?? file).values()].flatMap((parts) => {
    const { matrix, tileCount = 0, concatenation } = tiledOf(parts[0]);
    const tiles = tileCount - parts.reduce((sum, { image }) => sum + image!.layout.frameCount, 0);
    const absent = (concatenation?.total ?? 0) - parts.length;
    const { columns, rows } = matrix;
    if (tiles > 0) return message('slide.lacksTiles', { columns, rows, count: tiles });
    return absent > 0 ? message('slide.lacksFiles', { columns, rows, count: absent }) : [];
  });
}

function explainLevels(levels: Slide['levels'], finest: InstanceHeader): Message[] {
  const { matrix: coarsest } = levels.at(-1)!;
  const gaps = levels.slice(1, -1).flatMap((level, at) => {
    const finer = levels[at]!;
    return scaleOf(level.toBase) / scaleOf(finer.toBase) > USUAL_STEP
      ? message('slide.lacksLevel', {
          finerColumns: finer.matrix.columns,
          finerRows: finer.matrix.rows,
          columns: level.matrix.columns,
          rows: level.matrix.rows,
        })
      : [];
  });
  return [
    ...(tiledOf(finest).isResampled ? [message('slide.resampled')] : []),
    ...gaps,
    ...(Math.max(coarsest.columns, coarsest.rows) > MAX_COARSEST_SIDE ? [message('slide.lacksCoarseLevels')] : []),
  ];
}

function volumeOf<Instance extends InstanceHeader>(
  key: string,
  given: readonly Instance[],
  pictures: readonly Instance[],
): Volume<Instance> {
  const files = [...given].sort(
    (a, b) =>
      tiledOf(b).matrix.columns - tiledOf(a).matrix.columns ||
      (a.instanceNumber ?? 0) - (b.instanceNumber ?? 0) ||
      a.sopInstanceUid.localeCompare(b.sopInstanceUid),
  );
  const finest = files[0]!;
  const { matrix, containerId, objectivePower, isResampled, picture } = tiledOf(finest);
  const bySize = [...groupBy(files, (file) => sizeOf(tiledOf(file).matrix)).values()];
  const levels = bySize.map((ofLevel) => levelOf(ofLevel, matrix)) as [Level, ...Level[]];
  const paths = files.flatMap((file) => tiledOf(file).opticalPaths);
  const { origin, calibrated, ...grid } = matrix;
  // By convention a pixel of 0.25 µm is 40×.
  const byPixelSize = calibrated ? 0.01 / matrix.columnSpacingMm : undefined;
  const slide: Slide = {
    levels,
    opticalPaths: [...groupBy(paths, ({ id }) => id).values()].map(([path]) => path),
    depthsUm: [...new Set(bySize[0]!.flatMap((file) => tiledOf(file).depthsUm))].sort((a, b) => a - b),
    pictures: pictures.map((file) => ({ kind: tiledOf(file).picture!, sopInstanceUid: file.sopInstanceUid })),
    containerId,
    magnification: (isResampled ? undefined : objectivePower) ?? byPixelSize,
    warnings: picture ? [] : [...explainLevels(levels, finest), ...explainTiles(files)],
  };
  const { study, series, sopClassUid, sopInstanceUid, image: header } = finest;
  const image: ImageStack = {
    // Work lies in millimetres on the glass, so it holds whichever levels are there.
    id: fingerprint(`slide ${series.uid} ${key} ${calibrated ? '' : sopInstanceUid}`),
    // The window reads the slide afresh when a file of it comes or goes.
    valuesKey: fingerprint([...files, ...pictures].map((file) => file.sopInstanceUid).join()),
    studyUid: study.uid,
    seriesUid: series.uid,
    seriesDescription: series.description || containerId,
    modality: series.modality,
    frameOfReferenceUid: header!.frameOfReferenceUid,
    placed: true,
    calibration: calibrated ? 'patient' : 'pixels',
    unit: '',
    lossy: files.some((file) => file.image!.lossy),
    color: header!.layout.samplesPerPixel === 3,
    inverted: header!.inverted,
    stack: { ...grid, positions: [origin] },
    frames: [{ sopClassUid, sopInstanceUid, rescale: UNSCALED, vois: [] }],
    slide,
  };
  return { image, label: '', coordinates: [], localizer: false, locations: [{ instance: finest, frameIndex: 0 }] };
}

/** `instances` are the tiled images of one series. A label or overview without a slide is shown by itself. */
export function buildSlides<Instance extends InstanceHeader>(instances: readonly Instance[]): Volume<Instance>[] {
  const pictures = instances.filter((file) => tiledOf(file).picture);
  const scans = instances.filter((file) => !tiledOf(file).picture);
  if (scans.length === 0) return pictures.map((file) => volumeOf(file.sopInstanceUid, [file], []));
  return [...groupBy(scans, (file) => `${file.image!.frameOfReferenceUid} ${tiledOf(file).containerId}`)].map(
    ([key, files]) =>
      volumeOf(
        key,
        files,
        pictures.filter((file) => tiledOf(file).containerId === tiledOf(files[0]).containerId),
      ),
  );
}
