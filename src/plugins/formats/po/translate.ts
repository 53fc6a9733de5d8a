import { type Format, html, message, type PageReader, type Site, WikiError, type WikiFile } from "hookwiki";
import { isTranslated, PoFile } from "./po-file.ts";
import { cutHtml } from "./segments/html.ts";
import type { Segment } from "./segments/segment.ts";
import { cutText } from "./segments/text.ts";
import { findTranslation, MASTER, PERCENT, parseTranslationName } from "./versions.ts";

/** A master page is cut on the serving thread, once for each language. */
const MAX_MASTER = { lines: 5000, characters: 500_000 };

/** Reads a master page, and cuts it in the way that fits the `.po` file. */
export async function readSegments(
  site: Site,
  master: WikiFile,
  po: PoFile,
): Promise<{ source: string; segments: Segment[] }> {
  const source = await site.text(master.name);
  if (source.length > MAX_MASTER.characters || source.split("\n").length > MAX_MASTER.lines)
    throw new WikiError(
      "A page can be translated only up to {lines} lines and {characters} characters.",
      MAX_MASTER,
      "limit",
    );
  const cut = master.format === "html" || master.format === "htm" ? cutHtml : cutText;
  return { source, segments: cut(source, (msgid) => po.find(msgid) !== undefined) };
}

/** A text that the page repeats counts once, as it has one entry. */
export function measurePercent(segments: readonly Segment[], po: PoFile): number {
  const msgids = [...new Set(segments.map(({ msgid }) => msgid))];
  const translated = msgids.filter((msgid) => isTranslated(po.find(msgid)));
  return msgids.length === 0 ? 100 : Math.floor((100 * translated.length) / msgids.length);
}

/** Returns the master's source with each translated segment replaced. All else stays exactly as it is. */
async function translateSource(page: PageReader, master: WikiFile, po: PoFile): Promise<string> {
  const { source, segments } = await readSegments(page.site, master, po);
  let result = "";
  let copied = 0;
  for (const { start, end, msgid, isVerbatim, encode } of segments) {
    const entry = po.find(msgid);
    if (!isTranslated(entry)) continue;
    const text = isVerbatim ? entry.msgstr.trimEnd() : entry.msgstr.trim();
    const translation = encode ? encode(text) : text;
    // One long translation of a text that is repeated could make a page of any size.
    page.spend(Math.max(0, translation.length - (end - start)));
    result += source.slice(copied, start) + translation;
    copied = end;
  }
  return result + source.slice(copied);
}

export const PO_FORMAT: Format = {
  longname: message("Translation").text,
  wikitext: "nowhere",

  async convert({ page, content }) {
    const master = findTranslation(page.site, page.file)?.master;
    if (master?.format === undefined) return undefined;
    return {
      format: master.format,
      content: await translateSource(page, master, await PoFile.parseOrEmpty(content)),
    };
  },

  async scan({ page, content }) {
    const master = findTranslation(page.site, page.file)?.master;
    if (!master) return;
    const po = await PoFile.parseOrEmpty(content, (error) => page.warn(error));
    page.setFact(MASTER, master.name);
    page.setFact(PERCENT, measurePercent((await readSegments(page.site, master, po)).segments, po));
  },

  // This is reached only by a `.po` file that translates no page.
  htmlize({ page, content }) {
    const name = parseTranslationName(page.site, page.file)?.masterName;
    if (name === undefined) return html`<pre tabindex="0">${content}</pre>`.markup;
    // The text of a page that has been removed must not stay published in its translations.
    const warning = message("This translates “{name}”, which is missing or not translatable.", { name });
    page.warn(warning);
    return html`<p>${page.site.t(warning.text, warning.values)}</p>`.markup;
  },
};
