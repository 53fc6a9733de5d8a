import { type Message, message } from "../../base/messages.ts";
import { MONTHS, WEEKDAYS } from "./format.ts";
import { daysInMonth, wallTimeToTimestamp } from "./zones.ts";

export interface ParsedDate {
  /** Milliseconds since 1970. */
  readonly time: number;
  /** A warning that says which day was chosen, if the text could mean two. */
  readonly ambiguity?: Message;
}

interface CalendarDay {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly isAmbiguous?: boolean;
}

const LONGEST = 100;

/** Hours east of Greenwich. An ambiguous abbreviation means the zone that Perl's Date::Parse picks. */
// biome-ignore format: a table
const ZONES: Readonly<Record<string, number>> = {
  z: 0, ut: 0, utc: 0, gmt: 0, wet: 0, west: 1, bst: 1, cet: 1, met: 1, mez: 1, cest: 2, mest: 2, mesz: 2,
  eet: 2, sast: 2, eest: 3, msk: 3, ist: 5.5, hkt: 8, sgt: 8, awst: 8, jst: 9, kst: 9, acst: 9.5, aest: 10,
  acdt: 10.5, aedt: 11, nzst: 12, nzdt: 13, brt: -3, adt: -3, ast: -4, edt: -4, est: -5, cdt: -5, cst: -6,
  mdt: -6, mst: -7, pdt: -7, pst: -8, akdt: -8, akst: -9, hst: -10,
};

const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:t?(\d\d)(\d\d)(\d\d)?)?(?!\d)/;
const EXIF_DAY = /^(\d{4}):(\d\d):(\d\d)/;
const CLOCK =
  /(?:(?<=\d)t|\b)(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?|(?= ?[ap]\.?m\b)) ?(?:([ap])\.?m\b\.?)?/;
// git puts the year between the time and its offset.
const OFFSET = /(?:^ ?| |gmt|utc)([+-])(\d\d?):?(\d\d)?(?!\d)/;
const FILLERS = new Set(["at", "of", "the", "on"]);

/**
 * Reads ISO 8601, the dates of mail, git and `date`, `5 March 2020`, `March 5th, 2020 at 3pm`, `2020/3/5`,
 * `5.3.2020`, `3/5/2020` and `@1583366400`. A date without a zone is read in `timezone`. Returns undefined
 * for an invalid date, such as 30 February.
 */
export function parseDate(text: string, timezone: string): ParsedDate | undefined {
  if (text.length > LONGEST) return undefined;
  const tidy = text
    .toLowerCase()
    .replace(/\([^()]*\)/, "")
    .replace(/\s+/g, " ")
    .replace(/[‐-―−]/g, "-")
    .trim()
    .replace(EXIF_DAY, "$1-$2-$3")
    .replace(COMPACT, (_, year, month, day, hour = "0", minute = "00", second = "00") => {
      return `${year}-${month}-${day} ${hour}:${minute}:${second}`;
    });
  if (/^@\d{1,11}$/.test(tidy)) return { time: Number(tidy.slice(1)) * 1000 };

  const clock = readClock(tidy);
  if (!clock) return undefined;
  const words = clock.rest.replace(/(?<=\d)(st|nd|rd|th)\b/g, "").match(/\d+|[^\d ,./-]+/g) ?? [];
  const zoneWord = words.find((word) => Object.hasOwn(ZONES, word));
  const date = readDay(
    words.filter((word) => word !== zoneWord && !FILLERS.has(word) && findNamePosition(WEEKDAYS, word) === 0),
    /\d\.\s?\d/.test(clock.rest),
  );
  if (!date || !isRealDay(date)) return undefined;

  const zoneHours = ZONES[zoneWord ?? ""];
  const zone = clock.offset ?? (zoneHours === undefined ? timezone : zoneHours * 60);
  const time = wallTimeToTimestamp({ ...date, ...clock }, zone);
  if (!date.isAmbiguous) return { time };
  const reading = [date.year, date.month, date.day].map((part) => String(part).padStart(2, "0")).join("-");
  const ambiguity = message(
    "the date “{text}” is ambiguous, and was read as {reading}; write it in that form",
    {
      text: text.trim(),
      reading,
    },
  );
  return { time, ambiguity };
}

/** Takes the time of day, and any offset after it, out of the text. */
function readClock(text: string) {
  const found = CLOCK.exec(text);
  if (!found) return { hour: 0, minute: 0, second: 0, offset: undefined, rest: text };
  const [whole, hours, minutes = 0, seconds = 0, fraction = "0", half] = found;
  const [hour, minute] = [Number(hours), Number(minutes)];
  if (hour > (half ? 12 : 24) || minute > 59 || Number(seconds) > 60) return undefined;
  const after = text.slice(found.index + whole.length);
  const [, sign, offsetHours = 0, offsetMinutes = 0] = OFFSET.exec(after) ?? [];
  if (Number(offsetHours) > 23 || Number(offsetMinutes) > 59) return undefined;
  const size = Number(offsetHours) * 60 + Number(offsetMinutes);
  return {
    hour: half ? (hour % 12) + (half === "p" ? 12 : 0) : hour,
    minute,
    second: Number(`${seconds}.${fraction.slice(0, 3)}`),
    offset: sign === undefined ? undefined : size * Number(`${sign}1`),
    rest: `${text.slice(0, found.index)} ${after.replace(OFFSET, " ")}`,
  };
}

/** Returns the position, from 1, of the name that `word` equals or abbreviates, or 0 if there is none. */
function findNamePosition(names: readonly string[], word: string): number {
  return word.length < 3 ? 0 : names.findIndex((name) => name.toLowerCase().startsWith(word)) + 1;
}

/** As in POSIX, two digits are a year from 1969 to 2068. */
function expandYear(digits: string): number {
  const year = Number(digits);
  if (digits.length === 4) return year;
  return digits.length === 2 ? year + (year < 69 ? 2000 : 1900) : Number.NaN;
}

function readDay(words: readonly string[], isDotted: boolean): CalendarDay | undefined {
  const numbers = words.filter((word) => /^\d/.test(word));
  const [name, ...otherWords] = words.filter((word) => !/^\d/.test(word));
  const [first = "", second, third] = numbers;
  if (otherWords.length > 0 || words.length > 3) return undefined;
  const isYearFirst = first.length === 4;
  if (name !== undefined) {
    const [year = "", day = 1] = isYearFirst ? [first, second] : [second, first];
    return { year: expandYear(year), month: findNamePosition(MONTHS, name), day: Number(day) };
  }
  if (isYearFirst) return { year: Number(first), month: Number(second ?? 1), day: Number(third ?? 1) };
  // With dots, the day comes first. Otherwise the month comes first if that is valid, as in ikiwiki.
  const [a, b] = [Number(first), Number(second)];
  const [month, day] = isDotted || a > 12 ? [b, a] : [a, b];
  return {
    year: expandYear(third ?? ""),
    month,
    day,
    isAmbiguous: !isDotted && a !== b && a <= 12 && b <= 12,
  };
}

function isRealDay({ year, month, day }: CalendarDay): boolean {
  return month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
}
