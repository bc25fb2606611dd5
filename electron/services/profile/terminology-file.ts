import { basename } from 'node:path';
import { InputError } from '../../../shared/errors';
import { MAX_TERMINOLOGY_BYTES, readTerminology } from '../../../shared/formats/terminology-file';
import type { OwnCode } from '../../../shared/terminology/personal';
import { withFileSource } from '../files/file-source';

export function readTerminologyFile(path: string): OwnCode[] {
  return withFileSource(path, (source) => {
    if (source.size > MAX_TERMINOLOGY_BYTES) throw new InputError('a terminology is over the limit of 16 MiB');
    return readTerminology(source.read(0, source.size), basename(path));
  });
}
