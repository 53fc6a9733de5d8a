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
import { buildUploadChange, chooseUploadPath, findAttachment, prepareUploads } from "./upload.ts";

/** The edit form's field that names its batch. The uploads of a request without it are committed at once. */
export const BATCH_FIELD = "upload_batch";

const RASTER_TYPE = /^image\/(png|jpeg|gif|webp|avif)$/;

export function readBatch({ fields, site }: WebRequest): string | undefined {
  const batch = fields.get(BATCH_FIELD);
  return batch && /^[\w-]{16,100}$/.test(batch) && site.isEnabled("attachment") ? batch : undefined;
}

const openStore = ({ wiki, actor }: WebRequest) => new BatchStore(wiki, actor);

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
  const { site, wiki, fields } = request;
  const store = openStore(request);
  const files = await prepareUploads(request, page, (path, content) =>
    store.isReserved(path, digest(content)),
  );
  await wiki.check(buildUploadChange(request, files));
  for (const [path, content] of files) {
    const isBelowPage = foldName(getParentFolder(site.classify(path)?.name ?? path)) === foldName(page);
    const details = {
      path,
      // The link for a page that is not saved yet has the whole path, so that file must not move.
      page: isBelowPage && site.file(page) ? page : null,
      replaces: getContentId(site, path),
      needsLink: Number(fields.has("keep")),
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

/** A visitor's file has no account to belong to, so its URL works only in the session that it was made for. */
const buildSessionKey = ({ sid }: WebRequest, id: string): string => hashSecret(`${sid} ${id}`);

export function buildUploadUrl(request: WebRequest, { id, user }: WaitingUpload): string {
  const key = user === null && { key: buildSessionKey(request, id) };
  return request.wiki.actionUrl({ do: "upload", id, ...key });
}

/** Shows a picture to its author, and gives any other file as a download. */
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

/** Someone who deletes a pasted picture from the text does not expect it to be published. */
function isWanted({ path, needsLink }: WaitingUpload, foldedText: string): boolean {
  const name = baseName(path);
  return (
    !needsLink || [name, linkToName(name), encodeURI(name)].some((one) => foldedText.includes(foldName(one)))
  );
}

const createTakenError = (path: SourcePath) =>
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
    // The files stay, so that a second press of Save makes the same proposal and their names remain reserved.
    if (error instanceof ChangeProposed)
      for (const upload of wanted) openStore(request).markProposed(upload, error.proposal.id);
    // The editor takes any `ConflictError` to be about its text.
    const conflicts = error instanceof ConflictError ? error.conflicts : [];
    const taken = wanted.find(({ path }) => conflicts.some((conflict) => conflict.path === path));
    throw taken ? createTakenError(taken.path) : error;
  }
  for (const upload of waiting) openStore(request).delete(upload);
}
