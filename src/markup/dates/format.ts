import { memoize } from "../../base/memoize.ts";
import { DAY, type DateParts, getDateParts, getZoneName, MINUTE, midnight } from "./zones.ts";

export interface DateOptions {
  readonly timezone: string;
  /** A BCP 47 tag. */
  readonly language: string;
}

export const MONTHS =
  "January February March April May June July August September October November December".split(" ");
export const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

const isEnglish = (language: string): boolean => language === "en" || language.startsWith("en-");

/** Formats a time that has already been moved to its zone. */
function createLocalFormatter(
  options: Intl.DateTimeFormatOptions,
): (wallTime: number, language: string) => string {
  const formatter = memoize(
    16,
    (language) => new Intl.DateTimeFormat(language, { ...options, timeZone: "UTC" }),
  );
  return (wallTime, language) => formatter(language).format(wallTime);
}

const LOCAL_MONTH = {
  long: createLocalFormatter({ month: "long" }),
  short: createLocalFormatter({ month: "short" }),
};
const LOCAL_WEEKDAY = {
  long: createLocalFormatter({ weekday: "long" }),
  short: createLocalFormatter({ weekday: "short" }),
};
const LOCAL_FORMATS: Readonly<Record<string, ReturnType<typeof createLocalFormatter>>> = {
  c: createLocalFormatter({ dateStyle: "medium", timeStyle: "medium" }),
  x: createLocalFormatter({ dateStyle: "short" }),
  X: createLocalFormatter({ timeStyle: "medium" }),
};

type Length = "long" | "short";

function english(names: readonly string[], index: number, length: Length): string {
  return (names[index] ?? "").slice(0, length === "short" ? 3 : undefined);
}

/** January is 1. */
export function getMonthName(month: number, language: string, length: Length = "long"): string {
  if (isEnglish(language)) return english(MONTHS, month - 1, length);
  return LOCAL_MONTH[length](midnight(2023, month, 1), language);
}

/** Sunday is 0. */
export function getWeekdayName(weekday: number, language: string, length: Length = "long"): string {
  if (isEnglish(language)) return english(WEEKDAYS, weekday, length);
  // 2023 began on a Sunday.
  return LOCAL_WEEKDAY[length](midnight(2023, 1, 1 + weekday), language);
}

const SHORTHANDS: Readonly<Record<string, string>> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  x: "%m/%d/%y",
  X: "%H:%M:%S",
};

/** Counted from 0. */
const dayOfYear = ({ year, month, day }: DateParts): number =>
  (midnight(year, month, day) - midnight(year, 1, 1)) / DAY;
const daysSinceMonday = ({ weekday }: DateParts): number => (weekday + 6) % 7;
/** An ISO week belongs to the year of its Thursday. */
const thursday = (date: DateParts): DateParts =>
  getDateParts(midnight(date.year, date.month, date.day - daysSinceMonday(date) + 3), "UTC");

type NumberField = readonly [value: (date: DateParts) => number, width: number, padding?: string];

const NUMBERS: Readonly<Record<string, NumberField>> = {
  C: [({ year }) => Math.floor(year / 100), 2],
  d: [({ day }) => day, 2],
  e: [({ day }) => day, 2, " "],
  g: [(date) => thursday(date).year % 100, 2],
  G: [(date) => thursday(date).year, 4],
  H: [({ hour }) => hour, 2],
  I: [({ hour }) => hour % 12 || 12, 2],
  j: [(date) => dayOfYear(date) + 1, 3],
  k: [({ hour }) => hour, 2, " "],
  l: [({ hour }) => hour % 12 || 12, 2, " "],
  m: [({ month }) => month, 2],
  M: [({ minute }) => minute, 2],
  S: [({ second }) => second, 2],
  u: [({ weekday }) => weekday || 7, 1],
  U: [(date) => Math.floor((dayOfYear(date) + 7 - date.weekday) / 7), 2],
  V: [(date) => Math.floor(dayOfYear(thursday(date)) / 7) + 1, 2],
  w: [({ weekday }) => weekday, 1],
  W: [(date) => Math.floor((dayOfYear(date) + 7 - daysSinceMonday(date)) / 7), 2],
  y: [({ year }) => year % 100, 2],
  Y: [({ year }) => year, 4],
};

const PADDINGS: Readonly<Record<string, string>> = { "-": "", _: " ", 0: "0" };

interface Moment extends DateOptions {
  readonly time: number;
  readonly date: DateParts;
}

const WORDS: Readonly<Record<string, (moment: Moment) => string>> = {
  a: ({ date, language }) => getWeekdayName(date.weekday, language, "short"),
  A: ({ date, language }) => getWeekdayName(date.weekday, language),
  b: ({ date, language }) => getMonthName(date.month, language, "short"),
  B: ({ date, language }) => getMonthName(date.month, language),
  h: ({ date, language }) => getMonthName(date.month, language, "short"),
  n: () => "\n",
  p: ({ date }) => (date.hour < 12 ? "AM" : "PM"),
  P: ({ date }) => (date.hour < 12 ? "am" : "pm"),
  s: ({ time }) => String(Math.floor(time / 1000)),
  t: () => "\t",
  z: ({ date: { offset } }) => {
    const size = Math.abs(offset);
    return (offset < 0 ? "-" : "+") + String(Math.floor(size / 60) * 100 + (size % 60)).padStart(4, "0");
  },
  Z: ({ time, timezone }) => getZoneName(time, timezone),
  "%": () => "%",
};

function convert(letter: string, flag: string, moment: Moment): string | undefined {
  const { time, date, language } = moment;
  const number = NUMBERS[letter];
  if (number) {
    const [value, width, usualPadding = "0"] = number;
    return String(value(date)).padStart(width, PADDINGS[flag] ?? usualPadding);
  }
  const [shorthand, local] = [SHORTHANDS[letter], LOCAL_FORMATS[letter]];
  if (local && !isEnglish(language)) return local(time + date.offset * MINUTE, language);
  return shorthand ? expand(shorthand, moment) : WORDS[letter]?.(moment);
}

function expand(format: string, moment: Moment): string {
  return format.replace(/%([-_0^]?)[EO]?([a-zA-Z%])/g, (typed, flag: string, letter: string) => {
    const text = convert(letter, flag, moment) ?? typed;
    return flag === "^" ? text.toUpperCase() : text;
  });
}

/** Follows GNU strftime, with the flags `-`, `_`, `0` and `^`. An unknown conversion stays as typed. */
export function formatDate(time: number, format: string, { timezone, language }: DateOptions): string {
  return expand(format, { time, timezone, language, date: getDateParts(time, timezone) });
}

/** `2026-12-31T23:59:00Z`, for Atom and for `<time>`. */
export const formatIsoDate = memoize(
  10_000,
  (time: number) => `${new Date(time).toISOString().slice(0, -5)}Z`,
);

const getRfc822Formatter = memoize(4, (timezone) =>
  memoize(10_000, (time: number) =>
    formatDate(time, "%a, %d %b %Y %H:%M:%S %z", { timezone, language: "en" }),
  ),
);

/** `Thu, 31 Dec 2026 23:59:00 +0000`, for RSS. */
export function formatRfc822Date(time: number, timezone: string): string {
  return getRfc822Formatter(timezone)(time);
}
