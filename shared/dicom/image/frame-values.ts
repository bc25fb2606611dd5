// From stored values to the ones that are reported, with their unit. docs/reference/images.md gives the rules.
import { rangeOf } from '../../collections';
import { UNSCALED } from '../../rescale';
import type { ScalarArray } from '../../scalars';
import type { Code } from '../../terminology/code';
import type { DataSet } from '../data-set';
import type { Rescale } from '../frame-header';
import type { FrameAttributes } from '../functional-groups';
import type { PixelLayout } from '../pixels/layout';
import { SOP_CLASSES } from '../sop-classes';
import { ADC, isAdc, statedAdcUnit } from './adc';
import { lookUp, readLookupTable } from './lookup-table';
import { finiteNumbers, positive, withSign } from './numbers';
import { type PetFrame, readPetFrame } from './pet';
import { readRealWorldMapping } from './real-world';
import type { Voi } from './voi';
import { readVois } from './windows';

export type Padding = readonly [low: number, high: number];

/** A second meaning of the stored values, beside the one that is reported. */
export interface OtherMapping extends Rescale {
  readonly label: string;
  readonly unit: string;
}

export interface ValueMeaning {
  /** The table that the file's values pass through first. What follows is in terms of its output. */
  readonly table?: 'modality' | 'real-world';
  readonly rescale: Rescale;
  /** A UCUM code for rescaled values, or empty if the file names none that we know. */
  readonly unit: string;
  readonly padding?: Padding;
  readonly vois: readonly Voi[];
  readonly mapping?: OtherMapping;
  /** What the values are, and how they were found, if the file says. */
  readonly quantity?: Code;
  readonly method?: Code;
  readonly pet?: PetFrame;
}

export const TABLE_OUTPUT = { modality: 'uint16', 'real-world': 'float64' } as const;

const HOUNSFIELD = "[hnsf'U]";

/** The defined terms of Rescale Type, PET's Units and Dose Units, as UCUM (PS3.16 CID 83 to 85). */
const UNITS = new Map([
  ['HU', HOUNSFIELD],
  ['MGML', 'mg/ml'],
  ['PCT', '%'],
  ['BQML', 'Bq/ml'],
  ['GML', 'g/ml'],
  ['CM2ML', 'cm2/ml'],
  ['CNTS', '{counts}'],
  ['CPS', '{counts}/s'],
  ['GY', 'Gy'],
]);

export function isColor({ samplesPerPixel, photometric }: PixelLayout): boolean {
  return samplesPerPixel > 1 || photometric === 'PALETTE COLOR';
}

const isMap = ({ data }: FrameAttributes) => data.text('SOPClassUID') === SOP_CLASSES.parametricMap;
const isSigned = ({ representation }: PixelLayout) => representation !== 'unsigned';

function modalityHolder(frame: FrameAttributes): DataSet {
  return frame.group('PixelValueTransformationSequence') ?? frame.holderOf('RescaleSlope');
}

function readRescale(holder: DataSet): Rescale | undefined {
  const slope = finiteNumbers(holder, 'RescaleSlope', 1)?.[0];
  const intercept = finiteNumbers(holder, 'RescaleIntercept', 1)?.[0];
  if (slope === undefined && intercept === undefined) return undefined;
  // A slope of zero would erase the image; writers that store one mean that there is none.
  return { slope: slope || 1, intercept: intercept ?? 0 };
}

function readUnit(frame: FrameAttributes, type: string, modality: string, localizer: boolean): string {
  // Without a Rescale Type, CT values are Hounsfield units, except on a scout (PS3.3 C.8.2.1).
  if (modality === 'CT') return type === '' && !localizer ? HOUNSFIELD : (UNITS.get(type) ?? '');
  return UNITS.get(frame.text('Units') || frame.text('DoseUnits') || type) ?? '';
}

function readPadding(frame: FrameAttributes, layout: PixelLayout): Padding | undefined {
  const float = layout.representation === 'float';
  const value = float
    ? (frame.number('FloatPixelPaddingValue') ?? frame.number('DoubleFloatPixelPaddingValue'))
    : frame.number('PixelPaddingValue');
  if (value === undefined) return undefined;
  const limit = float
    ? (frame.number('FloatPixelPaddingRangeLimit') ?? frame.number('DoubleFloatPixelPaddingRangeLimit'))
    : frame.number('PixelPaddingRangeLimit');
  return rangeOf([value, limit ?? value].map((end) => (float ? end : withSign(end, isSigned(layout)))));
}

/** Undefined if a value that is no padding would come out as padding too. */
function paddingThrough(map: (stored: number) => number, padding: Padding | undefined, layout: PixelLayout) {
  if (!padding || layout.bitsStored > 16) return undefined;
  const lowest = isSigned(layout) ? -(2 ** (layout.bitsStored - 1)) : 0;
  const inputs = Array.from({ length: 2 ** layout.bitsStored }, (_, at) => lowest + at);
  const within = (value: number, [low, high]: Padding) => value >= low && value <= high;
  const mapped = rangeOf(inputs.filter((value) => within(value, padding)).map(map));
  const exact = inputs.every((value) => within(value, padding) || !within(map(value), mapped));
  return exact && mapped[0] <= mapped[1] ? mapped : undefined;
}

