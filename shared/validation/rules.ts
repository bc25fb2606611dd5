// Tables of attributes as PS3.3 gives them, and their check.
import type { Keyword } from '../dicom/attributes';
import type { DataElement } from '../dicom/model/element';
import { quoted } from '../text';
import type { Place } from './place';

export interface Condition {
  /** Completes "it is required if". */
  readonly text: string;
  holds(place: Place): boolean;
}

export interface Rule {
  /** 1 needs a value, 2 may be empty, 3 may be absent (PS3.5 section 7.4). */
  readonly type: 1 | 2 | 3;
  readonly when?: Condition;
  /** As `when`, and it must be absent otherwise. */
  readonly onlyWhen?: Condition;
  /** Enumerated values. */
  readonly values?: readonly (string | number)[];
  readonly items?: Rules;
  readonly single?: boolean;
}

export type Rules = { readonly [Name in Keyword]?: Rule | Rule['type'] };

export const oneOf = (type: Rule['type'], ...values: (string | number)[]): Rule => ({ type, values });
export const oneItem = (type: Rule['type'], items: Rules = {}): Rule => ({ type, items, single: true });

export const equals = (keyword: Keyword, ...values: string[]): Condition => ({
  text: `${keyword} is ${values.join(' or ')}`,
  holds: (place) => values.includes(place.text(keyword)),
});
export const present = (...keywords: Keyword[]): Condition => ({
  text: `there is ${keywords.join(' or ')}`,
  holds: (place) => keywords.some(place.has),
});
export const absent = (...keywords: Keyword[]): Condition => ({
  text: `there is no ${keywords.join(' or ')}`,
  holds: (place) => !keywords.some(place.has),
});
export const atRoot = ({ text, holds }: Condition): Condition => ({ text, holds: (place) => holds(place.root) });

function isEmpty(element: DataElement): boolean {
  if (element.kind === 'sequence') return element.items.length === 0;
  return element.kind === 'text' ? element.text.trim() === '' : element.kind === 'binary' && element.bytes.length === 0;
}

function checkRule(place: Place, keyword: Keyword, { type, when, onlyWhen, values, items, single }: Rule): void {
  const [element, condition] = [place.data.get(keyword), when ?? onlyWhen];
  const typeName = `type ${type}${condition ? 'C' : ''}`;
  if (!element) {
    if (type === 3 || (condition && !condition.holds(place))) return;
    return place.error(keyword, `is missing (${typeName}${condition ? `: required if ${condition.text}` : ''})`);
  }
  if (onlyWhen && !onlyWhen.holds(place)) return place.error(keyword, `is allowed only if ${onlyWhen.text}`);
  if (isEmpty(element)) return type === 1 ? place.error(keyword, `is empty (${typeName})`) : undefined;
  if (values && !values.map(String).includes(place.text(keyword))) {
    place.error(keyword, `is ${quoted(place.text(keyword))}, and must be ${values.join(' or ')}`);
  }
  const count = place.data.items(keyword).length;
  if (single && count > 1) place.error(keyword, `has ${count} items, and may have only one`);
  if (items) for (const item of place.items(keyword)) checkRules(item, items);
}

export function checkRules(place: Place, ...tables: readonly Rules[]): void {
  const merged = tables.length === 1 ? tables[0]! : (Object.assign({}, ...tables) as Rules);
  for (const [keyword, rule] of Object.entries(merged)) {
    checkRule(place, keyword as Keyword, typeof rule === 'number' ? { type: rule } : rule);
  }
}

/** Reports each item whose value an earlier item has too. */
export function checkDistinct(items: readonly Place[], keyword: Keyword): void {
  const seen = new Set<string>();
  for (const item of items) {
    const value = item.text(keyword);
    if (value && seen.has(value)) item.error(keyword, `is ${value}, as in an earlier item`);
    seen.add(value);
  }
}

export function checkCountsFromOne(items: readonly Place[], keyword: Keyword): void {
  items.forEach((item, index) => {
    const number = item.number(keyword) ?? index + 1;
    if (number !== index + 1) item.error(keyword, `is ${number} in item ${index + 1}; the numbers must run from 1`);
  });
}
