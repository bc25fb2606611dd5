import * as v from 'valibot';
import { type CodeChoice, type CodePurpose, ROLES } from '../../shared/terminology/choice';
import { findChoices } from '../../shared/terminology/find';
import { checked } from './options';

const OPTIONS = {
  purpose: v.optional(v.union([v.picklist(ROLES), v.number()]), 'any'),
  limit: v.optional(v.pipe(v.number(), v.minValue(0), v.transform(Math.floor)), 20),
};

/** Finds standard codes by the first letters of their words, the best first. */
export function findCodes(words: string, options: { purpose?: CodePurpose; limit?: number } = {}): CodeChoice[] {
  const { purpose, limit } = checked('findCodes', OPTIONS, options);
  return findChoices(words, purpose, limit);
}
