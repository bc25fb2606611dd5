// Numbers as people type them: with a decimal point or comma, and perhaps with marks between thousands.

const PLAIN = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;
const GROUPED =
  /^(?<whole>[+-]?[1-9]\d{0,2}(?<mark>[., '’])\d{3}(?:\k<mark>\d{3})*)(?:(?!\k<mark>)[.,](?<fraction>\d+))?$/;

/**
 * What the text can mean: nothing if it is no number, and two numbers for "1,250", the smaller in size first.
 * "1.250" has both meanings only for someone whose `thousandsMark` is the point.
 */
export function meaningsOfNumber(typed: string, thousandsMark = ','): number[] {
  const text = typed.normalize('NFKC').trim().replace('−', '-');
  const asDecimal = PLAIN.test(text) ? [Number(text.replace(',', '.'))].filter(Number.isFinite) : [];
  const { whole, mark, fraction = '0' } = GROUPED.exec(text)?.groups ?? {};
  if (whole === undefined || (asDecimal.length > 0 && mark === '.' && thousandsMark !== '.')) return asDecimal;
  return [...asDecimal, Number(`${whole.replaceAll(mark!, '')}.${fraction}`)];
}

/** Undefined unless the text has exactly one meaning. */
export function parseTypedNumber(typed: string): number | undefined {
  const meanings = meaningsOfNumber(typed);
  return meanings.length === 1 ? meanings[0] : undefined;
}
