// Puts the graphics of a measurement group back on the images that they were drawn on.
import { bytesOf, latin1 } from '../../bytes';
import type { Markup } from '../../document/markup';
import { normalOf, warpOf } from '../../geometry/flat-polygon';
import { gridOf } from '../../geometry/stack';
import { dot, type Vec3 } from '../../geometry/vector';
import { sizesOn } from '../../measure/markup';
import { distinctMessages, message, type Message } from '../../messages/message';
import { frameReferredTo, framesReferredTo } from '../../series/frame-references';
import { hasPatientSpace, type ImageStack } from '../../series/image-stack';
import { isInFrameOfReference } from '../../series/relation';
import { type Code, sameCode, sct } from '../../terminology/code';
import { CONCEPTS } from './concepts';
import { figuresOf, type Meaning, pointsOf } from './graphics';
import type { Graphic, Measurement, Report, ReportGroup } from './model';
import { graphicsOf, isMeasurement } from './read-group';
import { childrenOfType, type ContentNode, textOf } from './tree';

export interface PlacedMarkup extends Pick<Markup, 'shape' | 'points' | 'text' | 'properties'> {
  readonly image: ImageStack;
}

export interface PlacedGroup {
  /** None unless all of the group's graphics could be placed. */
  readonly markups: readonly PlacedMarkup[];
  /** Why they could not. */
  readonly obstacle?: Message;
  readonly warnings: readonly Message[];
}

export interface Placing {
  readonly report: Report;
  readonly candidates: readonly ImageStack[];
  /** A graphic is then not placed by position on a series that it was not drawn on. */
  readonly ownImagesOnly: boolean;
}

/** A graphic, with the values and text that rest on it. */
interface Drawn {
  readonly graphic: Graphic;
  readonly measurements: Measurement[];
  readonly text?: string;
}

const MAX_MARKUPS = 2000;
export const MM_PER_UNIT = new Map(Object.entries({ mm: 1, cm: 10, m: 1000, um: 0.001, mm2: 1, um2: 1e-6, cm2: 100 }));
const AREAS = [CONCEPTS.area, sct('131184002', 'Area of defined region')];

const isOneOf = ({ concept }: Measurement, ...concepts: Code[]) => concepts.some((one) => sameCode(concept, one));

function drawnIn(group: ReportGroup, node: ContentNode): Drawn[] {
  const all = new Map<string, Drawn>();
  function add(graphic: Graphic, measurements: readonly Measurement[], text?: string): void {
    // Numbers are slow to spell, and they are stored in single precision.
    const { coordinates, ...place } = graphic;
    const key = JSON.stringify(place) + latin1(bytesOf(new Float32Array(coordinates)));
    const known = all.get(key);
    // An arrow stands in its group, and again below its text.
    const isBare = !known || (known.measurements.length === 0 && known.text === undefined);
    if (isBare) all.set(key, { graphic, measurements: [], text });
    all.get(key)!.measurements.push(...measurements);
  }
  const ofRegion = group.regions.length === 1 ? group.measurements.filter(({ graphic }) => !graphic) : [];
  for (const region of graphicsOf(node)) add(region, ofRegion);
  node.children.filter(isMeasurement).forEach((item, at) => {
    const graphics = graphicsOf(item);
    // A value that rests on several graphics is the size of none of them.
    for (const graphic of graphics) add(graphic, graphics.length === 1 ? [group.measurements[at]!] : []);
  });
  for (const item of childrenOfType(node, 'TEXT', 'CODE')) {
    if (item.relationship !== 'CONTAINS') continue;
    for (const graphic of graphicsOf(item)) add(graphic, [], textOf(item));
  }
  return [...all.values()];
}

function meaningOf({ measurements, text }: Drawn): Meaning {
  if (measurements.some(({ unit }) => unit?.value === 'deg')) return 'angle';
  if (measurements.some((one) => isOneOf(one, ...AREAS))) return 'area';
  const hasNoValue = measurements.length > 0 && measurements.every(({ value }) => value === undefined);
  return text !== undefined || hasNoValue ? 'pointer' : undefined;
}

interface Located {
  readonly image: ImageStack;
  readonly points: Vec3[];
  readonly isElsewhere?: boolean;
}

