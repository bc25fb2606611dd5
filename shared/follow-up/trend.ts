// How a figure changes from baseline and from nadir.
import { rangeOf } from '../collections';
import { atLeast } from './lesion';

export interface Change {
  readonly from: number;
  readonly by: number;
  /** Undefined from zero. */
  readonly percent?: number;
}

export interface Trend {
  /** Undefined unless every target has one. */
  readonly value?: number;
  readonly fromBaseline?: Change;
  readonly fromNadir?: Change;
}

export function changeOf(value: number | undefined, from: number | undefined): Change | undefined {
  if (value === undefined || from === undefined) return undefined;
  return { from, by: value - from, percent: from > 0 ? (100 * (value - from)) / from : undefined };
}

/** One decimal, or as many more as keep the value from looking like a limit that it misses. */
export function shownAgainst(value: number, ...limits: number[]): string {
  const misleads = (digits: number) =>
    limits.some((limit) => !atLeast(value, limit) && Number(value.toFixed(digits)) >= limit);
  return value.toFixed([1, 2, 3, 4, 6].find((digits) => !misleads(digits)) ?? 9);
}

export function trendsOf(values: readonly (number | undefined)[]): Trend[] {
  return values.map((value, at) => {
    const earlier = values.slice(0, at).filter((one) => one !== undefined);
    if (earlier.length === 0) return { value };
    return { value, fromBaseline: changeOf(value, values[0]), fromNadir: changeOf(value, rangeOf(earlier)[0]) };
  });
}

export const changeJson = (change?: Change) => (change ? { ...change, percent: change.percent ?? null } : null);
