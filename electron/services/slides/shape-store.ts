// The shapes of the groups in open documents, copied into the profile, so that work on them outlives their files.
import { createHash } from 'node:crypto';
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { type AnnotationEdit, type AnnotationGroup, NO_SHAPES, withEdits } from '../../../shared/document/annotations';
import { InputError, messageOf } from '../../../shared/errors';
import { packShapes, unpackShapes } from '../../../shared/formats/ann/packing';
import { countOfShapes, type Group, type Shapes } from '../../../shared/slide/annotation-model';
import { writeAtomically } from '../files/atomic-write';
import { withFileSource } from '../files/file-source';
import { lastSetAside } from '../profile/set-aside';

export const shapesFolderOf = (profile: string) => join(profile, 'shapes');

const keyOf = (chunks: readonly Uint8Array[]) =>
  chunks.reduce((hash, chunk) => hash.update(chunk), createHash('sha1')).digest('hex');

function isWhole(folder: string, key: string): boolean {
  try {
    return readPacked({ folder, key }).length > 0;
  } catch {
    return false;
  }
}

/** On disk when this resolves, so that a journal may name them. */
export async function storeShapes(folder: string, shapes: Shapes): Promise<AnnotationGroup['stored']> {
  const chunks = packShapes(shapes);
  const key = keyOf(chunks);
  if (!isWhole(folder, key)) {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await writeAtomically(join(folder, key), chunks, { durable: true, force: true });
  }
  return { key, count: countOfShapes(shapes) };
}

export function readPacked({ folder, key }: { folder: string; key: string }): Uint8Array {
  const refusal = (why: string) =>
    new InputError(`the profile's copy of its shapes cannot be used (${why}); open their file again`);
  let bytes: Uint8Array;
  try {
    // In one read. Node's own takes a turn of the event loop for each half megabyte.
    bytes = withFileSource(join(folder, key), (source) => source.read(0, source.size));
  } catch (error) {
    throw refusal(messageOf(error));
  }
  if (keyOf([bytes]) !== key) throw refusal('it is damaged');
  return bytes;
}

/** `edits` may hold those of other groups. */
export function readEdited(folder: string, group: AnnotationGroup, edits: readonly AnnotationEdit[]): Group {
  const own = edits.filter(({ groupId }) => groupId === group.id);
  try {
    const stored = group.stored ? unpackShapes(readPacked({ folder, key: group.stored.key })) : NO_SHAPES;
    return withEdits(group, stored, own);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`"${group.description.label}": ${error.message}`) : error;
  }
}

/** A journal that was set aside may name any that are older than it. */
export async function removeUnusedShapes(profile: string, used: ReadonlySet<string>): Promise<void> {
  const [folder, keptUntil] = [shapesFolderOf(profile), await lastSetAside(join(profile, 'journals'))];
  const remove = async (path: string) => (await stat(path)).mtimeMs > keptUntil && rm(path);
  for (const name of await readdir(folder).catch(() => []))
    if (!used.has(name)) await remove(join(folder, name)).catch(() => undefined);
}
