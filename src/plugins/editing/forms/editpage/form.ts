import {
  ConflictError,
  type Form,
  type Html,
  nameToTitle,
  type OutputPath,
  outputPath,
  type Reply,
  SignInNeeded,
  type Site,
  type StoredDraft,
  type Variables,
  type ViewReply,
  type WebRequest,
} from "hookwiki";
import { findMovedFile, LIMITS } from "hookwiki/util";
import { listPreviewFiles, saveWithUploads } from "../attachment/batch.ts";
import { listEditTabs, STYLESHEET } from "../common.ts";
import {
  type Draft,
  expandSection,
  hasConflictMarkers,
  loadDraft,
  mergeRenamedDraft,
  readBaseRevision,
  readContent,
  refuseConflictMarkers,
  restoreDraft,
} from "./draft.ts";
import { chooseInitialTarget, listAllowedLocations } from "./new-page.ts";
import { describeOtherWriters } from "./presence.ts";
import { findSection } from "./section.ts";
import { type EditTarget, listFormatChoices, readTarget, resolveTarget } from "./target.ts";

const STYLESHEETS = [
  STYLESHEET,
  outputPath("ikiwiki/visual-editing.css"),
  outputPath("ikiwiki/conflicts.css"),
];
const SLOW_PAGE_LENGTH = 128 * 1024;

/** What a button adds to the editor when the editor is shown again. */
export interface EditorExtras {
  /** Takes the place of what was typed. */
  readonly text?: string;
  readonly preview?: Html;
  readonly changes?: Html;
  readonly notice?: string | Html;
  readonly stylesheet?: OutputPath;
}

async function save(request: WebRequest): Promise<Reply> {
  const { wiki, fields, actor } = request;
  const target = readTarget(request);
  const moved = await findMovedFile(request);
  if (moved?.file) throw moved.error;
  if (moved)
    throw new ConflictError(
      [{ path: moved.original.path, reason: "removed", text: undefined }],
      wiki.revision,
    );
  const content = await readContent(request, target);
  await refuseConflictMarkers(request, target.path, content);
  // Other saves wait while a page is published. Rendering a large page first fills the cache and shortens that wait.
  if (content.length > SLOW_PAGE_LENGTH && content.length <= LIMITS.pageSize)
    await wiki.preview({ path: target.path, content });
  await saveWithUploads(request, target.name, {
    actor,
    base: readBaseRevision(request),
    message: fields.get("editmessage") ?? "",
    edits: [{ kind: "write", path: target.path, content }],
  });
  const section = fields.get("section");
  return { redirect: wiki.pageUrl(target.name) + (section ? `#${encodeURIComponent(section)}` : "") };
}

export async function renderPreview(request: WebRequest): Promise<Html> {
  const target = readTarget(request);
  return request.wiki.preview({
    path: target.path,
    content: await readContent(request, target),
    files: listPreviewFiles(request, target.name),
  });
}

/** The form `edit`. Its section `main` has the buttons under the text, and other plugins' sections follow. */
export function buildEditForm(request: WebRequest, { name, isNew }: EditTarget): Promise<Form> {
  const { site, fields } = request;
  const newTitle = isNew ? fields.get("newtitle") : undefined;
  const title = newTitle || nameToTitle(name);
  const form = request.form(
    "edit",
    isNew ? site.t("Creating {title}", { title }) : site.t("Editing {title}", { title }),
  );
  form.hidden.set("page", name);
  if (newTitle) form.hidden.set("newtitle", newTitle);
  const preview = async () => showEditor(request, { preview: await renderPreview(request) });
  form.sections.push({
    id: "main",
    fields: [],
    buttons: [
      { value: "Save Page", label: site.t("Save"), press: save },
      { value: "Preview", label: site.t("Preview"), press: preview },
    ],
  });
  return form.build();
}

/** The choices of location and format, for a page that does not exist yet. */
async function buildNewPageChoices(request: WebRequest, target: EditTarget): Promise<Variables> {
  const { site, fields } = request;
  const others = await listAllowedLocations(request);
  const names = others.includes(target.name) ? others : [target.name, ...others];
  return {
    link: fields.get("link") || fields.get("page"),
    subpage: fields.get("subpage"),
    locations: names.map((name) => ({ name, label: nameToTitle(name), selected: name === target.name })),
    formats: listFormatChoices(site, target).map((format) => ({
      ...format,
      selected: format.id === target.format,
    })),
  };
}

