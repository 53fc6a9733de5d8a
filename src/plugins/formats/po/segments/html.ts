import { type IsKnown, joinLines, type Segment } from "./segment.ts";

/** These elements stay inside a segment. Any other tag ends it, even `img` and `br`. */
const INLINE_ELEMENTS = new Set(
  `a abbr acronym b bdo big button cite code del dfn em font i input ins kbd label object q s samp select small
  span strike strong sub sup textarea tt u var`.split(/\s+/),
);
const COMMENT = /<!--[\s\S]*?(?:-->|$)/g;
const COMMENT_OR_TAG = new RegExp(`${COMMENT.source}|<(/?)([a-z!][\\w-]*)(?:[\\s/][^<>]*)?>`, "gi");
const TRANSLATED_ATTRIBUTE = /(\s(?:alt|title|lang)=)(?:"([^"]+)"|'([^']+)')/g;

const quoteAttribute = (text: string): string => `"${text.replaceAll('"', "&quot;")}"`;

function cutAttributes(tag: string, offset: number): Segment[] {
  return Array.from(tag.matchAll(TRANSLATED_ATTRIBUTE), (match) => {
    const [whole, name = "", doubleQuoted, singleQuoted = ""] = match;
    const at = offset + match.index;
    const msgid = joinLines(doubleQuoted ?? singleQuoted);
    return {
      start: at + name.length,
      end: at + whole.length,
      msgid,
      isVerbatim: false,
      encode: quoteAttribute,
    };
  }).filter(({ msgid }) => msgid !== "");
}

/** Cuts HTML into segments as po4a's XHTML module does. */
export function cutHtml(source: string, isKnown: IsKnown): Segment[] {
  const segments: Segment[] = [];
  let textStart = 0;
  let isVerbatim = false;
  const endText = (end: number): void => {
    const whole = source.slice(textStart, end);
    const text = whole.replace(COMMENT, "");
    const msgid = isVerbatim ? text.replace(/^\n/, "") : joinLines(text);
    // Tags with no text need no translation, though a translator may have changed a link in them.
    if (text.trim() === "" || (text.replace(COMMENT_OR_TAG, "").trim() === "" && !isKnown(msgid))) return;
    const start = isVerbatim ? textStart : end - whole.trimStart().length;
    segments.push({ start, end: textStart + whole.trimEnd().length, msgid, isVerbatim });
  };

  for (const { 0: tag, 1: slash, 2: element, index } of source.matchAll(COMMENT_OR_TAG)) {
    if (element === undefined || INLINE_ELEMENTS.has(element.toLowerCase())) continue;
    endText(index);
    for (const segment of cutAttributes(tag, index)) segments.push(segment);
    if (element.toLowerCase() === "pre") isVerbatim = slash === "";
    textStart = index + tag.length;
  }
  endText(source.length);
  return segments;
}
