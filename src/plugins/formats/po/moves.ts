// Keeps translations with their master page when pages are renamed or removed in the browser.
import { type Hooks, type Site, sourcePath, WikiError, type WikiFile } from "hookwiki";
import { portableName } from "hookwiki/util";
import { PoFile } from "./po-file.ts";
import { writeEntries } from "./po-writer.ts";
import { listOtherLanguages } from "./settings.ts";
import { findTranslation, PO } from "./versions.ts";

/** Returns the `.po` files that the repository has for a page. */
export function listStoredTranslations(site: Site, { name }: WikiFile): WikiFile[] {
  const files = listOtherLanguages(site).flatMap(({ code }) => site.file(`${name}.${code}`) ?? []);
  return files.filter(({ format, origin }) => format === PO && origin === "wiki");
}

export const renameTranslations: Hooks["rename"] = ({ request: { site, fields }, from, to }) => {
  const master = findTranslation(site, from)?.master;
  if (master && site.file(fields.get("page") ?? "")?.name === from.name)
    throw new WikiError("A translation moves with its page. Rename “{name}” instead.", { name: master.name });
  const name = site.classify(to)?.name;
  if (name === undefined) return undefined;
  return listStoredTranslations(site, from).map((file) => ({
    from: file,
    to: sourcePath(`${portableName(name)}${file.name.slice(from.name.length)}.${PO}`),
  }));
};

/** Links must change in each msgid exactly as they do in the master page, or the entries would no longer match. */
export const relinkTranslation: Hooks["relink"] = async ({ site, file, content, relinkTextOf }) => {
  if (file.format !== PO) return undefined;
  const version = findTranslation(site, file);
  if (!version) return content;
  const relink = (text: string): string => relinkTextOf(version.master, text);
  const edits = (await PoFile.parseOrEmpty(content)).entries.flatMap((entry) => {
    const [msgid, msgstr] = [relink(entry.msgid), relink(entry.msgstr)];
    const isSame = msgid === entry.msgid && msgstr === entry.msgstr;
    return isSame ? [] : { ...entry, msgid, msgstr, replaces: entry.msgid };
  });
  return edits.length > 0 ? writeEntries(content, version.language, edits) : content;
};
