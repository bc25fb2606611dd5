// Gives the codecs their WebAssembly and zlib.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { bytesOf } from '../../../shared/bytes';
import type { CodecHost } from '../../../shared/dicom/codecs/codec';
import WASM_FILES from '../../../shared/dicom/codecs/wasm-files.json';
import { InputError, messageOf } from '../../../shared/errors';
import { errorCode, explainFileError } from './file-errors';

/** A file that the build puts beside the bundles. There is none when the sources run as they are, in tests. */
export function bundledFile(name: string): string | undefined {
  const path = fileURLToPath(new URL(name, import.meta.url));
  return existsSync(path) ? path : undefined;
}

export const CODEC_HOST: CodecHost = {
  readWasm(name) {
    try {
      const source = WASM_FILES[name as keyof typeof WASM_FILES];
      return readFileSync(bundledFile(name) ?? createRequire(import.meta.url).resolve(source));
    } catch (cause) {
      // As a system error, it would be blamed on the image.
      throw new Error(`${name} is missing from this installation: ${messageOf(cause)}`, { cause });
    }
  },
  inflate(deflated, maxBytes) {
    try {
      return bytesOf(inflateRawSync(deflated, { maxOutputLength: maxBytes }));
    } catch (error) {
      const tooLarge = errorCode(error) === 'ERR_BUFFER_TOO_LARGE';
      throw new InputError(tooLarge ? 'it inflates to more than its pixels' : explainFileError(error));
    }
  },
  deflate: (bytes) => bytesOf(deflateRawSync(bytes)),
};
