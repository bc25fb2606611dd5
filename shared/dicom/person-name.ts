// PN values: three groups of five components (PS3.5 section 6.2.1).
import { InputError } from '../errors';

const NAME_GROUPS = ['alphabetic', 'ideographic', 'phonetic'] as const;
const COMPONENTS = ['family', 'given', 'middle', 'prefix', 'suffix'] as const;

/** Empty components are left out. */
export type NameGroup = { readonly [Component in (typeof COMPONENTS)[number]]?: string };
/** Empty groups are left out. */
export type PersonName = { readonly [Group in (typeof NAME_GROUPS)[number]]?: NameGroup };

function parseGroup(text: string): NameGroup | undefined {
  const parts = text.split('^');
  const entries = COMPONENTS.map((name, at) => [name, parts[at]?.trim()]).filter(([, part]) => part);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function parsePersonName(text: string): PersonName {
  const groups = text.split('=');
  return Object.fromEntries(NAME_GROUPS.map((name, at) => [name, parseGroup(groups[at] ?? '')]).filter(([, it]) => it));
}

/** Joins the parts that `names` pick, without the empty ones at the end. */
function join<Part>(
  whole: Readonly<Record<string, Part | undefined>>,
  names: readonly string[],
  separator: string,
  format: (part: Part) => string,
): string {
  const stray = Object.keys(whole).find((key) => !names.includes(key));
  if (stray) throw new InputError(`"${stray}" is no part of a name here; there are: ${names.join(', ')}`);
  const parts = names.map((name) => (whole[name] === undefined ? '' : format(whole[name])));
  return parts.slice(0, parts.findLastIndex(Boolean) + 1).join(separator);
}

function checkComponent(text: string): string {
  if (/[\^=\\]/.test(text)) throw new InputError(`a component of a name cannot hold ^, = or \\, as "${text}" does`);
  return text;
}

export function formatPersonName(name: PersonName): string {
  return join(name, NAME_GROUPS, '=', (group) => join(group, COMPONENTS, '^', checkComponent));
}

/** A name without a caret is the retired form, so a name of one piece is written as a family name that ends in one. */
export const delimitedName = (name: string): string => (name.includes('^') ? name : name.replace(/^[^=]+/, '$&^'));

/** Undoes `delimitedName`. */
export const undelimitedName = (name: string): string => name.replace(/^([^=^]+)\^(?=$|=[^^]*$)/, '$1');
