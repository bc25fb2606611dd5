// A double-click on a .dcm file opens one slice, where the user most likely wants its series.
import { readdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { ImportOutcome, Place } from '../../../shared/api/views';
import { hasPatientSpace } from '../../../shared/series/image-stack';
import { isWithin } from '../study-list/origins';
import type { Parts } from './parts';

/** The folder is only offered: it may be all of Downloads. */
export async function folderOfSlice(
  { studyList, places, profile }: Parts,
  paths: readonly string[],
  { stackId }: ImportOutcome,
): Promise<Place | undefined> {
  const volume = stackId === undefined ? undefined : studyList.findVolume(stackId);
  if (paths.length !== 1 || volume?.locations.length !== 1 || !hasPatientSpace(volume.image)) return undefined;
  const { path } = volume.locations[0]!.instance;
  if (path !== paths[0] || isWithin(path, profile)) return undefined;
  const names = await readdir(dirname(path)).catch(() => []);
  return names.length > 1 ? places.grant(dirname(path)) : undefined;
}