/** What the editor's script needs to know about the wiki, as JSON. */
function describeSite(site: Site): string {
  return JSON.stringify({
    directives: Object.fromEntries(site.directives.map((name) => [name, site.directiveParams(name) ?? []])),
    isTargetFirst: site.isEnabled("obsidian"),
  });
}

interface EditorState {
  readonly target: EditTarget;
  readonly draft: Draft;
  /** Set if the text came from an `opendraft` hook. */
  readonly storedDraft?: StoredDraft;
  /** The anchor of the section being edited, or undefined for the whole page. */
  readonly section?: string | undefined;
  /** What someone else did in the meantime, for the partial `edit-conflict`. */
  readonly conflict?: "added" | "modified" | "removed" | "renamed" | "marked";
}

async function reopen(request: WebRequest, typed: string): Promise<EditorState> {
  const { site, fields, failure } = request;
  const moved = await findMovedFile(request);
  const conflict = failure instanceof ConflictError ? failure.conflicts[0] : undefined;
  // After a rename, removal or conflict the headings may have changed, so the form switches to the whole page.
  const isMerged = Boolean(moved ?? conflict);
  const section = fields.get("section");
  const text =
    section && isMerged
      ? await expandSection(request, moved?.original.path ?? readTarget(request).path, typed)
      : typed;
  if (moved?.file) {
    const target = resolveTarget(site, moved.file.name);
    const draft = await mergeRenamedDraft(request, target.path, moved.original, text);
    return { target, draft, conflict: hasConflictMarkers(draft.text) ? "marked" : "renamed" };
  }
  const target = readTarget(request);
  return {
    target,
    section: isMerged ? undefined : section,
    draft: await restoreDraft(request, target.path, text),
    conflict: conflict && (conflict.text === undefined ? conflict.reason : "marked"),
  };
}

async function open(request: WebRequest): Promise<EditorState> {
  const target = await chooseInitialTarget(request);
  const storedDraft = await request.wiki.hooks.first("opendraft", { request, name: target.name });
  if (storedDraft) return { target, draft: storedDraft, storedDraft };
  const current = await loadDraft(request, target.path);
  const section = await findSection(request, target.path, current.text);
  if (section)
    return { target, draft: { ...current, text: section.text }, section: request.fields.get("section") };
  return { target, draft: { ...current, text: current.text || (target.template ?? "") } };
}

/** Shows the editor, with the typed text if the request has one, and otherwise with the page's current text. */
export async function showEditor(request: WebRequest, additions: EditorExtras = {}): Promise<ViewReply> {
  const { site, wiki, fields, failure } = request;
  const typed = additions.text ?? fields.get("editcontent");
  const { target, draft, conflict, storedDraft, section } = await (typed === undefined
    ? open(request)
    : reopen(request, typed));
  const isReturned = fields.has("editcontent");
  // If text was sent, show the form even after a refusal, so that the author does not lose the text.
  await wiki.checkEdit(request.actor, target.path).catch((error: unknown) => {
    if (!isReturned || !failure || error instanceof SignInNeeded) throw error;
  });
  const form = await buildEditForm(request, target);
  if (section) form.hidden.set("section", section);
  const help = site.file("ikiwiki/formatting");
  return {
    title: section ? site.t("Editing a section of {title}", { title: nameToTitle(target.name) }) : form.title,
    about: target.name,
    view: "edit",
    notice: additions.notice ?? storedDraft?.notice,
    scripts: ["editor"],
    stylesheets: STYLESHEETS.concat(additions.stylesheet ?? []),
    variables: {
      ...(target.isNew && (await buildNewPageChoices(request, target))),
      action: target.isNew ? "create" : "edit",
      sid: request.sid,
      page: target.name,
      from: fields.get("from"),
      type: target.format,
      editcontent: draft.text,
      rcsinfo: draft.base,
      editmessage: fields.get("editmessage") ?? storedDraft?.message,
      is_returned: isReturned,
      conflict,
      other_writers: failure ? undefined : describeOtherWriters(request, target),
      page_preview: additions.preview,
      page_changes: additions.changes,
      sections: form.sectionVariables(),
      tabs: listEditTabs(request, target.name),
      editor_options: describeSite(site),
      helpurl: help && wiki.pageUrl(help.name),
      mermaidurl: site.isEnabled("mermaid") ? wiki.actionUrl({ do: "script", name: "mermaid" }) : undefined,
    },
  };
}