function locate(graphic: Graphic, group: ReportGroup, { report, candidates }: Placing): Located | undefined {
  if (graphic.frameOfReferenceUid === undefined) {
    for (const image of candidates) {
      const frameIndex = frameReferredTo(image, graphic.source);
      if (frameIndex !== undefined) return { image, points: pointsOf(graphic, image, frameIndex) };
    }
    return undefined;
  }
  const points = pointsOf(graphic);
  const inSpace = candidates.filter(
    (image) => hasPatientSpace(image) && isInFrameOfReference(image, graphic.frameOfReferenceUid!),
  );
  const named = inSpace.find((image) => group.sources.some((source) => framesReferredTo(image, source).length > 0));
  if (named) return { image: named, points };
  const reached = inSpace.filter(({ stack }) => {
    const grid = gridOf(stack);
    return points.some((point) => grid.frameAt(dot(point, grid.normal)) >= 0);
  });
  const image =
    reached.find(({ seriesUid }) => seriesUid === group.sourceSeriesUid) ??
    reached.find(({ seriesUid }) => report.evidenceSeriesUids.includes(seriesUid)) ??
    reached[0];
  return image && { image, points, isElsewhere: group.sources.length > 0 };
}

export const differsFromStated = (here: number, stated: number, isArea = false) =>
  Math.abs(stated - here) > 0.05 + here * (isArea ? 0.02 : 0.005);

/** Another program may have calibrated the image differently; its number must not be replaced unnoticed. */
function explainDifference(label: string, markup: PlacedMarkup, measurements: readonly Measurement[]): Message[] {
  const { sizes, calibration } = sizesOn(markup, markup.image);
  const [name, here = 0] = sizes[0] ?? [];
  const concepts =
    name === 'area' ? AREAS : name === 'length' ? [CONCEPTS.length, CONCEPTS.longAxis, CONCEPTS.shortAxis] : [];
  const { value = NaN, unit } = measurements.find((one) => isOneOf(one, ...concepts)) ?? {};
  const stated = value * (MM_PER_UNIT.get(unit?.value ?? '') ?? NaN);
  if (Number.isNaN(stated)) return [];
  const values = { label, stated, unit: name === 'area' ? 'mm²' : 'mm' } as const;
  if (calibration === 'pixels') return [message('report.inPixelsHere', values)];
  return differsFromStated(here, stated, name === 'area')
    ? [message('report.measuresOtherwise', { ...values, here })]
    : [];
}

function propertiesOf(measurements: readonly Measurement[]): Markup['properties'] {
  // The first is the size; the method of a later one may be that of the voxels' values.
  const { method, normality, significance } = measurements.find(({ derivation }) => !derivation) ?? {};
  const stated = Object.entries({ method, normality, significance }).filter(([, code]) => code);
  return stated.length > 0 ? Object.fromEntries(stated) : undefined;
}

type Part = PlacedMarkup & Pick<Drawn, 'measurements'>;

/** A long and a short axis that lie in one plane are one markup. */
function withAxesJoined(parts: readonly Part[]): readonly Part[] {
  const [long, short] = [CONCEPTS.longAxis, CONCEPTS.shortAxis].map((concept) =>
    parts.find(({ shape, measurements }) => shape === 'length' && measurements.some((one) => isOneOf(one, concept))),
  );
  if (!long || !short || long === short || long.image !== short.image) return parts;
  const points = [...long.points, ...short.points];
  if (!normalOf(points) || warpOf(points) > 0.02) return parts;
  return parts.flatMap((part) =>
    part === long ? [{ ...long, shape: 'bidirectional', points }] : part === short ? [] : [part],
  );
}

export function placeGroup(group: ReportGroup, node: ContentNode, label: string, placing: Placing): PlacedGroup {
  const parts: Part[] = [];
  const warnings: Message[] = [];
  const refusal = (obstacle: Message) => ({ markups: [], warnings: [], obstacle });
  for (const drawn of drawnIn(group, node)) {
    const { graphic, measurements } = drawn;
    const located = locate(graphic, group, placing);
    if (!located || (located.isElsewhere && placing.ownImagesOnly))
      return refusal(message('report.imageNotOpen', { label }));
    const { image, points, isElsewhere } = located;
    const figures = figuresOf(graphic.type, points, meaningOf(drawn));
    if (figures.length === 0) return refusal(message('report.noShape', { label }));
    if (parts.length + figures.length > MAX_MARKUPS)
      return refusal(message('report.tooManyShapes', { label, limit: MAX_MARKUPS }));
    if (isElsewhere) warnings.push(message('report.placedByPosition', { label }));
    for (const figure of figures) {
      const text = figure.shape === 'arrow' && drawn.text && drawn.text !== label ? drawn.text : undefined;
      const properties = figure.shape === 'point' ? undefined : propertiesOf(measurements);
      const part = { ...figure, image, text, properties, measurements };
      if (figures.length === 1) warnings.push(...explainDifference(label, part, measurements));
      parts.push(part);
    }
  }
  const markups = withAxesJoined(parts).map(({ shape, points, image, text, properties }) => ({
    shape,
    points,
    image,
    text,
    properties,
  }));
  return { markups, warnings: distinctMessages(warnings) };
}
