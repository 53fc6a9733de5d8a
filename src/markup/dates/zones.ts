import { memoize } from "../../base/memoize.ts";

/** A local date and time, with no time zone. */
export interface WallTime {
  readonly year: number;
  /** From 1 to 12. */
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
}

export interface DateParts extends WallTime {
  /** Sunday is 0. */
  readonly weekday: number;
  /** Minutes east of Greenwich. */
  readonly offset: number;
}

export const MINUTE = 60_000;
export const DAY = 24 * 60 * MINUTE;

const UTC = /^(|:?(etc\/)?(utc|gmt|uct)0?|:\/etc\/localtime)$/i;

// ikiwiki's setting is a value of TZ, which may start with a colon or name a file.
const zoneId = (timezone: string): string => timezone.replace(/^:?(\/usr\/share\/zoneinfo\/)?/, "");

const createZoneNamer = (timeZoneName: "short" | "longOffset", locale = "en-US") => {
  const formatter = memoize(
    16,
    (timezone) =>
      new Intl.DateTimeFormat(locale, { timeZone: zoneId(timezone), timeZoneName, year: "numeric" }),
  );
  return (time: number, timezone: string): string => formatter(timezone).format(time).split(" ").at(-1) ?? "";
};
// A locale abbreviates only the zones of its own part of the world, and writes the others as `GMT+2`.
const shortNames = ["en-US", "en-GB", "en-AU", "en-IN"].map((locale) => createZoneNamer("short", locale));
const offsetName = createZoneNamer("longOffset");

/** Such as `UTC`, `CEST` or `GMT+9`. */
export function getZoneName(time: number, timezone: string): string {
  if (UTC.test(timezone)) return "UTC";
  const names = shortNames.map((shortName) => shortName(time, timezone));
  return names.find((name) => !/\d/.test(name)) ?? names[0] ?? "";
}

function lookUpOffset(time: number, timezone: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+−-])(\d+):(\d+)/.exec(offsetName(time, timezone)) ?? [];
  const size = Number(hours) * 60 + Number(minutes);
  return sign === "+" ? size : 0 - size;
}

// Cached, because an archive converts every post's time for each month, and Intl is slow.
const getOffsetFinder = memoize(16, (timezone) =>
  UTC.test(timezone) ? () => 0 : memoize(100_000, (time: number) => lookUpOffset(time, timezone)),
);

function offsetAt(time: number, timezone: string): number {
  return getOffsetFinder(timezone)(time);
}

/** `time` is in milliseconds since 1970, as everywhere. */
export function getDateParts(time: number, timezone: string): DateParts {
  const offset = offsetAt(time, timezone);
  const shifted = new Date(time + offset * MINUTE);
  return {
    year: shifted.getUTCFullYear(),
    month: shifted.getUTCMonth() + 1,
    day: shifted.getUTCDate(),
    hour: shifted.getUTCHours(),
    minute: shifted.getUTCMinutes(),
    second: shifted.getUTCSeconds(),
    weekday: shifted.getUTCDay(),
    offset,
  };
}

/** Unlike `Date.UTC`, this does not add 1900 to a year below 100. */
export function midnight(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month - 1, day);
}

/** Returns the length of a month. January is 1. */
export function daysInMonth(year: number, month: number): number {
  return new Date(midnight(year, month + 1, 0)).getUTCDate();
}

/** Converts a local time in a zone, or at an offset, to a timestamp. A repeated hour means its first occurrence. */
export function wallTimeToTimestamp(wall: WallTime, zone: string | number): number {
  const shown =
    midnight(wall.year, wall.month, wall.day) + (wall.hour * 60 + wall.minute) * MINUTE + wall.second * 1000;
  if (typeof zone === "number") return shown - zone * MINUTE;
  const offsets = [offsetAt(shown - DAY, zone), offsetAt(shown + DAY, zone)] as const;
  const fitting = offsets.find((offset) => offsetAt(shown - offset * MINUTE, zone) === offset);
  return shown - (fitting ?? offsets[0]) * MINUTE;
}
