// Files that are uploaded in the editor wait in a batch, and are committed with the page's text.

import {
  ChangeProposed,
  ConflictError,
  type Edit,
  type EditChange,
  linkToName,
  type PageName,
  type PreviewFile,
  type Reply,
  type Site,
  type SourcePath,
  type WebRequest,
  WikiError,
} from "hookwiki";
import { baseName, digest, foldName, getParentFolder, hashSecret, isSameSecret } from "hookwiki/util";
import { BatchStore, type WaitingUpload } from "./batch-store.ts";
import {
  buildUploadChange,
  chooseUploadPath,
  findAttachment,
  isInsertedInText,
  prepareUploads,
} from "./upload.ts";

/** The edit form's field that has the id of its batch. If a request lacks it, its uploads are committed at once. */
export const BATCH_FIELD = "upload_batch";

const RASTER_TYPE = /^image\/(png|jpeg|gif|webp|avif)$/;

export function readBatch({ fields, site }: WebRequest): string | undefined {
  const batch = fields.get(BATCH_FIELD);
  return batch && /^[\w-]{16,100}$/.test(batch) && site.isEnabled("attachment") ? batch : undefined;
}

const openStore = ({ wiki, actor }: WebRequest): BatchStore => new BatchStore(wiki, actor);

function getContentId(site: Site, path: SourcePath): string | null {
  const file = findAttachment(site, path);
  return file ? site.contentId(file.name) : null;
}

/** If the page was renamed since the upload, the file gets a path below the new name. */
function followRename(site: Site, page: PageName, upload: WaitingUpload): WaitingUpload {
  if (upload.page === null || upload.page === page) return upload;
  return { ...upload, path: chooseUploadPath(site, page, baseName(upload.path)) };
}

export function listWaitingUploads(request: WebRequest, page: PageName): WaitingUpload[] {
  const batch = readBatch(request);
  const uploads = batch === undefined ? [] : openStore(request).list(batch);
  return uploads.map((upload) => followRename(request.site, page, upload));
}

/** Checks the request's files as a save would, and adds them to the batch. */
export async function addToBatch(request: WebRequest, page: PageName, batch: string): Promise<SourcePath[]> {
  const { site, wiki } = request;
  const store = openStore(request);
  const files = await prepareUploads(request, page, (path, content) =>
    store.isReserved(path, digest(content)),
  );
  await wiki.check(buildUploadChange(request, files));
  for (const [path, content] of files) {
    const isBelowPage = foldName(getParentFolder(site.classify(path)?.name ?? path)) === foldName(page);
    const details = {
      path,
      // A file follows a rename of its page, unless the page is new: a new page links to the file by its whole path.
      page: isBelowPage && site.file(page) ? page : null,
      replaces: getContentId(site, path),
      needsLink: Number(isInsertedInText(request)),
    };
    await store.add(batch, details, content);
  }
  return [...files.keys()];
}

export function removeFromBatch(request: WebRequest, id: string): void {
  const store = openStore(request);
  const upload = store.find(id);
  if (upload) store.delete(upload);
}

/** A visitor's upload has no account, so its URL includes a key that works only in the visitor's session. */
const buildSessionKey = ({ sid }: WebRequest, id: string): string => hashSecret(`${sid} ${id}`);

export function buildUploadUrl(request: WebRequest, { id, user }: WaitingUpload): string {
  const key = user === null && { key: buildSessionKey(request, id) };
  return request.wiki.actionUrl({ do: "upload", id, ...key });
}

/** Sends a waiting upload to its author: a raster image for display, and any other file as a download. */
export async function sendUpload(request: WebRequest): Promise<Reply> {
  const store = openStore(request);
  const upload = store.find(request.required("id"));
  const key = request.fields.get("key") ?? "";
  if (!upload || (upload.user === null && !isSameSecret(key, buildSessionKey(request, upload.id))))
    throw new WikiError("This file is not waiting to be saved, or is not yours.", {}, "missing");
  const { default: mime } = await import("mime");
  const type = mime.getType(upload.path) ?? "application/octet-stream";
  const filename = RASTER_TYPE.test(type) ? undefined : baseName(upload.path);
  return { body: await store.read(upload), type, filename };
}

/** Returns the form's files, and those of the proposal that it revises. */
export function listPreviewFiles(request: WebRequest, page: PageName): PreviewFile[] {
  if (readBatch(request) === undefined) return [];
  const store = openStore(request);
  const proposed = store.listProposed(request.fields.get("topic") ?? "");
  return [...proposed, ...listWaitingUploads(request, page)].map((upload) => ({
    path: upload.path,
    id: upload.digest,
    size: upload.size,
    url: buildUploadUrl(request, upload),
    read: () => store.read(upload),
  }));
}

/** Returns false if the upload's link was deleted from the text. The author then does not expect it to be published. */
function isWanted({ path, needsLink }: WaitingUpload, foldedText: string): boolean {
  const name = baseName(path);
  return (
    !needsLink || [name, linkToName(name), encodeURI(name)].some((one) => foldedText.includes(foldName(one)))
  );
}

const createTakenError = (path: SourcePath): WikiError =>
  new WikiError(
    "Someone else has just attached or changed a file called {name}. Remove yours from the attachments below, attach it again, and save.",
    { name: baseName(path) },
    "conflict",
  );

async function buildEdit(request: WebRequest, upload: WaitingUpload): Promise<Edit> {
  const { site, wiki } = request;
  const { path } = upload;
  const base = wiki.revision;
  const content = await openStore(request).read(upload);
  const occupant = getContentId(site, path) === upload.replaces ? undefined : findAttachment(site, path);
  if (occupant && !content.equals(await site.bytes(occupant.name))) throw createTakenError(path);
  return { kind: "write", path, content, base };
}

/** Saves the change to a page together with the form's files. If that fails, the files keep waiting. */
export async function saveWithUploads(
  request: WebRequest,
  page: PageName,
  change: EditChange,
): Promise<void> {
  const waiting = listWaitingUploads(request, page);
  const texts = change.edits.map((edit) => (edit.kind === "write" ? String(edit.content) : ""));
  const foldedText = waiting.length > 0 ? foldName(texts.join("\n")) : "";
  const wanted = waiting.filter((upload) => isWanted(upload, foldedText));
  const edits = [...change.edits];
  for (const upload of wanted) edits.push(await buildEdit(request, upload));
  try {
    await request.wiki.save({ ...change, edits });
  } catch (error) {
    // A proposal's uploads are not deleted, so their names stay reserved and saving again gives the same proposal.
    if (error instanceof ChangeProposed)
      for (const upload of wanted) openStore(request).markProposed(upload, error.proposal.id);
    // The editor would show any `ConflictError` as a conflict in the text, so an upload's conflict gets another error.
    const conflicts = error instanceof ConflictError ? error.conflicts : [];
    const taken = wanted.find(({ path }) => conflicts.some((conflict) => conflict.path === path));
    throw taken ? createTakenError(taken.path) : error;
  }
  for (const upload of waiting) openStore(request).delete(upload);
}
