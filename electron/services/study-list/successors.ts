// Finds the stacks that may hold the images of one that is no longer listed.
import type { Document } from '../../../shared/document/document';
import { followSeries } from '../../../shared/document/follow-series';
import type { Source } from '../../../shared/document/history';
import type { Volume } from '../../../shared/series/stacks';
import type { ScannedFile } from '../scan/scan';

/**
 * Those of its own series or, if that has got stand-ins for its UIDs since, the only one that fits. The UIDs that the
 * files state may be those of the patient's other series too.
 */
export function successorsOf(
  { image: from, inherited }: Source,
  document: Document,
  volumes: readonly Volume<ScannedFile>[],
): Volume<ScannedFile>[] {
  const own = volumes.filter(({ image }) => image.seriesUid === from.seriesUid && image.studyUid === from.studyUid);
  if (own.length > 0) return own;
  const renamed = volumes.filter(
    ({ image, locations }) =>
      locations[0]!.instance.study.date === (inherited.patientAndStudy.StudyDate ?? '') &&
      image.modality === from.modality &&
      image.seriesDescription === from.seriesDescription &&
      followSeries(document, from, image),
  );
  return renamed.length === 1 ? renamed : [];
}
