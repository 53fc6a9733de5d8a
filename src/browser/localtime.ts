// Pages are static, so only the browser knows the reader's time zone.
const format = new Intl.DateTimeFormat(document.documentElement.lang || undefined, {
  dateStyle: "long",
  timeStyle: "short",
});
const zoneFormat = new Intl.DateTimeFormat(document.documentElement.lang || undefined, {
  dateStyle: "full",
  timeStyle: "long",
});

for (const time of document.querySelectorAll<HTMLTimeElement>("time.date:not(.relativedate)")) {
  const moment = Date.parse(time.dateTime);
  // A date without a time of day names the same day in every zone.
  if (Number.isNaN(moment) || !/\d:\d\d/.test(time.textContent)) continue;
  time.textContent = format.format(moment);
  time.title = zoneFormat.format(moment);
}
