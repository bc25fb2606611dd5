// JSON as people edit it, with the comments and trailing commas that dcmqi's parser also takes.
import stripJsonComments from 'strip-json-comments';
import { InputError, messageOf } from '../../errors';
import { decodeTextFile, quoted } from '../../text';

function parse(bytes: Uint8Array): unknown {
  // Blanks take their place, so that positions in an error still hold.
  const text = stripJsonComments(decodeTextFile(bytes).replace(/\r\n?/g, '\n'), { trailingCommas: true });
  if (text.trim() === '') throw new InputError('the file is empty');
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const where = position ? ` at line ${text.slice(0, Number(position)).split('\n').length}` : '';
    throw new InputError(
      `not valid JSON${where}: ${messageOf(error)
        .replace(/ in JSON at .*/, '')
        .replace(/\s+/g, ' ')}`,
    );
  }
}

/** A value and its path, for messages. Keys match in any case; null and empty text count as absent. */
export class JsonValue {
  private constructor(
    readonly value: unknown,
    readonly path: string,
  ) {}

  static parse(bytes: Uint8Array): JsonValue {
    return new JsonValue(parse(bytes), '');
  }

  refuse(expected: string): never {
    const { value } = this;
    const found = Array.isArray(value)
      ? 'a list'
      : value && typeof value === 'object'
        ? 'an object'
        : quoted(`${value}`);
    throw new InputError(`${this.path || 'the file'} should be ${expected}, not ${found}`);
  }

  get(key: string): JsonValue | undefined {
    const { value } = this;
    if (!value || typeof value !== 'object' || Array.isArray(value)) this.refuse('an object');
    const found = Object.entries(value).find(([name]) => name.trim().toLowerCase() === key.toLowerCase())?.[1];
    const absent = found === undefined || found === null || (typeof found === 'string' && found.trim() === '');
    return absent ? undefined : new JsonValue(found, this.path ? `${this.path}.${key}` : key);
  }

  /** The first of several spellings that is there. */
  any(...keys: string[]): JsonValue | undefined {
    return keys.map((key) => this.get(key)).find(Boolean);
  }

  required(key: string): JsonValue {
    const found = this.get(key);
    if (!found) throw new InputError(`${this.path || 'the file'} has no ${key}`);
    return found;
  }

  /** The names of its keys that are none of these. */
  keysOtherThan(known: readonly string[]): string[] {
    const lower = known.map((key) => key.toLowerCase());
    return Object.keys(this.value as object).filter((key) => !lower.includes(key.trim().toLowerCase()));
  }

  /** Anything else is taken as a list of one. */
  list(): JsonValue[] {
    if (!Array.isArray(this.value)) return [this];
    return this.value.map((item, index) => new JsonValue(item, `${this.path}[${index}]`));
  }

  text(): string {
    const { value } = this;
    // A longer number has lost digits already.
    if (typeof value !== 'string' && !Number.isSafeInteger(value)) this.refuse('text in quotes');
    return String(value).trim();
  }

  integer(min: number, max: number): number {
    const { value } = this;
    const number = typeof value === 'string' && /^\s*[+-]?\d+(\.0*)?\s*$/.test(value) ? Number(value) : value;
    const fits = typeof number === 'number' && Number.isInteger(number) && number >= min && number <= max;
    return fits ? number : this.refuse(`a whole number from ${min} to ${max}`);
  }
}
