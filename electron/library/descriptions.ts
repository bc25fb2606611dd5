// What a script may say of a segment or a map.
import * as v from 'valibot';
import { withoutUndefined } from '../../shared/collections';
import { ALGORITHM_TYPES, type SegmentDescription } from '../../shared/document/segment-description';
import { MAX_INTEGER_STRING } from '../../shared/formats/labels/dcmqi-meta';
import { MAP_LATERALITIES, type MapDescription } from '../../shared/formats/pmap/model';
import { checked, FINITE, oneOf, TEXT } from './options';

const wholeNumber = (max: number) => v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(max));
const CODE = v.object({ value: v.pipe(v.string(), v.nonEmpty()), scheme: v.string(), meaning: v.string() });
const CODES = v.optional(v.array(CODE));
const SITES = v.optional(v.array(v.strictObject({ code: CODE, modifiers: CODES })));
const CHANNEL = v.pipe(FINITE, v.minValue(0), v.maxValue(255));

const SEGMENT: Record<keyof SegmentDescription, v.GenericSchema> = {
  label: v.string(),
  comment: TEXT,
  color: v.optional(v.strictTuple([CHANNEL, CHANNEL, CHANNEL])),
  category: v.optional(CODE),
  type: v.optional(CODE),
  typeModifiers: CODES,
  anatomicRegion: v.optional(CODE),
  anatomicRegionModifiers: CODES,
  furtherRegions: SITES,
  primaryStructures: SITES,
  algorithmType: v.optional(oneOf(ALGORITHM_TYPES)),
  algorithmName: TEXT,
  algorithm: v.optional(
    v.strictObject({
      family: CODE,
      name: v.pipe(v.string(), v.nonEmpty()),
      version: v.pipe(v.string(), v.nonEmpty()),
      parameters: TEXT,
      source: TEXT,
      nameCode: v.optional(CODE),
    }),
  ),
  trackingId: TEXT,
  trackingUid: TEXT,
};

const MAP: Record<keyof MapDescription, v.GenericSchema> = {
  quantity: CODE,
  unit: v.object({ ...CODE.entries, scheme: oneOf(['UCUM']) }),
  method: v.optional(CODE),
  modelFitting: v.optional(CODE),
  bValues: v.optional(v.array(v.pipe(FINITE, v.minValue(0)))),
  derivation: v.optional(CODE),
  derivationDescription: TEXT,
  derivedPixelContrast: v.optional(v.pipe(v.string(), v.regex(/^[\w ]{1,16}$/))),
  anatomicRegion: v.optional(CODE),
  laterality: v.optional(oneOf(MAP_LATERALITIES)),
  bodyPart: TEXT,
  rescale: v.optional(v.strictObject({ slope: v.pipe(FINITE, v.notValue(0)), intercept: FINITE })),
  shownRange: v.optional(v.strictTuple([FINITE, FINITE])),
  seriesDescription: TEXT,
  seriesNumber: v.optional(wholeNumber(MAX_INTEGER_STRING)),
  instanceNumber: v.optional(wholeNumber(MAX_INTEGER_STRING)),
};

/** Without the keys that are undefined, so that they do not hide the defaults. */
export function checkedSegmentDescription(given: unknown): Pick<SegmentDescription, 'label'> {
  return withoutUndefined(checked("a segment's description", SEGMENT, given)) as Pick<SegmentDescription, 'label'>;
}

export const checkedMapDescription = (given: unknown) => checked("a map's description", MAP, given) as MapDescription;
