// Turns the structures of an RT Structure Set into segments on images.
import { rangeOf } from '../../collections';
import { InputError } from '../../errors';
import { shapeOf } from '../../geometry/shape';
import { type Grid, gridOf, type Stack } from '../../geometry/stack';
import { add, addScaled, cross, dot, length, normalise, scale, subtract, type Vec3 } from '../../geometry/vector';
import type { Mask } from '../../mask/plane';
import { resampleMask } from '../../mask/resample';
import { distinctMessages, message, type Message, word } from '../../messages/message';
import { framesReferredTo, identifiesImageOf } from '../../series/frame-references';
import { hasAnatomicalAxes, type ImageStack } from '../../series/image-stack';
import { isInFrameOfReference } from '../../series/relation';
import { checkSamePatient, type PatientIdentity } from '../same-patient';
import type { PlacedSegment } from '../seg/collector';
import { withEmptyNeighbours } from '../seg/own-grid';
import { fillContours, offsetRange } from './fill';
import type { Contour, Structure, StructureSet } from './read';

/** A contour within this share of a slice from its middle lies on it. */
const ON_SLICE = 0.2;
const SAME_PLANE_MM = 0.1;
const MAX_FINE_SIDE = 4096;

export interface PlacedStructure extends PlacedSegment {
  readonly image: ImageStack;
}

/** Some writers invent a frame of reference, so the images that a structure names count for more. */
function countReferences({ sources, sourceSeriesUids }: Structure, image: ImageStack): number {
  if (sources.length === 0) return Number(sourceSeriesUids.includes(image.seriesUid));
  return sources.filter((source) => identifiesImageOf(image, source)).length;
}

/** Also by a word that an anonymiser gave to every image. */
const mayName = ({ sources }: Structure, image: ImageStack) =>
  sources.some((source) => framesReferredTo(image, source).length > 0);

const largestFirst = (images: readonly ImageStack[]) => [...images].sort((a, b) => b.frames.length - a.frames.length);

/** Those that it was drawn on, the likeliest first. */
function namedImages(structure: Structure, candidates: readonly ImageStack[]): ImageStack[] {
  const counted = largestFirst(candidates).map((image) => ({ image, count: countReferences(structure, image) }));
  return counted.sort((a, b) => b.count - a.count).flatMap(({ image, count }) => (count > 0 ? image : []));
}

function sharesSpace(structure: Structure, image: ImageStack): boolean {
  const { frameOfReferenceUid } = structure;
  const isUnstated = frameOfReferenceUid === '' || image.frameOfReferenceUid === '';
  return isInFrameOfReference(image, frameOfReferenceUid) || (isUnstated && mayName(structure, image));
}

/** For each structure, the images that it names. One that names none lies with the others of its frame of reference. */
function ownImagesOf(structures: readonly Structure[], candidates: readonly ImageStack[]): (ImageStack | undefined)[] {
  const named = structures.map((one) => namedImages(one, candidates)[0]);
  return structures.map(({ sources, frameOfReferenceUid }, index) => {
    const isAlike = (other: Structure, at: number) =>
      sources.length === 0 && named[at] && other.frameOfReferenceUid === frameOfReferenceUid;
    return named[index] ?? named[structures.findIndex(isAlike)];
  });
}

/** The images on which the structures could lie whose own are not among the candidates. */
export function substitutesFor({ structures }: StructureSet, candidates: readonly ImageStack[]): ImageStack[] {
  const placed = candidates.filter(hasAnatomicalAxes);
  const own = ownImagesOf(structures, placed);
  const homeless = structures.filter((one, index) => one.contours.length > 0 && !own[index]);
  return largestFirst(placed).filter((image) => homeless.some((one) => sharesSpace(one, image)));
}

function liesOnSlice(contour: Contour, grid: Grid): boolean {
  const [low, high] = offsetRange(contour, grid);
  const frameIndex = grid.frameAt(low);
  const toleranceMm = ON_SLICE * shapeOf(grid.stack).distanceRangeMm[0];
  const middle = frameIndex < 0 ? low : grid.offsetsMm[frameIndex]!;
  return middle - low < toleranceMm && high - middle < toleranceMm;
}

/** Of the planes that the contours lie in, ascending, and the usual distance between them. */
function planesOf(contours: readonly Contour[], normal: Vec3): { offsets: number[]; distanceMm?: number } {
  const offsets: number[] = [];
  for (const offset of contours.map((contour) => dot(contour[0]!, normal)).sort((a, b) => a - b)) {
    if (offsets.length === 0 || offset - offsets.at(-1)! > SAME_PLANE_MM) offsets.push(offset);
  }
  const distances = offsets.slice(1).map((offset, index) => offset - offsets[index]!);
  return { offsets, distanceMm: distances.sort((a, b) => a - b)[(distances.length - 1) >> 1] };
}

/** Twice the area, at right angles to the contour. */
function areaVector(contour: Contour): Vec3 {
  const spokes = contour.map((point) => subtract(point, contour[0]!));
  return spokes.slice(1).reduce((sum, spoke, index) => add(sum, cross(spokes[index]!, spoke)), spokes[0]!);
}

