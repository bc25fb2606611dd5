// The other files of a concatenation, which are looked for in the same folder.
import { dirname } from 'node:path';
import type { Seg } from '../../../shared/formats/seg/model';
import { joinParts } from '../../../shared/formats/seg/parts';
import { scanPaths } from '../scan/scan';
import { readSegPart } from './seg-file';

export function partsBeside(path: string, uid: string, ownUid: string): string[] {
  const parts = scanPaths([dirname(path)]).files.filter(
    ({ image, result, sopInstanceUid }) =>
      (image?.tiled?.concatenation?.uid ?? result?.concatenationUid) === uid && sopInstanceUid !== ownUid,
  );
  // A copy of a part is not another part.
  return [...new Map(parts.map((part) => [part.sopInstanceUid, part.path])).values()];
}

export async function readWholeSeg(path: string): Promise<Seg> {
  const parts: [Seg, ...Seg[]] = [await readSegPart(path)];
  const { concatenation, sopInstanceUid } = parts[0];
  for (const other of concatenation ? partsBeside(path, concatenation.uid, sopInstanceUid) : [])
    parts.push(await readSegPart(other));
  return joinParts(parts);
}
