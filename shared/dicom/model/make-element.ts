// Turns what a script gives into an element.
import { bytesOf, viewOf } from '../../bytes';
import { InputError } from '../../errors';
import { quoted } from '../../text';
import { dateOf, dateTimeOf, timeOf } from '../dates';
import { NUMBER_WRITERS } from '../element-writer';
import { formatPersonName, type PersonName } from '../person-name';
import { formatDecimal } from '../values';
import { type BinaryVr, isBulkVr, isSingleTextVr, isTextVr, type TextVr, type Vr, WIDTHS } from '../vr';
import { type DataElement, withoutPadding, WORD_VRS } from './element';

export type Scalar = string | number | bigint | Date | PersonName;

/** Compressed pixel data. `offsets` is the Basic Offset Table. */
export interface Fragments {
  readonly fragments: readonly Uint8Array[];
  readonly offsets?: readonly number[];
}

/** Any value but a sequence's. */
export type PlainValue = Scalar | readonly Scalar[] | ArrayBufferView | Fragments;

const INTEGER_RANGES: Record<string, readonly [least: number | bigint, most: number | bigint] | undefined> = {
  OB: [0, 0xff],
  US: [0, 0xffff],
  SS: [-0x8000, 0x7fff],
  UL: [0, 0xffffffff],
  AT: [0, 0xffffffff],
  SL: [-0x80000000, 0x7fffffff],
  UV: [0, 2n ** 64n - 1n],
  SV: [-(2n ** 63n), 2n ** 63n - 1n],
};

/** The typed arrays whose bytes mean the same in a VR. Any VR takes plain bytes. */
const ARRAY_NAMES: Record<string, RegExp | undefined> = {
  OB: /^(Int8|Uint8)/,
  UN: /./,
  OW: /^(Big)?(Int|Uint)/,
  OL: /^Uint32/,
  OV: /^BigUint64/,
  OF: /^Float32/,
  OD: /^Float64/,
};

function refuse(vr: string, value: unknown): never {
  const shown = typeof value === 'string' ? quoted(value) : typeof value === 'object' ? 'this object' : String(value);
  throw new InputError(`${vr} cannot hold ${shown}`);
}

function textOf(value: Scalar, vr: TextVr): string {
  if (typeof value === 'string') return value;
  if (value instanceof Date) {
    const format = vr === 'DA' ? dateOf : vr === 'TM' ? timeOf : vr === 'DT' ? dateTimeOf : undefined;
    return format ? format(value) : refuse(vr, value);
  }
  if (typeof value === 'object') return vr === 'PN' && value ? formatPersonName(value) : refuse(vr, value);
  if (!Number.isFinite(Number(value))) refuse(vr, value);
  return vr === 'DS' ? formatDecimal(Number(value)) : String(value);
}

export function encodeNumbers(values: readonly unknown[], vr: BinaryVr): Uint8Array {
  const wordVr = vr === 'UN' ? 'OB' : (WORD_VRS[vr] ?? vr);
  const [range, write] = [INTEGER_RANGES[wordVr], NUMBER_WRITERS[wordVr]?.[1]];
  const bytes = new Uint8Array(values.length * WIDTHS[vr]);
  const view = viewOf(bytes);
  values.forEach((value, index) => {
    if (typeof value !== 'number' && typeof value !== 'bigint') refuse(vr, value);
    const whole = typeof value === 'bigint' || Number.isSafeInteger(value);
    if (range && !(whole && value >= range[0] && value <= range[1])) refuse(vr, value);
    if (wordVr === 'FL' && Number.isFinite(value) && !Number.isFinite(Math.fround(Number(value)))) refuse(vr, value);
    if (write) write(view, index * WIDTHS[vr], Number(value));
    else view.setBigUint64(index * 8, BigInt.asUintN(64, BigInt(value)), true);
  });
  return bytes;
}

function fromArray(tag: number, vr: TextVr | BinaryVr, array: ArrayBufferView): DataElement {
  const type = array.constructor.name;
  const plainBytes = array instanceof Uint8Array;
  if (!isBulkVr(vr) && !plainBytes && Symbol.iterator in array) {
    return makeElement(tag, vr, [...(array as Iterable<number>)]);
  }
  if (isTextVr(vr) || !(plainBytes || ARRAY_NAMES[vr]?.test(type))) throw new InputError(`${vr} cannot hold a ${type}`);
  return { kind: 'binary', tag, vr, bytes: bytesOf(array) };
}

/** Refuses what the VR cannot hold at all. Whether text is valid is for `elementProblem`. */
export function makeElement(tag: number, vr: Exclude<Vr, 'SQ'>, value: PlainValue): DataElement {
  if (ArrayBuffer.isView(value)) return fromArray(tag, vr, value);
  if (value && typeof value === 'object' && 'fragments' in value) {
    if (tag !== 0x7fe00010 || (vr !== 'OB' && vr !== 'OW')) throw new InputError('only PixelData holds fragments');
    return { kind: 'fragments', tag, vr, offsets: value.offsets ?? [], fragments: value.fragments };
  }
  const values = (Array.isArray(value) ? value : value === '' ? [] : [value]) as readonly Scalar[];
  if (!isTextVr(vr)) return { kind: 'binary', tag, vr, bytes: encodeNumbers(values, vr) };
  const texts = values.map((one) => textOf(one, vr));
  if (texts.length > 1 && isSingleTextVr(vr)) throw new InputError(`${vr} takes one value, not ${texts.length}`);
  const split = Array.isArray(value) && !isSingleTextVr(vr) && texts.find((text) => text.includes('\\'));
  if (split) throw new InputError(`a backslash would make two values of ${quoted(split)}`);
  return { kind: 'text', tag, vr, text: withoutPadding(texts.join('\\')) };
}
