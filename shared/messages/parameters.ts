// What a message may hold besides its code. Each kind says how a value is checked, shown and de-identified.

/** A message as a parameter of another. The catalogue cannot name its own type. */
export interface InnerMessage {
  readonly code: string;
}

/** `Given` is what the message holds, and `Shown` what its sentence is made of. */
export type Parameter<Given = unknown, Shown = unknown> = Kind & {
  readonly isOptional?: boolean;
  /** Never set: it only holds the types. */
  readonly types?: { readonly given: Given; readonly shown: Shown };
};

type Kind =
  | { readonly kind: 'number' | 'message' }
  | { readonly kind: 'oneOf'; readonly values: readonly unknown[] }
  | ({ readonly kind: 'identifying' } & TextRules)
  | ({ readonly kind: 'patientValue'; readonly form: RegExp } & TextRules);

interface TextRules {
  /** The words that take the text's place. Without them, de-identification removes the whole message. */
  readonly neutral?: string;
  /** Adds what the neutral words do without, such as quotation marks. */
  readonly show?: (text: string) => string;
  /** Values that identify nobody, and stay. */
  readonly harmless?: readonly string[];
}

/** A count or a measure of the images or results. A patient's own number is a `patientValue`. */
export const number: Parameter<number, number> = { kind: 'number' };

export function oneOf<const Value extends string | boolean>(...values: readonly Value[]): Parameter<Value, Value> {
  return { kind: 'oneOf', values };
}

export const flag = oneOf(true, false);

/** The sentence gets it worded. */
export const inner: Parameter<InnerMessage, string> = { kind: 'message' };

/** Any text that comes from a file, a path, a server or the user. */
export function identifying(rules: TextRules = {}): Parameter<string, string> {
  return { kind: 'identifying', ...rules };
}

export const text = identifying();

/** Such as a weight or an injection time. It stays where the images keep the same facts, if it has this form. */
export function patientValue(form: RegExp, rules: TextRules = {}): Parameter<string, string> {
  return { kind: 'patientValue', form, ...rules };
}

export function optional<Given, Shown>(
  parameter: Parameter<Given, Shown>,
): Parameter<Given | undefined, Shown | undefined> {
  return { ...parameter, isOptional: true };
}

export type Parameters = Readonly<Record<string, Parameter>> & { readonly code?: never };

type Side<All extends Parameters, Which extends 'given' | 'shown'> = {
  readonly [Name in keyof All]: NonNullable<NonNullable<All[Name]>['types']>[Which];
};

type WithOptionalKeys<Values> = {
  [Name in keyof Values as undefined extends Values[Name] ? never : Name]: Values[Name];
} & { [Name in keyof Values as undefined extends Values[Name] ? Name : never]?: Values[Name] };

export type GivenValues<All extends Parameters> = WithOptionalKeys<Side<All, 'given'>>;

export interface Definition<All extends Parameters = Parameters> {
  readonly parameters: All;
  sentence(values: Side<All, 'shown'>): string;
}

export function define<All extends Parameters>(
  parameters: All,
  sentence: Definition<All>['sentence'],
): Definition<All> {
  return { parameters, sentence };
}

/** A sentence without parameters. */
export function fixed(sentence: string): Definition<Record<never, never>> {
  return { parameters: {}, sentence: () => sentence };
}
