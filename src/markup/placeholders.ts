/** A token that stands for the HTML of a link or directive while the page's format runs. */
const PLACEHOLDER = /\x91\d+\x92/g;

/** Runs `transform` with each placeholder shortened to one character, so it is not split or read as a number. */
export function keepingPlaceholders(text: string, transform: (text: string) => string): string {
  const placeholders = text.match(PLACEHOLDER);
  if (!placeholders) return transform(text);
  let next = 0;
  return transform(text.replace(PLACEHOLDER, "\x91")).replaceAll("\x91", () => placeholders[next++] ?? "");
}
