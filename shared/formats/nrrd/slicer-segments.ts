// The names, colours and codes that 3D Slicer keeps in the header of a .seg.nrrd file.
import type { Rgb, SegmentDescription } from '../../document/segment-description';
import { type Code, spellScheme } from '../../terminology/code';

type Codes = Pick<
  SegmentDescription,
  'category' | 'type' | 'typeModifiers' | 'anatomicRegion' | 'anatomicRegionModifiers'
>;

export interface NamedLabel {
  readonly layer: number;
  readonly value: number;
  readonly name: string;
  readonly color?: Rgb;
  readonly codes?: Codes;
  /** If the file tells all that there is to say. */
  readonly description?: SegmentDescription;
}

function parseColor(text = ''): Rgb | undefined {
  const shares = text.trim().split(/\s+/).map(Number);
  if (shares.length !== 3 || !shares.every((share) => share >= 0 && share <= 1)) return undefined;
  const [red = 0, green = 0, blue = 0] = shares.map((share) => Math.round(share * 255));
  return [red, green, blue];
}

function parseCode(text = ''): Code | undefined {
  const [scheme, value, meaning] = text.split('^').map((part) => part.trim());
  return scheme && value ? { scheme: spellScheme(scheme), value, meaning: meaning || value } : undefined;
}

/** The entry is "list~category~type~modifier~list~region~modifier", and each code in it "scheme^value^meaning". */
function parseCodes(tags = ''): Codes | undefined {
  const entry = /(?:^|\|)TerminologyEntry:([^|]*)/.exec(tags)?.[1] ?? '';
  const [, category, type, typeModifier, , anatomicRegion, regionModifier] = entry.split('~').map(parseCode);
  if (!category || !type) return undefined;
  return {
    category,
    type,
    typeModifiers: typeModifier && [typeModifier],
    anatomicRegion,
    anatomicRegionModifiers: anatomicRegion && regionModifier && [regionModifier],
  };
}

export function readSlicerSegments(keyValues: ReadonlyMap<string, string>): NamedLabel[] {
  // A script that removes a segment leaves a hole in the numbers.
  const indices = new Set([...keyValues.keys()].flatMap((key) => /^Segment(\d+)_(Name|ID)$/.exec(key)?.[1] ?? []));
  return [...indices].flatMap((index) => {
    const field = (name: string) => keyValues.get(`Segment${index}_${name}`);
    // Before layers were shared, each segment had its own, with the value 1.
    const layer = Number(field('Layer') ?? (field('LabelValue') ? 0 : index));
    const value = Number(field('LabelValue') ?? 1);
    const name = field('Name') ?? field('ID')!;
    const isUsable = Number.isInteger(layer) && Number.isInteger(value) && layer >= 0 && value > 0;
    return isUsable ? { layer, value, name, color: parseColor(field('Color')), codes: parseCodes(field('Tags')) } : [];
  });
}
