// Edits the text of a `.po` file in place. Compiling it afresh would wrap every entry anew, and so change every line.
import { type Entry, PoFile } from "./po-file.ts";
import type { Language } from "./settings.ts";

export interface EntryEdit extends Entry {
  /** The msgid of the entry that this one replaces. By default it is its own. */
  readonly replaces?: string | undefined;
  /** The msgid of the entry that a new one follows. By default it is the first. */
  readonly follows?: string | undefined;
  readonly isVerbatim?: boolean;
}

/** The lines of one entry, with its comments and the blank lines after it. */
interface Block {
  readonly text: string;
  readonly msgid: string | undefined;
  readonly isObsolete: boolean;
}

/** gettext's tools keep a line to 79 characters, with its quotes. */
const WIDTH = 77;
const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\t": "\\t", "\r": "\\r" };

function escapeString(text: string): string {
  return text.replace(/[\\"\n\t\r]/g, (character) => ESCAPES[character] ?? `\\${character}`);
}

function wrapLine(line: string): string[] {
  const lines = [""];
  for (const word of escapeString(line).split(/(?<= )(?! )/)) {
    const last = lines.pop() ?? "";
    lines.push(...(last !== "" && last.length + word.length > WIDTH ? [last, word] : [last + word]));
  }
  return lines;
}

function formatField(keyword: string, text: string): string {
  const lines = text.split(/(?<=\n)/).flatMap(wrapLine);
  const fits = lines.length === 1 && `${keyword} ${lines[0]}`.length <= WIDTH;
  return `${keyword} ${(fits ? lines : ["", ...lines]).map((line) => `"${line}"\n`).join("")}`;
}

function formatHeader({ code }: Language): string {
  const fields = [
    `Language: ${code}`,
    "MIME-Version: 1.0",
    "Content-Type: text/plain; charset=UTF-8",
    "Content-Transfer-Encoding: 8bit",
  ];
  return formatField("msgid", "") + formatField("msgstr", `${fields.join("\n")}\n`);
}

/** Keeps the old entry's comments, its other flags, and the lines of an unchanged msgid. */
function formatEntry({ msgid, msgstr, isFuzzy, isVerbatim }: EntryEdit, old?: Block): string {
  const text = old?.text ?? (isVerbatim ? "#, no-wrap\n" : "");
  const comments = text.match(/^#(?![,|~]).*\n/gm) ?? [];
  const previous = (isFuzzy && text.match(/^#\|.*\n/gm)) || [];
  const otherFlags = (text.match(/(?<=^#,).*/gm) ?? [])
    .flatMap((line) => line.split(",").map((flag) => flag.trim()))
    .filter((flag) => flag !== "fuzzy");
  const flags = isFuzzy ? ["fuzzy", ...otherFlags] : otherFlags;
  const keptMsgid = old?.msgid === msgid ? /^msgid\b[\s\S]*?^(?=msgstr)/m.exec(text)?.[0] : undefined;
  return [
    ...comments,
    flags.length > 0 ? `#, ${flags.join(", ")}\n` : "",
    ...previous,
    keptMsgid ?? formatField("msgid", msgid),
    formatField("msgstr", msgstr),
    text.endsWith("\n\n") ? "\n" : "",
  ].join("");
}

async function splitBlocks(text: string): Promise<Block[]> {
  const texts = [""];
  let hasMsgstr = false;
  for (const line of text.split(/(?<=\n)/)) {
    const start = line.replace(/^#~(?!\|)/, "").trimStart();
    if (hasMsgstr && /^(?:#|msgid|msgctxt)/.test(start)) {
      texts.push("");
      hasMsgstr = false;
    }
    hasMsgstr ||= start.startsWith("msgstr");
    texts[texts.length - 1] += line;
  }
  return Promise.all(
    texts.map(async (block) => {
      const { entries, obsolete } = await PoFile.parse(block);
      return { text: block, msgid: (entries[0] ?? obsolete[0])?.msgid, isObsolete: obsolete.length > 0 };
    }),
  );
}

/** Returns the file's text with these entries written, and all others as they were. */
export async function writeEntries(
  text: string,
  language: Language,
  edits: readonly EntryEdit[],
): Promise<string> {
  const blocks = await splitBlocks(text.endsWith("\n") || text === "" ? text : `${text}\n`);
  const active = new Map(blocks.filter(({ isObsolete }) => !isObsolete).map((block) => [block.msgid, block]));
  const written = new Set(edits.map(({ msgid }) => msgid));
  const replaced = new Map<Block, string>();
  const added = new Map<Block | undefined, string>();
  for (const edit of edits) {
    const old = active.get(edit.msgid) ?? active.get(edit.replaces ?? edit.msgid);
    if (old && !replaced.has(old)) replaced.set(old, formatEntry(edit, old));
    else {
      const anchor = edit.follows === undefined ? undefined : active.get(edit.follows);
      added.set(anchor, `${added.get(anchor) ?? ""}\n${formatEntry(edit)}`);
    }
  }

  const append = (before: string, entries = ""): string =>
    entries && before.endsWith("\n\n") ? `${before}${entries.slice(1)}\n` : before + entries;
  const hasHeader = blocks[0]?.msgid === undefined && text.includes("msgstr");
  const header = (hasHeader && blocks.shift()?.text) || formatHeader(language) + (text.trim() ? "\n" : "");
  // gettext refuses a msgid that is both in use and obsolete.
  const kept = blocks.filter(({ isObsolete, msgid = "" }) => !(isObsolete && written.has(msgid)));
  const body = kept.map((block) => append(replaced.get(block) ?? block.text, added.get(block)));
  return append(header.replace("charset=CHARSET", "charset=UTF-8"), added.get(undefined)) + body.join("");
}
