import {
  ConflictError,
  type FileVersion,
  type Revision,
  revision,
  type SourcePath,
  type WebRequest,
  WikiError,
} from "hookwiki";
import { decodeText, LIMITS, loadDiffTools } from "hookwiki/util";
import { findSection, trimNewlines } from "./section.ts";
import type { EditTarget } from "./target.ts";
import { addTitle } from "./title.ts";

/** The text in the form, and the revision that it is based on. */
export interface Draft {
  readonly text: string;
  readonly base: string | undefined;
}

export function readBaseRevision({ fields }: WebRequest): Revision | undefined {
  const base = fields.get("rcsinfo");
  return base ? revision(base) : undefined;
}

/** Returns the text of a stock or automatic page, which is not in the repository until it is first saved. */
async function readStockText({ site }: WebRequest, path: SourcePath): Promise<string> {
  const file = site.file(site.classify(path)?.name ?? "");
  return file && file.origin !== "wiki" ? site.text(file.name) : "";
}

export async function loadDraft(request: WebRequest, path: SourcePath): Promise<Draft> {
  const { base, content } = await request.wiki.history.prepEdit(path);
  return { base, text: content ? decodeText(content).text : await readStockText(request, path) };
}

/** The page as it was when the form was opened. */
export async function readBaseText(request: WebRequest, path: SourcePath): Promise<string> {
  const { history } = request.wiki;
  const base = readBaseRevision(request);
  if (base === undefined) return (await loadDraft(request, path)).text;
  const file = await history.fileAt(base, path);
  return file ? decodeText(await history.read(file)).text : readStockText(request, path);
}

/** Returns the text and base revision for a form that is shown again after it was sent. */
export async function restoreDraft(request: WebRequest, path: SourcePath, typed: string): Promise<Draft> {
  const { failure, fields } = request;
  if (failure instanceof ConflictError)
    return { text: failure.conflicts[0]?.text ?? typed, base: failure.revision };
  // After a forced push the base revision may be gone. Keeping it would make every save from this form fail.
  const isLost = failure instanceof WikiError && failure.kind === "missing";
  const base = isLost ? undefined : fields.get("rcsinfo");
  return { text: typed, base: base ?? (await loadDraft(request, path)).base };
}

/** Merges the typed text with the current text of a page that was renamed while the form was open. */
export async function mergeRenamedDraft(
  request: WebRequest,
  path: SourcePath,
  original: FileVersion,
  typed: string,
): Promise<Draft> {
  const { mergeLines } = await loadDiffTools();
  const splitLines = (text: string) => text.match(/[^\n]*\n|[^\n]+/g) ?? [];
  const current = await loadDraft(request, path);
  const { text } = mergeLines({
    base: splitLines(decodeText(await request.wiki.history.read(original)).text),
    yours: splitLines(typed),
    theirs: splitLines(current.text),
  });
  return { text, base: current.base };
}

/** Returns the page as it was when the form was opened, with the typed text in place of the form's section. */
export async function expandSection(request: WebRequest, path: SourcePath, typed: string): Promise<string> {
  const section = await findSection(request, path, await readBaseText(request, path));
  if (!section) {
    const values = { section: request.required("section") };
    throw new WikiError("The page has no section “{section}”.", values, "conflict");
  }
  const { before, after } = section;
  return typed.trim() === "" ? before + after.replace(/^\n+/, "") : before + trimNewlines(typed) + after;
}

/** Returns the whole page as it would be saved, built from the typed text. */
export async function readContent(request: WebRequest, target: EditTarget): Promise<string> {
  const { name, path } = target;
  const typed = request.fields.get("editcontent") ?? request.required("editcontent");
  const title = target.isNew ? request.fields.get("newtitle") : undefined;
  const content = request.fields.get("section")
    ? await expandSection(request, path, typed)
    : addTitle(typed, name, title);
  if (Buffer.byteLength(content) > LIMITS.pageSize) {
    throw new WikiError(
      "{path} is over the limit of {limit} bytes for a page.",
      { path, limit: LIMITS.pageSize },
      "forbidden",
    );
  }
  return request.wiki.hooks.chain("editcontent", { request, name, content });
}

export const hasConflictMarkers = (text: string): boolean => /^(<{7} yours|>{7} theirs)$/m.test(text);

/** Throws if the text still has conflict markers, unless the page already had them before this edit. */
export async function refuseConflictMarkers(
  request: WebRequest,
  path: SourcePath,
  content: string,
): Promise<void> {
  if (!hasConflictMarkers(content) || hasConflictMarkers(await readBaseText(request, path))) return;
  throw new WikiError(
    "The conflict is not settled yet. Keep what is right between “<<<<<<< yours” and “>>>>>>> theirs”, delete those lines, and save again.",
    {},
    "conflict",
  );
}
