// What a reader can state of a finding. Its type, its edits, its comparison and the library's options follow from this table.
import type { Code } from '../terminology/code';

interface Values {
  code: Code;
  text: string;
}

interface FieldDefinition {
  readonly kind: keyof Values;
  /** What and where it is goes on to a later study. An observation is of one date. */
  readonly role: 'identity' | 'observation';
}

/** Journals store a finding under these names. A new one also needs its coding in a report, and a control. */
const FIELDS = {
  category: { kind: 'code', role: 'identity' },
  type: { kind: 'code', role: 'identity' },
  site: { kind: 'code', role: 'identity' },
  laterality: { kind: 'code', role: 'identity' },
  /** Topographical. */
  modifier: { kind: 'code', role: 'identity' },
  comment: { kind: 'text', role: 'observation' },
} as const satisfies Record<string, FieldDefinition>;

export type FieldName = keyof typeof FIELDS;
type KindOf<Name extends FieldName> = (typeof FIELDS)[Name]['kind'];
export type CodeFieldName = { [Name in FieldName]: KindOf<Name> extends 'code' ? Name : never }[FieldName];
export type TextFieldName = Exclude<FieldName, CodeFieldName>;

export type FindingFields = { readonly [Name in FieldName]?: Values[KindOf<Name>] };
export type FindingCodes = Pick<FindingFields, CodeFieldName>;

export const FIELD_NAMES = Object.keys(FIELDS) as FieldName[];
export const CODE_FIELDS = FIELD_NAMES.filter((name): name is CodeFieldName => FIELDS[name].kind === 'code');
export const TEXT_FIELDS = FIELD_NAMES.filter((name): name is TextFieldName => FIELDS[name].kind === 'text');
export const IDENTITY_FIELDS = FIELD_NAMES.filter((name) => FIELDS[name].role === 'identity');
export const OBSERVATION_FIELDS = FIELD_NAMES.filter((name) => FIELDS[name].role === 'observation');

/** One thing for each field, by its kind: a schema, for example. */
export function forEachField<ByKind extends Record<keyof Values, unknown>>(byKind: ByKind) {
  return Object.fromEntries(FIELD_NAMES.map((name) => [name, byKind[FIELDS[name].kind]])) as {
    [Name in FieldName]: ByKind[KindOf<Name>];
  };
}

/** Only the fields, each from the first that states it. */
export function pickFields(all: readonly FindingFields[], names = FIELD_NAMES): FindingFields {
  const stated = names.map((name) => [name, all.find((one) => one[name])?.[name]]);
  return Object.fromEntries(stated.filter(([, value]) => value));
}

export const hasObservation = (fields: FindingFields) => OBSERVATION_FIELDS.some((name) => fields[name] !== undefined);

/** What and where, such as Mass, Kidney, Left. The category would add nothing to the type. */
export function identityWords(fields: FindingFields): string[] {
  const values = IDENTITY_FIELDS.flatMap((name) => (name !== 'category' && fields[name]) || []);
  return values.map((value) => (typeof value === 'string' ? value : value.meaning)).filter(Boolean);
}
