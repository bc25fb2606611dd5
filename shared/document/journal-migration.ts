// Brings the entries of a journal of version 2 up to the present format.
import type { Message } from '../messages/message';
import type { Entry } from './history';

export type EntryOfVersion2 =
  | Exclude<Entry, { kind: 'saved' | 'lacking' }>
  | { readonly kind: 'saved'; readonly studyUid: string; readonly versionId?: string }
  | { readonly kind: 'lacking'; readonly studyUid: string; readonly reasons: readonly Message[] };

export function fromVersion2(entries: readonly EntryOfVersion2[]): Entry[] {
  const versionIds = new Map<string, string | undefined>();
  return entries.flatMap((entry, at): Entry[] => {
    const next = entries[at + 1];
    if (entry.kind === 'lacking') {
      // It named only its study, and stood just before or after the entry that names the version.
      const isFollowed = next?.kind === 'saved' && next.studyUid === entry.studyUid;
      const versionId = isFollowed ? next.versionId : versionIds.get(entry.studyUid);
      return versionId ? [{ kind: 'lacking', versionId, reasons: entry.reasons }] : [];
    }
    if (entry.kind !== 'saved') return [entry];
    const { studyUid, versionId } = entry;
    // Opening another program's file named the same version again, though that version does not hold the file.
    const isRepeated = versionId === versionIds.get(studyUid) && next?.kind !== 'lacking';
    versionIds.set(studyUid, versionId);
    return versionId && !isRepeated ? [{ kind: 'saved', studyUid, versionId }] : [];
  });
}