/** Windows are stated on the values that `from` gives. One that `to` would turn round is dropped. */
export function convertVois(vois: readonly Voi[], from: Rescale, to: Rescale): Voi[] {
  const factor = to.slope / from.slope;
  if (factor < 0) return [];
  const centerOf = (voi: Voi) => (voi.center - from.intercept) * factor + to.intercept;
  return vois.map((voi) => ({ ...voi, center: centerOf(voi), width: voi.width * factor }));
}

/** The rescale is a decimal string, and the mapping a binary number. */
function sameLine(a: Rescale, b: Rescale): boolean {
  const close = (x: number, y: number) => Math.abs(x - y) <= 1e-5 * Math.max(Math.abs(x), Math.abs(y));
  return close(a.slope, b.slope) && close(a.intercept, b.intercept);
}

function readMeaning(frame: FrameAttributes, layout: PixelLayout, modality: string, localizer: boolean): ValueMeaning {
  if (isColor(layout)) return { rescale: UNSCALED, unit: '', vois: [] };
  const signed = isSigned(layout);
  const padding = readPadding(frame, layout);
  const holder = modalityHolder(frame);
  const doseScaling = positive(finiteNumbers(frame.data, 'DoseGridScaling', 1)?.[0]);
  if (doseScaling) {
    const unit = readUnit(frame, '', modality, localizer);
    return { rescale: { slope: doseScaling, intercept: 0 }, unit, padding, vois: [] };
  }

  const tableItem = holder.item('ModalityLUTSequence');
  if (tableItem) {
    const table = readLookupTable(tableItem, signed);
    return {
      table: 'modality',
      rescale: UNSCALED,
      unit: UNITS.get(tableItem.text('ModalityLUTType')) ?? '',
      padding: paddingThrough((stored) => lookUp(table, stored), padding, layout),
      vois: readVois(frame, false),
    };
  }

  const stated = readRescale(holder);
  const rescale = stated ?? UNSCALED;
  const vois = readVois(frame, signed || rescale.intercept < 0 || rescale.slope < 0);
  const type = holder.text('RescaleType');
  const adc = modality === 'MR' && isAdc(frame) ? ADC : undefined;
  const unit = adc ? statedAdcUnit(frame, type) : readUnit(frame, type, modality, localizer);
  const world = readRealWorldMapping(frame, signed);
  if (!world) return { rescale, unit, padding, vois, quantity: adc };
  const meaning = { quantity: world.quantity ?? adc, method: world.method };
  if (!stated || isMap(frame) || (adc && !unit && world.unit)) {
    return world.rescale
      ? {
          ...meaning,
          rescale: world.rescale,
          unit: world.unit,
          padding,
          vois: convertVois(vois, rescale, world.rescale),
        }
      : {
          ...meaning,
          table: 'real-world',
          rescale: UNSCALED,
          unit: world.unit,
          padding: padding && paddingThrough(world.mapper(), padding, layout),
          vois: [],
        };
  }
  if (world.rescale && sameLine(world.rescale, rescale)) {
    return { ...meaning, rescale, unit: world.unit || unit, padding, vois };
  }
  const mapping = world.rescale && { ...world.rescale, label: world.label, unit: world.unit };
  return { rescale, unit, padding, vois, mapping, quantity: adc };
}

export function readValueMeaning(
  frame: FrameAttributes,
  layout: PixelLayout,
  modality: string,
  localizer: boolean,
): ValueMeaning {
  const meaning = readMeaning(frame, layout, modality, localizer);
  const isPet = modality === 'PT' && !isColor(layout) && (!isMap(frame) || /^Bq\/ml$|\{SUV/.test(meaning.unit));
  return isPet ? { ...meaning, pet: readPetFrame(frame) } : meaning;
}

/** Passes a frame's values through the table that `readValueMeaning` found. Undefined if it is not there. */
export function applyTable(
  values: ScalarArray,
  table: NonNullable<ValueMeaning['table']>,
  frame: FrameAttributes,
  layout: PixelLayout,
): ScalarArray | undefined {
  const item = modalityHolder(frame).item('ModalityLUTSequence');
  const modality = table === 'modality' && item && readLookupTable(item, isSigned(layout));
  const map = modality
    ? (stored: number) => lookUp(modality, stored)
    : table === 'real-world' && readRealWorldMapping(frame, isSigned(layout))?.mapper();
  if (!map) return undefined;
  const mapped = modality ? new Uint16Array(values.length) : new Float64Array(values.length);
  for (let at = 0; at < values.length; at++) mapped[at] = map(values[at]!);
  return mapped;
}
