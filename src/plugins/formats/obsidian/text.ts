// Obsidian's syntax is found in a mask: a copy of the text, of the same length, in which everything that
// is not prose is overwritten. A match in the mask has the same position in the text.

import { type PageReader, WikiError } from "hookwiki";
import { findFrontMatter, LIMITS, parseWikiText } from "hookwiki/util";

/** How a note is parsed. The plugin requires `math`. */
export const NOTE_SYNTAX = { markdown: true, commonmark: true, math: true };

export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Replacement extends Range {
  readonly text: string;
}

/** Applies the replacements. Of two that overlap, the one that starts first wins. */
export function applyReplacements(text: string, replacements: readonly Replacement[]): string {
  let [result, at] = ["", 0];
  for (const replacement of replacements.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (replacement.start < at) continue;
    result += text.slice(at, replacement.start) + replacement.text;
    at = replacement.end;
  }
  return result + text.slice(at);
}

/** Returns every match, or throws if there are so many that handling them would stall the server. */
export function findAll(mask: string, pattern: RegExp): RegExpExecArray[] {
  const matches: RegExpExecArray[] = [];
  for (const match of mask.matchAll(pattern)) {
    if (matches.push(match) <= LIMITS.wikiTextItems) continue;
    const values = { limit: LIMITS.wikiTextItems };
    throw new WikiError("the note is over the limit of {limit} links, tags or other marks", values, "limit");
  }
  return matches;
}

export function getRange({ 0: found, index }: RegExpExecArray): Range {
  return { start: index, end: index + found.length };
}

export function maskRanges(text: string, ranges: readonly Range[]): string {
  return applyReplacements(
    text,
    ranges.map(({ start, end }) => ({ start, end, text: "\0".repeat(end - start) })),
  );
}

/** Masks code, formulas, wiki links and directives. */
export function maskText(text: string): string {
  return maskRanges(text, parseWikiText(text, NOTE_SYNTAX));
}

/** A comment may be inside a link or a directive, or between two dollar signs, so only code is masked. */
function maskCode(text: string): string {
  const nodes = parseWikiText(text, { ...NOTE_SYNTAX, math: false, directives: false });
  return maskRanges(
    text,
    nodes.filter(({ type }) => type === "code"),
  );
}

/**
 * Removes each `%%comment%%`. As in Obsidian, one that is never closed hides the rest of the note.
 * With `keepsLines`, its line ends stay, so that later warnings have the right line numbers.
 */
function removeComments(page: PageReader, text: string, keepsLines = false): string {
  if (!text.includes("%%")) return text;
  const comments: Replacement[] = [];
  let mask = maskCode(text);
  for (let start = mask.indexOf("%%"); start >= 0; ) {
    const closer = text.indexOf("%%", start + 2);
    const end = closer < 0 ? text.length : closer + 2;
    comments.push({ start, end, text: keepsLines ? text.slice(start, end).replace(/[^\n]+/g, "") : "" });
    if (mask[closer] === "\0") {
      // A backtick in the comment was taken to open code, which could hide the start of the next comment.
      page.spend(text.length);
      mask = mask.slice(0, end) + maskCode(text.slice(end));
    }
    start = mask.indexOf("%%", end);
  }
  return applyReplacements(text, comments);
}

/** Returns what readers may see of a note. Obsidian hides properties even if they are not valid YAML. */
export function readBody(page: PageReader, source: string, keepsLines = false): string {
  const end = findFrontMatter(source)?.end ?? 0;
  return source.slice(0, end).replace(/[^\n]+/g, "") + removeComments(page, source.slice(end), keepsLines);
}
