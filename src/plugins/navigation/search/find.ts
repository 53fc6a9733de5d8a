import { listWantedTerms, mapTerms, type Phrase, parseQuery, printQuery, type Query } from "./query.ts";
import type { SearchExpressions, SearchIndex, SearchMatches } from "./search-index.ts";
import { listVariants } from "./variants.ts";

/** Only this many words of a query get variants or corrections, which limits the work. */
const MAX_VARIED_TERMS = 8;
const MAX_CORRECTIONS = 3;
/** A word that is long enough to correct, and is not excluded, an option or a prefix such as `title:`. */
const CORRECTABLE_WORD = /(?<![-\p{L}\p{M}\p{N}])[\p{L}\p{M}]{4,64}(?![\p{L}\p{M}\p{N}:*])/gu;

export interface FoundPages extends SearchMatches {
  /** For each word or phrase of the query, the phrases to highlight in the results. */
  readonly highlights: readonly (readonly Phrase[])[];
  /** The text that was searched for instead, if the typed text found nothing. */
  readonly correction?: string;
}

export interface FindOptions {
  readonly isUnfinished?: boolean;
  readonly select: (expressions: SearchExpressions) => SearchMatches;
}

/** Searches for the text. If that finds nothing, searches again with its typos corrected. */
export function findPages(index: SearchIndex, text: string, options: FindOptions): FoundPages {
  const found = findText(index, text, options);
  if (found.total > 0) return found;
  const correction = correctTypos(index, text);
  const corrected = correction === text ? found : findText(index, correction, options);
  return corrected.total > 0 ? { ...corrected, correction } : found;
}

function findText(index: SearchIndex, text: string, options: FindOptions): FoundPages {
  const query = parseQuery(text, options.isUnfinished);
  if (!query) return { total: 0, pages: [], highlights: [] };
  const widened = new Map(
    listWantedTerms(query).map((term, position): [Query, Query] => {
      const variants = position < MAX_VARIED_TERMS ? listVariants(term, index.vocabulary) : [];
      return [term, { operator: "OR", parts: [term, ...variants] }];
    }),
  );
  const matches = options.select({
    whole: printQuery(mapTerms(query, (term) => ({ ...term, isPrefix: false }))),
    typed: printQuery(query),
    all: printQuery(mapTerms(query, (term) => widened.get(term) ?? term)),
  });
  // Highlight variants only if a result needs them. Snippets then prefer the typed words, and are faster to build.
  const highlighted = matches.hasVariants ? widened.values() : widened.keys();
  return { ...matches, highlights: [...highlighted].map(listWantedTerms) };
}

/** Replaces each word that finds no page by the similar word that the most pages have. */
function correctTypos(index: SearchIndex, text: string): string {
  const countPages = (wanted: string) =>
    findText(index, wanted, { select: ({ all }) => ({ total: index.count(all), pages: [] }) }).total;
  let examined = 0;
  let unknown = 0;
  return text.replace(CORRECTABLE_WORD, (word) => {
    if (++examined > MAX_VARIED_TERMS || countPages(word) > 0 || ++unknown > MAX_CORRECTIONS) return word;
    const [best] = index.vocabulary
      .findSimilar(word)
      .map((similar) => ({ similar, pages: countPages(`"${similar}"`) }))
      .sort((a, b) => b.pages - a.pages);
    return best?.pages ? best.similar : word;
  });
}
