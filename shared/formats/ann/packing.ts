// A group's shapes as one block, in the profile and on the way to the window. Its arrays are used where they lie.
import { bytesOf, latin1 } from '../../bytes';
import { InputError } from '../../errors';
import type { Shapes } from '../../slide/annotation-model';

const SIGNATURE = 'VOXSHAPE';
const VERSION = 1;
const HEAD_BYTES = 32;

export function packShapes({ coordinates, z, starts, values }: Shapes): Uint8Array[] {
  const head = [
    VERSION,
    starts.length - 1,
    coordinates.length / 2,
    coordinates.BYTES_PER_ELEMENT,
    z ? 1 : 0,
    values.length,
  ];
  const arrays = [Uint32Array.from(head), coordinates, ...(z ? [z] : []), starts, ...values];
  return [new TextEncoder().encode(SIGNATURE), ...arrays.map(bytesOf)];
}

/** `bytes` must start at a multiple of 8. */
export function unpackShapes(bytes: Uint8Array): Shapes {
  if (bytes.length < HEAD_BYTES || latin1(bytes, 0, 8) !== SIGNATURE) throw new InputError('it holds no shapes');
  const buffer = bytes.buffer as ArrayBuffer;
  const [version, count = 0, points = 0, width, hasZ, columns = 0] = new Uint32Array(buffer, bytes.byteOffset + 8, 6);
  if (version !== VERSION) throw new InputError(`it has format version ${version}, from a later Voxmark`);
  let offset = bytes.byteOffset + HEAD_BYTES;
  function take<Values extends ArrayBufferView>(
    Type: new (buffer: ArrayBuffer, offset: number, length: number) => Values,
    length: number,
  ): Values {
    const values = new Type(buffer, offset, length);
    offset += values.byteLength;
    return values;
  }
  const floats = (length: number) => (width === 8 ? take(Float64Array, length) : take(Float32Array, length));
  return {
    coordinates: floats(2 * points),
    z: hasZ ? floats(points) : undefined,
    starts: take(Uint32Array, count + 1),
    values: Array.from({ length: columns }, () => take(Float32Array, count)),
  };
}
