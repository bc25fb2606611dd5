import { bytesOf, latin1 } from '../../bytes';
import { InputError } from '../../errors';
import { quoted } from '../../text';

const MAX_NUMBER_CHARACTERS = 1024;

function parseWords(words: readonly string[]): Uint8Array {
  const values = Float64Array.from(words.filter(Boolean), (word) => {
    const value = Number(word);
    if (Number.isNaN(value) && !/^nan$/i.test(word)) throw new InputError(`${quoted(word)} is not a number`);
    return value;
  });
  return bytesOf(values);
}

/** Turns voxels in NRRD's ascii encoding into doubles. */
export async function* parseTextVoxels(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let unfinished = '';
  for await (const chunk of chunks) {
    const words = (unfinished + latin1(chunk)).split(/[\s,]+/);
    unfinished = words.pop()!;
    if (unfinished.length > MAX_NUMBER_CHARACTERS) throw new InputError(`${quoted(unfinished)} is not a number`);
    yield parseWords(words);
  }
  yield parseWords([unfinished]);
}
