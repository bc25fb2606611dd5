// Finds the files of the slides in the study list, and the tiled SEGs that lie on them.
import type { Thumbnail } from '../../../shared/api/views';
import { getOrCreate } from '../../../shared/collections';
import { type Affine, IDENTITY, type Matrix } from '../../../shared/dicom/image/tile-matrix';
import { InputError } from '../../../shared/errors';
import { isInFrameOfReference } from '../../../shared/series/relation';
import { baseOf, isSlide, type SlideImage } from '../../../shared/slide/slide';
import type { RunTask } from '../run-task';
import type { ScannedFile } from '../scan/scan';
import type { PictureRequest } from '../slides/pictures';
import { roomForStarts } from '../slides/shared-starts';
import type { Result } from './results';
import type { StudyList } from './study-list';

const THUMBNAIL_SIZE = 128;
const rooms = new WeakMap<ScannedFile, SharedArrayBuffer>();

export function slideIn(studyList: StudyList, stackId: string): SlideImage {
  const image = studyList.findVolume(stackId)?.image;
  if (!isSlide(image)) throw new InputError('the files of the slide are not there');
  return image;
}

export function slideFiles(studyList: StudyList, { studyUid }: SlideImage, uids: readonly string[]): ScannedFile[] {
  const series = studyList.series.filter(({ study }) => study.uid === studyUid);
  return series.flatMap(({ instances }) => instances.filter(({ sopInstanceUid }) => uids.includes(sopInstanceUid)));
}

export function levelsOf(studyList: StudyList, image: SlideImage): PictureRequest['levels'] {
  return image.slide.levels.map(({ matrix, toBase, sopInstanceUids }) => ({
    matrix,
    toBase,
    files: slideFiles(studyList, image, sopInstanceUids).map((file) => ({
      path: file.path,
      stamp: file.stamp,
      room: getOrCreate(rooms, file, () => roomForStarts(file.image!.layout.frameCount)),
    })),
  }));
}

/** Puts the whole matrix in the middle of a square. */
function fitting({ columns, rows, columnSpacingMm, rowSpacingMm }: Matrix, size: number): Affine {
  const aspect = rowSpacingMm / columnSpacingMm;
  const step = Math.max(columns, rows * aspect) / size;
  return [step, 0, 0, step / aspect, (columns - size * step) / 2, (rows - (size * step) / aspect) / 2];
}

/** A label or an overview. */
export function photographRequest(file: ScannedFile, size: number): PictureRequest {
  const { inverted, tiled } = file.image!;
  const { matrix, opticalPaths, depthsUm } = tiled!;
  return {
    levels: [{ matrix, toBase: IDENTITY, files: [{ path: file.path, stamp: file.stamp }] }],
    toBase: fitting(matrix, size),
    plane: { channel: opticalPaths[0]!.id, depthUm: depthsUm[0]! },
    size,
    inverted,
  };
}

export async function slideThumbnail(studyList: StudyList, run: RunTask, image: SlideImage): Promise<Thumbnail> {
  const { opticalPaths, depthsUm } = image.slide;
  const bytes = await run('readPicture', {
    levels: levelsOf(studyList, image),
    size: THUMBNAIL_SIZE,
    toBase: fitting(baseOf(image), THUMBNAIL_SIZE),
    plane: { channel: opticalPaths[0]!.id, depthUm: depthsUm[depthsUm.length >> 1]! },
    inverted: image.inverted,
  });
  return { size: THUMBNAIL_SIZE, rgba: bytes.slice(0, 4 * THUMBNAIL_SIZE ** 2) };
}

/** The slides that another program's tiled SEG can be laid over. Undefined for any other result. */
export function slidesUnder(studyList: StudyList, { isSave, files, studyUid }: Result): string[] | undefined {
  const { tiledIn, referencedSeriesUids } = files[0]!.result!;
  if (isSave || tiledIn === undefined) return undefined;
  const isNamed = (uid: string) =>
    referencedSeriesUids.includes(uid) || (referencedSeriesUids.length === 0 && tiledIn !== '');
  return studyList.series
    .filter(({ study, uid }) => study.uid === studyUid && isNamed(uid))
    .flatMap(({ stacks }) => stacks.flat())
    .flatMap(({ image }) => (image.slide && (tiledIn === '' || isInFrameOfReference(image, tiledIn)) ? image.id : []));
}
