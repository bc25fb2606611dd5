// The work that is done one way for slices and another for a slide.
import type { Outcome } from '../../../shared/operations';
import type { ImageStack } from '../../../shared/series/image-stack';
import type { Volume } from '../../../shared/series/stacks';
import { isSlide } from '../../../shared/slide/slide';
import { adding } from '../documents/guests';
import type { KeyImageSource } from '../hand-over/key-image';
import type { ScannedFile } from '../import/scan';
import type { Library } from '../library/library';
import { listedFrameOf } from '../library/voxels';
import { newUid } from '../results/uid';
import { importOnSlide } from '../slides/handlers';
import { levelsOf, slideThumbnail } from '../slides/listed';
import type { Parts } from './parts';

export function thumbnailOf({ library, run }: Pick<Parts, 'library' | 'run'>, volume: Volume<ScannedFile>) {
  const { image, locations } = volume;
  if (isSlide(image)) return slideThumbnail(library, run, image);
  return run('makeThumbnail', { image, file: listedFrameOf(volume, locations.length >> 1) });
}

export function keyImageSourceOf(library: Library, volume: Volume<ScannedFile>): KeyImageSource {
  const { image, locations } = volume;
  if (isSlide(image)) return { image, levels: levelsOf(library, image) };
  return { image, files: locations.map((_, at) => listedFrameOf(volume, at)) };
}

/** They become segments or, on a slide, annotation groups. */
export async function importLabelFiles(parts: Parts, image: ImageStack, paths: string[]): Promise<Outcome> {
  if (isSlide(image)) return importOnSlide(parts, image, paths);
  const stackId = image.id;
  const { segments, warnings } = await parts.run('readGivenLabels', { paths, image });
  const added = segments.map((segment) => {
    const description = { ...segment.description, trackingUid: segment.description.trackingUid ?? newUid() };
    return { ...segment, id: newUid(), stackId, description };
  });
  return { ...adding(added, 'opening label files'), notes: warnings };
}
