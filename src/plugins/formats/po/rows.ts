import type { Site, WikiFile } from "hookwiki";
import { digest } from "hookwiki/util";
import { type Entry, isTranslated, type PoFile, toKey } from "./po-file.ts";
import type { Segment } from "./segments/segment.ts";
import { readSegments } from "./translate.ts";

/** One text of the master page, with its translation. */
export interface Row {
  /** Identifies the master's text, wherever it moves in the page. */
  readonly id: string;
  readonly segment: Segment;
  /** The master's text as it was typed. */
  readonly original: string;
  readonly entry: Entry | undefined;
  /** For a text with no translation, the entry for what seems to be an earlier wording of it. */
  readonly earlier: Entry | undefined;
}

/** The share of their words that two wordings of one text have in common, at least. */
const MIN_SIMILARITY = 0.5;
/** The search for earlier wordings compares each new text with each unused entry, so it stops at this many words. */
const MAX_COMPARED_WORDS = 1_000_000;

const collectWords = (text: string): Set<string> => new Set(text.toLowerCase().match(/[\p{L}\p{N}]+/gu));

/** Returns a function that finds the entry that is most like a text. */
function createEarlierSearch(unused: readonly Entry[]): (msgid: string) => Entry | undefined {
  const candidates = unused.map((entry) => ({ entry, words: collectWords(entry.msgid) }));
  let compared = 0;
  return (msgid) => {
    const own = [...collectWords(msgid)];
    compared += (own.length + 1) * candidates.length;
    if (compared > MAX_COMPARED_WORDS) return undefined;
    let best: { entry?: Entry; similarity: number } = { similarity: MIN_SIMILARITY };
    for (const { entry, words } of candidates) {
      const similarity = (2 * own.filter((word) => words.has(word)).length) / (own.length + words.size);
      if (similarity > best.similarity) best = { entry, similarity };
    }
    return best.entry;
  };
}

/** Lists the master's texts in order, each once. */
export async function listRows(site: Site, master: WikiFile, po: PoFile): Promise<Row[]> {
  const { source, segments } = await readSegments(site, master, po);
  const used = new Set(segments.map(({ msgid }) => po.find(msgid)));
  const unused = [...po.entries, ...po.obsolete].filter((entry) => !used.has(entry) && entry.msgstr !== "");
  const findEarlier = createEarlierSearch(unused);
  const rows = new Map<string, Row>();
  for (const segment of segments) {
    const entry = po.find(segment.msgid);
    const id = digest(entry?.msgid ?? toKey(segment.msgid)).slice(0, 16);
    if (rows.has(id)) continue;
    // A quoted or indented segment is easier to read as its msgid.
    const original = segment.encode ? segment.msgid : source.slice(segment.start, segment.end);
    rows.set(id, {
      id,
      segment,
      original,
      entry,
      earlier: entry?.msgstr ? undefined : findEarlier(segment.msgid),
    });
  }
  return [...rows.values()];
}

export function getStatus({ entry, earlier }: Row): "done" | "outdated" | "missing" {
  if (!earlier && !entry?.msgstr.trim()) return "missing";
  return isTranslated(entry) ? "done" : "outdated";
}

/** Returns the text that the form offers for the row. */
export function getOfferedText({ entry, earlier }: Row): string {
  return (entry?.msgstr || earlier?.msgstr || "").trimEnd();
}
