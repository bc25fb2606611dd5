// Sets a report beside what is open: where its images are, and what is missing.
import { type ImageTarget, referenceKey, type ReportView } from '../../../shared/api/report-view';
import { isSegmentation } from '../../../shared/dicom/sop-classes';
import { explainMissingParts } from '../../../shared/formats/sr/join';
import type { OutlineNode, ReportOutline } from '../../../shared/formats/sr/outline';
import { gridOf } from '../../../shared/geometry/stack';
import { message } from '../../../shared/messages/message';
import { framesReferredTo } from '../../../shared/series/frame-references';
import type { FrameReference, ImageStack } from '../../../shared/series/image-stack';
import { isInFrameOfReference } from '../../../shared/series/relation';
import { patientKeyOf, type StudyList } from './study-list';

function referencesIn({ reference, valueType, children }: OutlineNode): (FrameReference & { isImage: boolean })[] {
  const own = reference
    ? [{ ...reference, isImage: valueType === 'IMAGE' && !isSegmentation(reference.sopClassUid) }]
    : [];
  return [...own, ...children.flatMap(referencesIn)];
}

function targetOf(images: readonly ImageStack[], reference: FrameReference): ImageTarget | undefined {
  for (const image of images) {
    const [frameIndex] = framesReferredTo(image, reference);
    if (frameIndex === undefined) continue;
    const { rows, columns } = image.stack;
    return { stackId: image.id, point: gridOf(image.stack).pointAt(frameIndex, rows >> 1, columns >> 1) };
  }
  return undefined;
}

export function viewOfReport(outline: ReportOutline, studyList: StudyList): ReportView {
  const { report, patient, studyUid } = outline;
  // Anonymisers reuse UIDs, so only this study and this patient's others are searched.
  const series = studyList.series.filter(
    (one) => one.study.uid === studyUid || patientKeyOf(one.patient) === patientKeyOf(patient),
  );
  const images = series
    .flatMap(({ stacks }) => stacks.flat().map(({ image }) => image))
    .filter(({ id }) => studyList.findVolume(id));
  const files = series.flatMap(({ instances }) => instances).filter((file) => studyList.presenceOf(file) !== 'missing');
  const present = new Set(files.map(({ sopInstanceUid }) => sopInstanceUid));
  const references = referencesIn(outline.tree);
  const targets = new Map(
    references.flatMap((one) => {
      const target = one.isImage ? targetOf(images, one) : undefined;
      return target ? [[referenceKey(one), target] as const] : [];
    }),
  );

  const named = [...new Map(references.map((one) => [one.sopInstanceUid, one])).values()];
  const absent = named.filter(({ sopInstanceUid }) => !present.has(sopInstanceUid));
  const [imageCount, lackingImages] = [named, absent].map((list) => list.filter(({ isImage }) => isImage).length);
  const lackingSegs = absent.filter(({ sopClassUid }) => isSegmentation(sopClassUid)).length;
  const lackingOthers = absent.length - lackingImages! - lackingSegs;
  const seriesUids = new Set(report?.groups.flatMap(({ sourceSeriesUid }) => sourceSeriesUid ?? []));
  const framesOfReference = new Set(
    report?.groups
      .flatMap(({ regions, measurements }) => [...regions, ...measurements.map(({ graphic }) => graphic)])
      .flatMap((graphic) => graphic?.frameOfReferenceUid ?? []),
  );
  const namesNoImages = imageCount === 0 && seriesUids.size === 0 && framesOfReference.size === 0;
  const hasImages =
    targets.size > 0 ||
    images.some((image) =>
      namesNoImages
        ? image.studyUid === studyUid
        : seriesUids.has(image.seriesUid) || [...framesOfReference].some((uid) => isInFrameOfReference(image, uid)),
    );
  const missing = report ? explainMissingParts(report) : [];
  if (!hasImages && !namesNoImages) missing.push(message('report.imagesNotOpen'));
  if (hasImages && lackingImages)
    missing.push(message('report.someImagesNotOpen', { count: lackingImages, total: imageCount! }));
  if (lackingSegs) missing.push(message('report.segsNotOpen', { count: lackingSegs }));
  if (lackingOthers) missing.push(message('report.objectsNotOpen', { count: lackingOthers }));
  return { ...outline, targets: Object.fromEntries(targets), hasImages, missing };
}
