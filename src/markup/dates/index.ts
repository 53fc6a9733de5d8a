export {
  formatDate,
  formatIsoDate,
  formatRfc822Date,
  getMonthName,
  getWeekdayName,
} from "./format.ts";
export { type ParsedDate, parseDate } from "./parse.ts";
export { type DateParts, getDateParts } from "./zones.ts";
