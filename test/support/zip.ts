// Writes zip archives field by field, sharing no code with the product's reader.
import { crc32, deflateRawSync } from 'node:zlib';

/** Each field is [bytes, value]. */
function fields(...all) {
  return Buffer.concat(all.map(([width, value]) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer, 0, width)));
}

/** Each entry is { name, bytes }, with any of method, flags, crc, size and packed to tell lies with. */
export function encodeZip(entries, { zip64 = false } = {}) {
  const [locals, centrals] = [[], []];
  let offset = 0;
  for (const { name, bytes, method = 8, flags = 0, ...lies } of entries) {
    const { packed = method === 8 ? deflateRawSync(bytes) : bytes, size = bytes.length, crc = crc32(bytes) } = lies;
    const narrow = (value) => [4, zip64 ? 0xffffffff : value];
    const nameBytes = Buffer.from(name);
    const common = [
      [2, 45],
      [2, flags],
      [2, method],
      [4, 0],
      [4, crc],
      narrow(packed.length),
      narrow(size),
      [2, nameBytes.length],
    ];
    const extra = zip64
      ? fields([2, 0x5455], [2, 1], [1, 0], [2, 1], [2, 24], [8, size], [8, packed.length], [8, offset])
      : Buffer.alloc(0);
    locals.push(Buffer.concat([fields([4, 0x04034b50], ...common, [2, 0]), nameBytes, packed]));
    centrals.push(
      fields([4, 0x02014b50], [2, 45], ...common, [2, extra.length], [6, 0], [4, 0], narrow(offset)),
      nameBytes,
      extra,
    );
    offset += locals.at(-1).length;
  }
  const directory = Buffer.concat(centrals);
  const [count, end] = [entries.length, offset + directory.length];
  const end64 = [
    [4, 0x06064b50],
    [8, 44],
    [4, 0],
    [8, 0],
    [8, count],
    [8, count],
    [8, directory.length],
    [8, offset],
  ];
  const locator = [
    [4, 0x07064b50],
    [4, 0],
    [8, end],
    [4, 1],
  ];
  const last = [
    [4, 0x06054b50],
    [4, 0],
    [2, count],
    [2, count],
    [4, directory.length],
    [4, zip64 ? 0xffffffff : offset],
    [2, 2],
    [2, 0x6968],
  ];
  return Buffer.concat([...locals, directory, fields(...(zip64 ? [...end64, ...locator] : []), ...last)]);
}

/** A stored block, and then one match that repeats its last `repeated` bytes: from 32,769 to 49,152. */
export function deflate64(bytes, repeated) {
  const stored = bytes.subarray(0, -repeated);
  const number = (value, width) => [...value.toString(2).padStart(width, '0')].reverse().join('');
  // The last block, with fixed codes; length code 285; distance code 30; the end.
  const bits = `110 11000101${number(repeated - 3, 16)} 11110${number(repeated - 32769, 14)} 0000000`;
  const match = bits
    .replaceAll(' ', '')
    .match(/.{1,8}/g)
    .map((byte) => parseInt([...byte].reverse().join(''), 2));
  return Buffer.concat([fields([1, 0], [2, stored.length], [2, 0xffff - stored.length]), stored, Buffer.from(match)]);
}
