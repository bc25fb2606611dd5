// A segment's codes, as a finding has them.
import { isSide } from '../terminology/sides';
import type { FindingCodes } from './finding-fields';
import type { SegmentDescription } from './segment-description';

export function codesOfSegment(description: SegmentDescription): FindingCodes {
  const { category, type, anatomicRegion: site, anatomicRegionModifiers = [], typeModifiers = [] } = description;
  const laterality = [...anatomicRegionModifiers, ...typeModifiers].find(isSide);
  return { category, type, site, laterality, modifier: anatomicRegionModifiers.find((one) => !isSide(one)) };
}
