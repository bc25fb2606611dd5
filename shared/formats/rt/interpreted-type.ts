// RT ROI Interpreted Type (PS3.3 C.8.8.8), and the codes in which a segment keeps it.
import type { SegmentDescription } from '../../document/segment-description';
import { dcm, sameCode, sct } from '../../terminology/code';
import { ABNORMALITY, ANATOMY } from '../../terminology/segment-types';

export const INTERPRETED_TYPES = ['GTV', 'CTV', 'PTV', 'ORGAN', 'AVOIDANCE', 'EXTERNAL', 'NONE'] as const;
/** NONE is written as an empty value. */
export type InterpretedType = (typeof INTERPRETED_TYPES)[number];

type Codes = Pick<SegmentDescription, 'category' | 'type'>;

const TARGET = dcm('130041', 'RT Target');
const CODES = new Map<string, Codes>([
  ['GTV', { category: TARGET, type: sct('228791009', 'GTV') }],
  ['CTV', { category: TARGET, type: sct('228792002', 'CTV') }],
  ['PTV', { category: TARGET, type: sct('228793007', 'PTV') }],
  ['ORGAN', { category: ANATOMY, type: sct('91772007', 'Organ') }],
]);

export const codesOfInterpretedType = (stated: string): Codes | undefined => CODES.get(stated.toUpperCase());

/** What a segment most likely is to a planner. "Lung-GTV" is the lung without the target, so only a name's start counts. */
export function likelyInterpretedType({ label, category, type }: SegmentDescription): InterpretedType {
  const named = /^\s*([GCP]TV)/i.exec(label)?.[1]!.toUpperCase();
  const coded = [...CODES].find(([, codes]) => sameCode(codes.type, type))?.[0];
  const byCategory = sameCode(category, ABNORMALITY) ? 'GTV' : sameCode(category, ANATOMY) ? 'ORGAN' : 'NONE';
  return (named ?? coded ?? byCategory) as InterpretedType;
}
