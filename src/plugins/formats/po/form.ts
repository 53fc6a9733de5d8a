// The translators' form. A field's name has the id of its row and a digest of the text that it started with. So a
// save changes only the rows that were edited, and merges by row with what others have saved in the meantime.
import {
  type Action,
  ConflictError,
  type Html,
  type Revision,
  type SourcePath,
  type ViewReply,
  type WebRequest,
  WikiError,
} from "hookwiki";
import { addPageDir, decodeText, digest } from "hookwiki/util";
import { getDirection, STYLESHEET } from "./page-view.ts";
import { PoFile } from "./po-file.ts";
import { type EntryEdit, writeEntries } from "./po-writer.ts";
import { getOfferedText, getStatus, listRows, type Row } from "./rows.ts";
import { getMasterLanguage } from "./settings.ts";
import { findTranslation, type Version } from "./versions.ts";

/** The newest `.po` file, and what the visitor has typed. */
interface Draft extends Version {
  readonly path: SourcePath;
  readonly base: Revision | undefined;
  readonly text: string;
  readonly rows: readonly Row[];
  /** The edited or confirmed translations, by the id of their row. */
  readonly typed: ReadonlyMap<string, Typed>;
}

interface Typed {
  readonly text: string;
  /** The digest of the text that the form started with. */
  readonly started: string;
}

const digestText = (text: string): string => digest(text).slice(0, 8);

function readTyped({ fields }: WebRequest): Map<string, Typed> {
  const typed = new Map<string, Typed>();
  for (const [field, value] of fields) {
    const [kind, id = "", started = ""] = field.split(":");
    const text = value.trimEnd();
    if (kind === "text" && (digestText(text) !== started || fields.has(`confirm:${id}`)))
      typed.set(id, { text, started });
  }
  return typed;
}

async function loadDraft(request: WebRequest): Promise<Draft> {
  const { site, wiki, actor } = request;
  const name = request.required("page");
  const file = site.file(name);
  const version = findTranslation(site, file);
  if (!file || !version) throw new WikiError("There is no translation “{name}”.", { name }, "missing");
  const path = file.origin === "wiki" ? file.path : addPageDir(site, file.path);
  await wiki.checkEdit(actor, path);
  const { base, content } = await wiki.history.prepEdit(path);
  const text = content ? decodeText(content).text : await site.text(file.name);
  const rows = await listRows(site, version.master, await PoFile.parse(text));
  return { ...version, path, base, text, rows, typed: readTyped(request) };
}

/** Returns whether someone else has saved another translation of a row that the visitor has edited. */
function isInConflict(row: Row, typed: Typed | undefined): boolean {
  if (!typed || !row.entry?.msgstr) return false;
  const saved = getOfferedText(row);
  return digestText(saved) !== typed.started && saved !== typed.text;
}

/** Returns the typed translations of texts that the master page no longer has. */
function listStrayTexts({ rows, typed }: Draft): string[] {
  const ids = new Set(rows.map(({ id }) => id));
  return [...typed].filter(([id, { text }]) => !ids.has(id) && text !== "").map(([, { text }]) => text);
}

function applyTyped({ text, language, rows, typed }: Draft): Promise<string> {
  const edits: EntryEdit[] = [];
  let follows: string | undefined;
  for (const { id, segment, entry, earlier } of rows) {
    const msgid = entry?.msgid ?? segment.msgid;
    const translation = typed.get(id)?.text;
    if (translation !== undefined) {
      // gettext requires that a msgid and its msgstr both end in a line break, or neither.
      const msgstr = translation && msgid.endsWith("\n") ? `${translation}\n` : translation;
      const { isVerbatim } = segment;
      edits.push({ msgid, msgstr, isFuzzy: false, isVerbatim, follows, replaces: earlier?.msgid });
    }
    follows = entry?.msgid ?? follows;
  }
  return writeEntries(text, language, edits);
}

function buildForm(request: WebRequest, draft: Draft, preview?: Html): ViewReply {
  const { site, wiki, fields } = request;
  const { name, language, master, rows } = draft;
  const masterLanguage = getMasterLanguage(site);
  const count = (status: string): number => rows.filter((row) => getStatus(row) === status).length;
  return {
    title: site.t("Translate {title} into {language}", {
      title: site.title(master.name),
      language: language.name,
    }),
    about: master.name,
    view: "translate",
    stylesheets: [STYLESHEET],
    variables: {
      sid: request.sid,
      page: name,
      pageurl: wiki.pageUrl(name),
      sourceurl: site.isEnabled("editpage") && wiki.actionUrl({ do: "edit", page: name, source: "1" }),
      editmessage: fields.get("editmessage"),
      preview,
      languages: [masterLanguage, language].map(({ name, tag }) => ({ name, tag, dir: getDirection(tag) })),
      done: count("done"),
      outdated: count("outdated"),
      stray: listStrayTexts(draft).map((text) => ({ text })),
      rows: rows.map((row) => {
        const [offered, typed] = [getOfferedText(row), draft.typed.get(row.id)];
        return {
          id: row.id,
          field: `text:${row.id}:${digestText(offered)}`,
          original: row.original,
          earlier: row.earlier?.msgid,
          status: getStatus(row),
          text: typed?.text ?? offered,
          confirmed: fields.has(`confirm:${row.id}`),
          theirs: isInConflict(row, typed) && offered,
        };
      }),
    },
  };
}

/** Returns false if another commit changed the same lines after the draft was loaded. */
async function saveDraft({ wiki, actor, fields }: WebRequest, draft: Draft): Promise<boolean> {
  const { path, base, rows, typed } = draft;
  if (rows.some((row) => isInConflict(row, typed.get(row.id))))
    throw new WikiError(
      "Someone else has translated the same text. Compare, and save again.",
      {},
      "conflict",
    );
  if (listStrayTexts(draft).length > 0)
    throw new WikiError("The original has changed while you were translating it.", {}, "conflict");
  if (typed.size === 0) return true;
  const message = fields.get("editmessage")?.trim() || `update ${path}`;
  try {
    await wiki.save({
      actor,
      base,
      message,
      edits: [{ kind: "write", path, content: await applyTyped(draft) }],
    });
    return true;
  } catch (error) {
    if (error instanceof ConflictError) return false;
    throw error;
  }
}

const MAX_SAVE_ATTEMPTS = 5;

export const translate: Action = {
  access: "reader",
  get: async (request) => buildForm(request, await loadDraft(request)),
  async post(request) {
    const { wiki, fields } = request;
    for (let attempt = 0; attempt < MAX_SAVE_ATTEMPTS; attempt++) {
      const draft = await loadDraft(request);
      if (fields.get("_submit") === "Preview")
        return buildForm(
          request,
          draft,
          await wiki.preview({ path: draft.path, content: await applyTyped(draft) }),
        );
      if (await saveDraft(request, draft)) return { redirect: wiki.pageUrl(draft.name) };
    }
    throw new WikiError("Many people are saving this translation. Save again.", {}, "conflict");
  },
};
