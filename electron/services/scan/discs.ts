// Matches the names in a DICOMDIR with the files that are really there.
import { readdirSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import type { SkippedFile } from '../../../shared/api/skipped-file';
import { getOrCreate } from '../../../shared/collections';
import type { ListedFile } from '../../../shared/dicom/directory';
import { countOf } from '../../../shared/words';
import { archiveHolding, withFileSource } from '../files/file-source';

export interface Disc {
  /** Of the DICOMDIR. */
  readonly path: string;
  readonly listed: readonly ListedFile[];
}

export const LISTED_BUT_ABSENT = 'the DICOMDIR lists it, but it is not there';

/** Discs name files in capitals, with a version; systems show them in either case, with or without it. */
const discName = (name: string) => name.toUpperCase().replace(/\.?(;1)?$/, '');
/** Downloads add an extension. One of digits is part of the name, as in a UID. */
const withoutExtension = (name: string) => name.replace(/(\.[A-Z][A-Z0-9]*)+$/, '');
const isDicomName = (name: string) => /\.(DCM|DICOM|DIC|IMA)$/.test(discName(name));

/** What lies directly in a folder, which may be one in a zip archive. */
function namesIn(folder: string): string[] {
  if (!archiveHolding(join(folder, '_'))) return readdirSync(folder);
  for (let archive = folder; archive !== dirname(archive); archive = dirname(archive)) {
    const entries = listIfArchive(archive);
    if (!entries) continue;
    const start = archive === folder ? '' : `${relative(archive, folder).replaceAll(sep, '/')}/`;
    return entries.flatMap((name) => (name.startsWith(start) ? name.slice(start.length).split('/', 1) : []));
  }
  return [];
}

function listIfArchive(path: string): string[] | undefined {
  try {
    return withFileSource(path, (source) => source.listArchive() && [...source.listArchive()!.keys()]);
  } catch {
    return undefined;
  }
}

/** By each spelling that a DICOMDIR may have for it. The closer spellings are entered last, and so win. */
function spellingsIn(folder: string): Map<string, string> {
  let names: string[];
  try {
    names = namesIn(folder).sort((a, b) => Number(isDicomName(a)) - Number(isDicomName(b)));
  } catch {
    return new Map();
  }
  const spellings = [(name: string) => withoutExtension(discName(name)), discName, (name: string) => name];
  return new Map(spellings.flatMap((spell) => names.map((name) => [spell(name), name] as const)));
}

export class DiscNames {
  private readonly folders = new Map<string, Map<string, string>>();

  /** Undefined if there is no such file. */
  find(directoryPath: string, { parts }: ListedFile): string | undefined {
    let path = dirname(directoryPath);
    for (const part of parts) {
      const names = getOrCreate(this.folders, path, () => spellingsIn(path));
      const name = names.get(part) ?? names.get(discName(part)) ?? names.get(withoutExtension(discName(part)));
      if (name === undefined) return undefined;
      path = join(path, name);
    }
    return path;
  }
}

/** A file that was renamed is still known by its UID, which `scannedUids` gives only when it must. */
export function filesLacking({ path, listed }: Disc, scannedUids: () => ReadonlySet<string>): SkippedFile[] {
  const names = new DiscNames();
  const unnamed = listed.filter((file) => !names.find(path, file));
  const uids = unnamed.length > 0 ? scannedUids() : undefined;
  const absent = unnamed.filter(({ sopInstanceUid }) => !sopInstanceUid || !uids?.has(sopInstanceUid));
  if (absent.length > 1 && absent.length === listed.length) {
    return [{ file: path, reason: `it lists ${countOf(listed.length, 'file')}, and none of them is there` }];
  }
  return absent.map(({ parts }) => ({ file: [dirname(path), ...parts].join(sep), reason: LISTED_BUT_ABSENT }));
}