/** A grid in the contours' own planes, finer than the image's. */
function stackAround(contours: readonly Contour[], image: Stack): Stack {
  const largest = contours.map(areaVector).reduce((best, next) => (length(next) > length(best) ? next : best));
  const normal = length(largest) > 0 ? normalise(largest) : gridOf(image).normal;
  const rough = Math.abs(dot(image.across, normal)) < 0.7 ? image.across : image.down;
  const across = normalise(addScaled(rough, normal, -dot(rough, normal)));
  const down = cross(normal, across);
  const points = contours.flat();
  const [[left, right], [top, bottom]] = [across, down].map((axis) =>
    rangeOf(points.map((point) => dot(point, axis))),
  ) as [[number, number], [number, number]];
  const stepMm = Math.max(
    Math.min(image.rowSpacingMm, image.columnSpacingMm) / 3,
    (right - left) / MAX_FINE_SIDE,
    (bottom - top) / MAX_FINE_SIDE,
  );
  const corner = add(scale(across, left + stepMm / 2), scale(down, top + stepMm / 2));
  const { offsets, distanceMm = shapeOf(image).distanceMm } = planesOf(contours, normal);
  const positions = withEmptyNeighbours(
    offsets.map((offset) => addScaled(corner, normal, offset)),
    normal,
    distanceMm,
  );
  const [rows, columns] = [Math.ceil((bottom - top) / stepMm) + 1, Math.ceil((right - left) / stepMm) + 1];
  const stack = { rows, columns, across, down, rowSpacingMm: stepMm, columnSpacingMm: stepMm, positions };
  if (!contours.every((contour) => liesOnSlice(contour, gridOf(stack)))) {
    throw new InputError('its contours do not lie in parallel planes');
  }
  return stack;
}

/** Contours on every second slice of other images stand for more than the one slice that they happen to lie on. */
function fitsSlices(contours: readonly Contour[], grid: Grid, drawnElsewhere: boolean): boolean {
  if (!contours.every((contour) => liesOnSlice(contour, grid))) return false;
  const { distanceMm = 0 } = planesOf(contours, grid.normal);
  return !drawnElsewhere || distanceMm < 1.5 * shapeOf(grid.stack).distanceRangeMm[1];
}

function placeStructure(structure: Structure, image: ImageStack): PlacedStructure {
  const { number, description, contours, sources } = structure;
  const drawnElsewhere = sources.length > 0 && !mayName(structure, image);
  const warnings = drawnElsewhere ? [message('contours.placedByPosition')] : [];
  if (!sharesSpace(structure, image) && structure.frameOfReferenceUid && image.frameOfReferenceUid) {
    warnings.push(message('contours.otherFrameOfReference'));
  }
  const to = gridOf(image.stack);
  let mask: Mask;
  if (fitsSlices(contours, to, drawnElsewhere)) mask = fillContours(contours, to);
  else {
    const from = gridOf(stackAround(contours, image.stack));
    mask = resampleMask(fillContours(contours, from), from, to);
    warnings.push(message('contours.resampled'));
  }
  if (contours.some((contour) => contour.some((point) => !to.locate(point)))) {
    warnings.push(message('contours.beyondImages', { label: description.label }));
  } else if (contours.length > 0 && mask.size === 0) {
    warnings.push(message('segment.loss', { label: description.label, loss: message('segment.coversNoVoxel') }));
  }
  return { number, description, mask, warnings, image };
}

/**
 * Each structure goes to the images that it names or, without those, to the first candidate in its frame of reference.
 * One that cannot be placed is left out with a warning.
 */
export function placeStructures(
  set: StructureSet,
  candidates: readonly ImageStack[],
  patient?: PatientIdentity,
): { segments: PlacedStructure[]; warnings: Message[] } {
  const { structures } = set;
  const isIdentified = (image: ImageStack) =>
    structures.some(({ sources }) => sources.some((source) => identifiesImageOf(image, source)));
  const common = patient ? checkSamePatient(set.patient, patient, candidates.some(isIdentified)) : [];
  if (structures.length === 0)
    throw new InputError(['it holds no closed contours', ...set.warnings.map(word)].join('. '));
  const placed = candidates.filter(hasAnatomicalAxes);
  if (placed.length === 0) throw new InputError('the images state no position, so contours cannot be placed on them');

  const homes = ownImagesOf(structures, placed).map(
    (own, index) => own ?? placed.find((one) => sharesSpace(structures[index]!, one)),
  );

  const faults: { label: string; reason: string }[] = [];
  const segments = structures.flatMap((structure, index) => {
    try {
      if (!homes[index]) throw new InputError('it belongs to another frame of reference than the images');
      const segment = placeStructure(structure, homes[index]);
      return [{ ...segment, warnings: [...common, ...segment.warnings] }];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push({ label: structure.description.label, reason: error.message });
      return [];
    }
  });
  if (segments.every(({ mask }) => mask.size === 0) && (faults[0] || structures.some(({ contours }) => contours[0]))) {
    throw new InputError(faults[0]?.reason ?? 'its contours cover no voxel of the images');
  }
  const leftOut = faults.map((fault) => message('contours.leftOut', fault));
  const warnings = [...set.warnings, ...leftOut, ...segments.flatMap((segment) => segment.warnings)];
  return { segments, warnings: distinctMessages(warnings) };
}
