import sanitize from "sanitize-html";
import { WikiError } from "../../base/errors.ts";
import { ATTRIBUTES, allowsAttribute, ELEMENTS, MAX_DEPTH, VOID_ELEMENTS } from "./policy.ts";
import { renameReservedNames } from "./reserved-names.ts";

const OPTIONS: sanitize.IOptions & { allowedEmptyAttributes: string[] } = {
  allowedTags: [...ELEMENTS],
  selfClosing: [...VOID_ELEMENTS],
  nonTextTags: ["script", "style", "noembed", "noframes"],
  // The policy alone chooses among attributes and URLs, in the transform below.
  allowedAttributes: false,
  allowedSchemesAppliedToAttributes: [],
  allowedEmptyAttributes: [...ATTRIBUTES],
  transformTags: {
    "*": (tagName, given) => ({
      tagName,
      attribs: Object.fromEntries(
        Object.entries(given).filter(([name, value]) => allowsAttribute(tagName, name, value)),
      ),
    }),
  },
};

const RAW_TEXT_TAG = /<(\/?)(script|style|textarea|title|xmp|iframe|noembed|noframes|plaintext)(?=[\s/>])/gi;

/** Escapes an unclosed `<title>`, `<script>` or similar tag. The rest of the page would otherwise become its content. */
function escapeUnclosedRawText(html: string): string {
  const lastEnds = new Map<string, number>();
  for (const { 1: slash, 2: name = "", index } of html.matchAll(RAW_TEXT_TAG)) {
    if (slash) lastEnds.set(name.toLowerCase(), index);
  }
  // HTML has no end tag for this element.
  lastEnds.delete("plaintext");
  return html.replace(RAW_TEXT_TAG, (tag, _, name: string, index: number) =>
    index > (lastEnds.get(name.toLowerCase()) ?? -1) ? `&lt;${name}` : tag,
  );
}

/** Parses any HTML, and writes out what the policy allows of it. */
export function sanitizeSync(html: string): string {
  let depth = 0;
  const allowed = sanitize(escapeUnclosedRawText(html), {
    ...OPTIONS,
    onOpenTag() {
      if (++depth <= MAX_DEPTH) return;
      throw new WikiError(
        "HTML elements are nested deeper than the limit of {limit}",
        { limit: MAX_DEPTH },
        "limit",
      );
    },
    onCloseTag() {
      depth--;
    },
  });
  return renameReservedNames(allowed);
}
