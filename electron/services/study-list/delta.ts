// Stores a list of similar records as the changes from each to the next. What does not change is shared when it is read.

type Fields = Readonly<Record<string, unknown>>;

/** A new value in brackets, or the changes of some fields. Empty brackets take a field away. */
export type Delta = readonly unknown[] | { readonly [key: string]: Delta };

const isRecord = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);

const areOfOneShape = (a: unknown, b: unknown) =>
  Array.isArray(a) && Array.isArray(b) ? a.length === b.length : isRecord(a) && isRecord(b);

/** Undefined if they are equal. A field that is undefined counts as absent. */
function deltaOf(before: unknown, after: unknown): Delta | undefined {
  if (Object.is(before, after)) return undefined;
  if (!areOfOneShape(before, after)) return after === undefined ? [] : [after];
  const [from, to] = [before as Fields, after as Fields];
  let changes: Record<string, Delta> | undefined;
  for (const key of Object.keys(to)) {
    const change = deltaOf(from[key], to[key]);
    if (change) (changes ??= {})[key] = change;
  }
  for (const key of Object.keys(from)) if (from[key] !== undefined && !(key in to)) (changes ??= {})[key] = [];
  return changes;
}

function changed(before: unknown, delta: Delta): unknown {
  if (Array.isArray(delta)) return delta[0];
  const after = (Array.isArray(before) ? [...before] : { ...(before as Fields) }) as Record<string, unknown>;
  for (const key in delta) after[key] = changed(after[key], (delta as Record<string, Delta>)[key]!);
  return after;
}

export function toDeltas(records: readonly object[]): Delta[] {
  return records.map((record, at) => deltaOf(records[at - 1], record) ?? {});
}

export function fromDeltas<Item>(deltas: readonly Delta[]): Item[] {
  let last: unknown;
  return deltas.map((delta) => (last = changed(last, delta)) as Item);
}
