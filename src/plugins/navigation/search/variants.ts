import type { Query, Term } from "./query.ts";
import type { Vocabulary } from "./vocabulary.ts";
import { foldText, OPTION_DASHES, segmentUnspaced, splitName, splitWords } from "./words.ts";

/** Returns the other spellings that a term should match: other forms of its words, and identifiers containing them. */
export function listVariants(term: Term, vocabulary: Vocabulary): Query[] {
  const { words, spellings, isPrefix } = term;
  const [first, last] = [spellings[0], spellings.at(-1)];
  if (!term.isLoose || first === undefined || last === undefined || first === OPTION_DASHES) return [];
  const toTerm = (variant: readonly string[], isVariantPrefix = false): Term => ({
    ...term,
    words: variant,
    isPrefix: isVariantPrefix,
  });

  const forms = vocabulary
    .findForms(last)
    .filter((form) => !isPrefix || !foldText(form).startsWith(foldText(last)))
    .map((form) => toTerm([...words.slice(0, -1), ...splitWords(form)]));
  const names = vocabulary
    .findNames(first)
    .map((name) => toTerm([...splitWords(name), ...words.slice(1)], isPrefix && words.length > 1));
  const variants: Query[] = [...forms, ...names];

  // `pendingJobs` also finds `pending_jobs`.
  const parts = splitWords(spellings.flatMap(splitName).join(" "));
  if (parts.length > words.length) variants.push(toTerm(parts, isPrefix));

  const segments = segmentUnspaced(spellings).map((segment) => toTerm(splitWords(segment)));
  if (segments.length > 0) variants.push({ operator: "AND", parts: segments });
  return variants;
}
