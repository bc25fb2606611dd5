// What a newly chosen type or site leaves of the codes that were there.
import type { FindingCodes } from '../document/finding-fields';
import { organOf } from '../follow-up/organs';
import type { CodeChoice } from '../terminology/choice';
import { type Code, sameCode } from '../terminology/code';
import { ANATOMY } from '../terminology/segment-types';

export const inOneOrgan = (a: Code | undefined, b: Code | undefined) => a !== undefined && organOf(a) === organOf(b);

/** As "Prostate" does for "Peripheral zone of the prostate". */
const onlyNamesOrganOf = (broad: Code, narrow: Code | undefined) =>
  inOneOrgan(narrow, broad) && /^\S+( gland| structure)?$/i.test(broad.meaning);

/** What side and part are said of: the site or, in an organ's own outline, the type. */
export const placeOf = ({ site, type, category }: FindingCodes) =>
  site ?? (sameCode(category, ANATOMY) ? type : undefined);

/** A side belongs to its organ, so it is kept within the organ, or while no organ has been named. */
function movedTo(place: Code | undefined, before: FindingCodes, laterality: Code | undefined) {
  const from = placeOf(before);
  const isKept = !from || !place || inOneOrgan(from, place);
  return {
    laterality: laterality ?? (isKept ? before.laterality : undefined),
    modifier: isKept ? before.modifier : undefined,
  };
}

export function withSite(before: FindingCodes, { code, laterality }: CodeChoice): FindingCodes {
  return { ...before, site: code, ...movedTo(code, before, laterality) };
}

/** With `isLesion`, the name of an organ says where it lies, and does not turn it into that organ. */
export function withType(before: FindingCodes, choice: CodeChoice, isLesion = false): FindingCodes {
  const { code: type, category, laterality } = choice;
  const isOrgan = sameCode(category, ANATOMY);
  const named = isOrgan && isLesion ? type : choice.site;
  const site = named && !onlyNamesOrganOf(named, before.site) ? named : before.site;
  if (isOrgan && isLesion) return withSite(before, { code: site!, laterality });
  if (isOrgan && !named) {
    const ownSite = inOneOrgan(before.site, type) ? before.site : undefined;
    return { type, category, site: ownSite, ...movedTo(type, before, laterality) };
  }
  // "Left kidney" and then "mass" is a mass in the left kidney.
  const place = site ?? (before.laterality && placeOf(before));
  return { type, category, site: place, ...movedTo(place, before, laterality) };
}
