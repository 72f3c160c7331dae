/** Ticks at round dates and times. All are in UTC, which has no changes of the clock. */

import { multiplesBetween } from "./axes.js";

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const MONTH = 30.44 * DAY;
const FIRST_MONDAY = 4 * DAY;

/** @type {(unit: number, multiples: number[]) => number[]} */
const multiplesOf = (unit, multiples) => multiples.map((multiple) => multiple * unit);

const CLOCK_STEPS = [
  ...multiplesOf(SECOND, [1, 2, 5, 10, 15, 30]),
  ...multiplesOf(MINUTE, [1, 2, 5, 10, 15, 30]),
  ...multiplesOf(HOUR, [1, 2, 3, 6, 12]),
  ...multiplesOf(DAY, [1, 2, 4, 7, 14]),
];
const MONTH_STEPS = [1, 2, 3, 4, 6, ...multiplesOf(12, [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000])];

/** @type {(time: number, parts: Intl.DateTimeFormatOptions) => string} */
const dateText = (time, parts) =>
  new Date(time).toLocaleString("en", { timeZone: "UTC", ...parts });

/**
 * Return at most about `most` round times from `low` to `high`, in milliseconds, with labels.
 * @param {number} low
 * @param {number} high
 * @param {number} most
 * @returns {[number, string][]}
 */
export function dateTicks(low, high, most) {
  const least = (high - low) / most;
  const step = CLOCK_STEPS.find((length) => length >= least);
  if (step) {
    return multiplesBetween(low - FIRST_MONDAY, high - FIRST_MONDAY, step).map((since) => {
      const time = FIRST_MONDAY + since;
      const clock = new Date(time).toISOString().slice(11, step < MINUTE ? 19 : 16);
      return [time, time % DAY ? clock : dateText(time, { month: "short", day: "numeric" })];
    });
  }
  const months = MONTH_STEPS.find((number) => number * MONTH >= least) ?? 24_000;
  const [first, last] = [new Date(low), new Date(high)].map(
    (date) => 12 * date.getUTCFullYear() + date.getUTCMonth(),
  );
  const ticks = multiplesBetween(first + 1, last, months);
  const hasYear = ticks.some((month) => month % 12 === 0);
  return ticks.map((month) => {
    const time = new Date(0).setUTCFullYear(0, month);
    if (month % 12 === 0) return [time, `${month / 12}`];
    return [time, dateText(time, { month: "short", year: hasYear ? undefined : "numeric" })];
  });
}
