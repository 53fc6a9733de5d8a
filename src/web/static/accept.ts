/** A browser lists a few choices. The rest of a longer header is ignored. */
const MAX_CHOICES = 30;

/** Returns what an `Accept-Language` or `Accept-Encoding` header accepts, in lower case, the most wanted first. */
export function parseAcceptHeader(header: string): string[] {
  const entries = header
    .toLowerCase()
    .split(",", MAX_CHOICES)
    .map((entry) => entry.split(";").map((part) => part.trim()))
    .map(([tag = "", quality = "q=1"]) => ({ tag, quality: Number(quality.slice(2)) }));
  return entries
    .filter(({ quality }) => quality > 0)
    .sort((a, b) => b.quality - a.quality)
    .map(({ tag }) => tag);
}

/** Returns the browser's preferred choice, or the first by default. For `fr-CA` it tries `fr-CA`, `fr`, then `fr-FR`. */
export function chooseByLanguage<Choice extends { readonly language: string }>(
  choices: readonly Choice[],
  header = "",
): Choice | undefined {
  const find = (test: (tag: string) => boolean) =>
    choices.find(({ language }) => test(language.toLowerCase()));
  for (const wanted of parseAcceptHeader(header)) {
    const [base] = wanted.split("-");
    const choice =
      find((tag) => tag === wanted) ??
      find((tag) => tag === base) ??
      find((tag) => tag.startsWith(`${base}-`));
    if (choice) return choice;
  }
  return choices[0];
}
