// Times of injection and acquisition, on the scanner's clock.
import { type DateTime, parseDate, parseDateTime, parseTime } from './dates';

export const DAY_SECONDS = 86_400;

export interface Moment {
  /** Since 1970 if it is dated, and otherwise since midnight. */
  readonly seconds: number;
  readonly dated: boolean;
}

/** `zoneMinutes` is the zone of the times that state none. */
function momentOf(parts: DateTime | undefined, zoneMinutes?: number): Moment | undefined {
  if (parts?.hour === undefined) return undefined;
  const { year, month = 1, day = 1, hour, minute = 0, second = 0, offsetMinutes } = parts;
  const shift = offsetMinutes === undefined || zoneMinutes === undefined ? 0 : zoneMinutes - offsetMinutes;
  const midnight = year === undefined ? 0 : Date.UTC(year, month - 1, day) / 1000;
  return { seconds: midnight + hour * 3600 + (minute + shift) * 60 + second, dated: year !== undefined };
}

export function momentOfDateTime(text: string, zoneMinutes?: number): Moment | undefined {
  return momentOf(parseDateTime(text), zoneMinutes);
}

export function momentOfTime(time: string, date = ''): Moment | undefined {
  return momentOf({ ...parseDate(date), ...parseTime(time) });
}

export function later({ seconds, dated }: Moment, bySeconds: number): Moment {
  return { seconds: seconds + bySeconds, dated };
}

/** From `from` to `to` by the clock alone: at least `earliest`, and less than a day more. */
export function clockDifference(from: Moment, to: Moment, earliest: number): number {
  return earliest + ((((to.seconds - from.seconds - earliest) % DAY_SECONDS) + DAY_SECONDS) % DAY_SECONDS);
}

export function momentText({ seconds, dated }: Moment): string {
  return new Date(Math.round(seconds) * 1000)
    .toISOString()
    .slice(dated ? 0 : 11, 19)
    .replace('T', ' ');
}
