// Finds the slide that annotations were made for, and what their coordinates mean on it.
import { chained, determinantOf, IDENTITY, pixelsToSlide } from '../../dicom/image/tile-matrix';
import { isInFrameOfReference } from '../../series/relation';
import type { Space } from '../../slide/annotation-model';
import { type Flat, reversed, signedArea } from '../../slide/rings';
import { baseOf, type SlideImage } from '../../slide/slide';
import type { Annotations } from './read';

/** Pixels of the finest level, which are QuPath's coordinates too. */
export function baseSpaceOf(image: SlideImage): Space {
  const { sopClassUid, sopInstanceUid } = image.frames[0]!;
  return { image: { sopClassUid, sopInstanceUid }, toSlide: pixelsToSlide(baseOf(image)) };
}

/** Undefined if they are for another slide, or for a level that is not there. */
export function spaceOn(image: SlideImage, { coordinateType, frameOfReferenceUid, image: named, credit }: Annotations) {
  if (coordinateType === '3D') {
    const isSame = isInFrameOfReference(image, frameOfReferenceUid);
    return isSame && baseOf(image).calibrated ? ({ toSlide: IDENTITY } as Space) : undefined;
  }
  const level = image.slide.levels.find(({ sopInstanceUids }) => sopInstanceUids.includes(named?.sopInstanceUid ?? ''));
  if (!level) return undefined;
  const { sopClassUid, sopInstanceUid } = named!;
  const space: Space = {
    image: { sopClassUid, sopInstanceUid },
    toSlide: chained(level.toBase, pixelsToSlide(baseOf(image))),
  };
  // Our own groups name the first file of the finest level, whichever plane they were drawn in.
  const depthsUm = credit && level.depthsByFile?.[level.sopInstanceUids.indexOf(sopInstanceUid)];
  return depthsUm ? { ...space, depthsUm } : space;
}

export function explainOtherSlide({ coordinateType, frameOfReferenceUid, image }: Annotations): string {
  const named =
    coordinateType === '3D'
      ? `frame of reference ${frameOfReferenceUid || '(none)'}`
      : `image ${image?.sopInstanceUid ?? '(none)'}`;
  return `its annotations are for another slide, or a level that is not open (${named})`;
}

/** A polygon runs clockwise as seen from above the glass (PS3.3 C.37.1.2.1.1). */
export function clockwise(ring: Flat, { toSlide }: Pick<Space, 'toSlide'>): Flat {
  return signedArea(ring) * determinantOf(toSlide) > 0 ? reversed(ring) : ring;
}
