// The chart of sizes over time, laid out in a box. The window draws it as SVG and the PDF as paths.
import { rangeOf } from '../collections';
import type { Vec2 } from '../geometry/vector';
import { CRITERIA } from './criteria';
import { dayOf, type FollowUp } from './history';

export interface ChartLine {
  readonly kind: 'sum' | 'lesion' | 'response' | 'progression';
  readonly label: string;
  /** Unbroken stretches. */
  readonly runs: readonly (readonly Vec2[])[];
}

export interface Chart {
  readonly title: string;
  readonly plot: { readonly left: number; readonly right: number; readonly top: number; readonly bottom: number };
  readonly levels: readonly { readonly y: number; readonly text: string }[];
  /** Dates that would cover an earlier one are left out. */
  readonly dates: readonly { readonly x: number; readonly text: string }[];
  readonly lines: readonly ChartLine[];
  readonly sums: readonly { readonly at: Vec2; readonly textY: number; readonly text: string }[];
}

export const LEGEND = { sum: 'Sum', lesion: 'Each lesion', response: 'PR limit', progression: 'PD limit' } as const;

const DATE_WIDTH = 66;

type Values = readonly (number | undefined)[];
interface Series extends Omit<ChartLine, 'runs'> {
  readonly values: Values;
}

function seriesOf({ timePoints, lesions, criteria }: FollowUp): { title: string; series: Series[] } {
  const has = (key: 'mm' | 'productMm2') => timePoints.some(({ sizes }) => sizes.some((size) => size[key]));
  const criterion = CRITERIA[criteria];
  const key = has(criterion.measure) ? criterion.measure : has('mm') ? 'mm' : 'volumeMm3';
  const factor = key === 'volumeMm3' ? 1e-3 : 1;
  const scaled = (values: Values) => values.map((value) => value && value * factor);
  const hasTargets = lesions.some(({ role }) => role === 'target');
  const each = lesions.flatMap(({ label, role }, index): Series[] => {
    const values = scaled(timePoints.map(({ sizes }) => sizes[index]![key]));
    return !hasTargets || role === 'target' ? [{ kind: 'lesion', label, values }] : [];
  });
  const sums = timePoints.map(({ assessment, volumeMm3 }) =>
    key === criterion.measure ? assessment?.sum : key === 'volumeMm3' ? volumeMm3.value : undefined,
  );
  const lines = key === criterion.measure ? criterion.limits?.(sums) : undefined;
  const limits = (['response', 'progression'] as const).flatMap((kind): Series[] =>
    lines ? [{ kind, label: LEGEND[kind], values: lines[kind] }] : [],
  );
  const title = { mm: 'Diameters, mm', productMm2: 'Products of diameters, mm²', volumeMm3: 'Volumes, mL' }[key];
  return { title, series: [...each, ...limits, { kind: 'sum', label: LEGEND.sum, values: scaled(sums) }] };
}

/** From 0 to 1: by the calendar if every date is known and they differ, else evenly. */
function sharesOf(dates: readonly string[]): number[] {
  const days = dates.map((date) => Date.parse(date.replace(/(....)(..)(..)/, '$1-$2-$3')));
  const isDated = days.every((day, at) => day > (days[at - 1] ?? -Infinity));
  return days.map((day, at) => (isDated ? (day - days[0]!) / (days.at(-1)! - days[0]!) : at / (days.length - 1)));
}

/** Undefined unless something was measured on two dates. */
export function chartOf(followUp: FollowUp, width: number, height: number): Chart | undefined {
  const { title, series } = seriesOf(followUp);
  const known = ({ values }: Series) => values.filter((value) => value !== undefined);
  const [, most] = rangeOf(series.flatMap(known));
  if (!series.some((one) => one.kind === 'lesion' && known(one).length > 1) || !(most > 0)) return undefined;

  const plot = { left: 34, right: width - 4, top: 12, bottom: height - 18 };
  const decade = 10 ** Math.floor(Math.log10(most / 4));
  const step = decade * [1, 2, 2.5, 5, 10].find((factor) => 5 * factor * decade >= most)!;
  const count = Math.ceil(most / step);
  const yOf = (value: number) => plot.bottom - ((plot.bottom - plot.top) * value) / (count * step);
  const xs = sharesOf(followUp.timePoints.map(({ study }) => study.date)).map(
    (share) => plot.left + DATE_WIDTH / 2 + share * (plot.right - plot.left - DATE_WIDTH),
  );
  const runsOf = ({ kind, values }: Series) => {
    const runs: Vec2[][] = [[]];
    values.forEach((value, at) => {
      if (value === undefined) return runs.push([]);
      // A date's limit holds from the date before it.
      if (kind === 'progression' && at > 0) runs.at(-1)!.push([xs[at - 1]!, yOf(value)]);
      runs.at(-1)!.push([xs[at]!, yOf(value)]);
    });
    return runs.filter((run) => run.length > 0);
  };
  const dates: { x: number; text: string }[] = [];
  followUp.timePoints.forEach(({ study }, at) => {
    if (xs[at]! - (dates.at(-1)?.x ?? -Infinity) >= DATE_WIDTH) dates.push({ x: xs[at]!, text: dayOf(study) });
  });
  const levels = Array.from({ length: count + 1 }, (_, at) => {
    return { y: yOf(at * step), text: String(Number((at * step).toPrecision(3))) };
  });
  const lines = series.map((one) => ({ kind: one.kind, label: one.label, runs: runsOf(one) }));
  const sums = series.at(-1)!.values.flatMap((value, at, all) => {
    if (value === undefined) return [];
    const isLow = value < (all[at - 1] ?? 0) && yOf(value) < plot.bottom - 14;
    return { at: [xs[at]!, yOf(value)] as const, textY: yOf(value) + (isLow ? 13 : -6), text: value.toFixed(1) };
  });
  return { title, plot, levels, dates, sums, lines: lines.filter(({ runs }) => runs.length > 0) };
}
