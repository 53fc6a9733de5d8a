import type { MarkdownIt, StateInline } from "markdown-it";
import { readUrlAt } from "../urls.ts";

/** Matches what must be percent-encoded: all except URL characters, existing escapes and placeholders. */
const NEEDS_ESCAPE = /[^\w;/?:@&=+$,.!~*'()#%[\]\x91\x92-]+|%(?![\da-f]{2})/gi;
const SCHEME_SO_FAR = /(?<![\w"'=/])https?$/;

function escapeUrl(url: string): string {
  return url.replace(NEEDS_ESCAPE, (text) =>
    Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&"),
  );
}

/** Runs at a URL's colon. The parser has already read the scheme as plain text. */
function bareUrl(state: StateInline, isProbe: boolean): boolean {
  if (isProbe || state.linkLevel > 0 || !state.src.startsWith("://", state.pos)) return false;
  const scheme = SCHEME_SO_FAR.exec(state.src.slice(Math.max(0, state.pos - 6), state.pos))?.[0];
  const url = scheme && state.pending.endsWith(scheme) && readUrlAt(state.src, state.pos - scheme.length);
  if (!url) return false;
  state.pending = state.pending.slice(0, -scheme.length);
  state.pos += url.length - scheme.length;
  const text = state.md.utils.unescapeAll(url);
  state.push("link_open", "a", 1).attrSet("href", escapeUrl(text));
  state.push("text", "", 0).content = text;
  state.push("link_close", "a", -1);
  return true;
}

export function links(parser: MarkdownIt): void {
  // The sanitiser decides which URLs are safe.
  parser.validateLink = () => true;
  parser.normalizeLink = escapeUrl;
  // Decoding the text of a link would let `%C2%91` forge a placeholder.
  parser.normalizeLinkText = (url) => url;
  parser.inline.ruler.at("linkify", bareUrl);
}
