// Writes a zip archive as a stream, with zip64 where sizes or counts need it.
import { Readable } from 'node:stream';
import type { Chunks } from './atomic-write';

export interface ZipMember {
  /** With slashes. */
  readonly name: string;
  readonly chunks: Chunks;
  readonly deflate: boolean;
}

/** For every member, so that the archive says nothing of when it was made. */
const date = new Date('1980-01-01T00:00Z');

export async function* zipChunks(members: AsyncIterable<ZipMember>): AsyncGenerator<Uint8Array> {
  const { default: ZipStream } = await import('zip-stream');
  // Higher levels take more than twice as long, for 4% less.
  const zip = new ZipStream({ zlib: { level: 1, chunkSize: 2 ** 18 } });
  let source: Readable | undefined;
  async function fill() {
    for await (const { name, chunks, deflate } of members) {
      if (zip.destroyed) return;
      await new Promise((resolve, reject) => {
        source = Readable.from(chunks, { objectMode: false }).on('error', reject);
        zip.entry(source, { name, date, store: !deflate }, (error) => (error ? reject(error) : resolve(undefined)));
      });
    }
    zip.finalize();
  }
  const filled = fill().catch((error) => zip.destroy(error));
  try {
    yield* zip;
  } finally {
    // If the archive cannot be stored, the member that is being read must be closed too.
    source?.destroy(new Error('the archive was abandoned'));
    await filled;
  }
}
