// The links between dates and series that the files do not relate. They last until the program ends.
import { type Landmarks, spaceOf } from '../../../shared/series/relation';
import type { Handlers, Parts } from './parts';

export function linkHandlers({ studyList }: Parts) {
  /** By the pair of spaces that each joins. */
  const links = new Map<string, Landmarks>();

  return {
    linkStacks({ positions }) {
      const link = new Map(positions.map(({ stackId, point }) => [spaceOf(studyList.image(stackId)), point]));
      if (link.size === 2) links.set([...link.keys()].sort().join(), link);
    },
    linksAmong({ stackIds }) {
      const spaces = new Set(stackIds.flatMap((id) => studyList.findVolume(id)?.image ?? []).map(spaceOf));
      return [...links.values()].map((link) => [...link]).filter((link) => link.every(([space]) => spaces.has(space)));
    },
  } satisfies Partial<Handlers>;
}
