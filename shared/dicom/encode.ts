// Encodes attributes as little endian (PS3.5 section 7).
// dcmjs takes 0.3 ms for each frame of a SEG, which is seconds for a whole-body result.
import { concatBytes } from '../bytes';
import { ATTRIBUTES, type Keyword } from './attributes';
import { NUMBER_READERS } from './data-set';
import { ElementWriter, EXPLICIT_ENCODING, MAX_SHORT_VALUE_BYTES, NUMBER_WRITERS } from './element-writer';
import { hasLongLength, ITEM } from './parse';
import { type Attributes, fitText, formatDecimal, type UnlistedElement, type Value } from './values';
import { isTextVr } from './vr';

function textOf(value: Value, vr: string): string {
  if (typeof value === 'string') return fitText(value, vr);
  return vr === 'DS' ? formatDecimal(value) : String(value);
}

class Encoder extends ElementWriter {
  /** Where each item was first written: frames repeat the same few items thousands of times. */
  private readonly items = new Map<Attributes, [start: number, end: number]>();

  /** Whether text was met that Latin-1 cannot hold. */
  needsUnicode = false;

  constructor(
    private readonly utf8: boolean,
    private readonly encoding = EXPLICIT_ENCODING,
  ) {
    super();
  }

  encode(attributes: Attributes): Uint8Array {
    this.addElements(attributes);
    return concatBytes(this.chunks());
  }

  private addElements(attributes: Attributes): void {
    const elements = [...(attributes.unlisted ?? [])].map((one) => ({ ...one, isCopied: true }));
    for (const key in attributes) {
      const value = attributes[key as Keyword];
      if (value === undefined || key === 'unlisted') continue;
      const [tag, vr] = ATTRIBUTES[key as Keyword];
      const values = (Array.isArray(value) ? value : value === '' ? [] : [value]) as UnlistedElement['values'];
      elements.push({ tag, vr, values, isCopied: false });
    }
    for (const element of elements.sort((a, b) => a.tag - b.tag)) this.addElement(element, element.isCopied);
  }

  private addElement({ tag, vr, values, bytes }: UnlistedElement, isCopied: boolean): void {
    // Only implicit encoding holds more than 64 KiB of numbers; here they need the VR "unknown" (PS3.5 6.2.2).
    const isTooLong = !hasLongLength(vr) && values.length * (NUMBER_WRITERS[vr]?.[0] ?? 0) > MAX_SHORT_VALUE_BYTES;
    const length = this.open(tag, isTooLong ? 'UN' : vr, this.encoding);
    if (bytes) this.addBytes(bytes);
    else if (vr === 'SQ') for (const item of values) this.addItem(item as Attributes);
    else this.addValues(values as Value[], isCopied && !isTextVr(vr) && !NUMBER_READERS[vr] ? 'OB' : vr);
    this.close(length);
  }

  private addValues(values: readonly Value[], vr: string): void {
    const binary = NUMBER_WRITERS[vr === 'OW' ? 'US' : vr];
    if (binary) {
      const [width, write] = binary;
      const start = this.reserve(Math.ceil((values.length * width) / 2) * 2);
      values.forEach((value, index) => write(this.view, start + index * width, Number(value)));
      return;
    }
    const text = values.map((value) => textOf(value, vr)).join('\\');
    this.needsUnicode ||= /[\u0100-\uffff]/.test(text);
    const utf8 = this.utf8 ? new TextEncoder().encode(text) : undefined;
    const { length } = utf8 ?? text;
    const start = this.reserve(length + (length % 2));
    if (utf8) this.bytes.set(utf8, start);
    else for (let at = 0; at < length; at++) this.bytes[start + at] = text.charCodeAt(at);
    if (length % 2 === 1 && vr !== 'UI') this.bytes[start + length] = 0x20;
  }

  private addItem(item: Attributes): void {
    const earlier = this.items.get(item);
    const head = this.length;
    if (earlier) {
      this.reserve(earlier[1] - earlier[0]);
      this.bytes.copyWithin(head, earlier[0], earlier[1]);
      return;
    }
    const length = this.open(ITEM, '', EXPLICIT_ENCODING);
    this.addElements(item);
    this.close(length);
    this.items.set(item, [head, this.length]);
  }
}

/** Text is in UTF-8. */
export function encodeAttributes(attributes: Attributes): Uint8Array {
  return new Encoder(true).encode(attributes);
}

/**
 * Declares Latin-1 if that holds all the text, else UTF-8. The standard limits text in characters, but some readers
 * count bytes, and would refuse a full-length description that grew by its accents.
 */
export function encodeDataSet(attributes: Attributes, { explicit = true } = {}): Uint8Array {
  const encoding = { explicit, littleEndian: true };
  const encoder = new Encoder(false, encoding);
  const latin1 = encoder.encode({ ...attributes, SpecificCharacterSet: 'ISO_IR 100' });
  if (!encoder.needsUnicode) return latin1;
  return new Encoder(true, encoding).encode({ ...attributes, SpecificCharacterSet: 'ISO_IR 192' });
}
