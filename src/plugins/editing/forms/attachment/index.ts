import {
  type Action,
  definePlugin,
  type FormCall,
  type Html,
  nameToTitle,
  type PageName,
  pageName,
  type Reply,
  type Site,
  type SourcePath,
  type WebRequest,
} from "hookwiki";
import { baseName, getExtension, newSecret } from "hookwiki/util";
import { findRenamedFile, listEditTabs, listStoredChildren, requireFile, STYLESHEET } from "../common.ts";
import { showEditor } from "../editpage/form.ts";
import { readTarget } from "../editpage/target.ts";
import {
  addToBatch,
  BATCH_FIELD,
  buildUploadUrl,
  listWaitingUploads,
  readBatch,
  removeFromBatch,
  sendUpload,
} from "./batch.ts";
import { ALLOW_DOCUMENTS, ALLOWED_ATTACHMENTS, canAttach, describeRule } from "./rule.ts";
import { buildLinkText, buildUploadChange, KEEP_GPS_DATA, prepareUploads } from "./upload.ts";

const UPLOAD_BUTTON = "Upload Attachment";
/** A larger picture is not worth fetching for a thumbnail. */
const THUMBNAIL_BYTES = 1024 * 1024;

function formatSize(site: Site, bytes: number): string {
  const kilobytes = Math.ceil(bytes / 1024);
  const inUnit = (amount: number, unit: string) =>
    amount.toLocaleString(site.language, { style: "unit", unit, maximumFractionDigits: 1 });
  return kilobytes < 1024 ? inUnit(kilobytes, "kilobyte") : inUnit(kilobytes / 1024, "megabyte");
}

async function renderAttachmentList(request: WebRequest, page: PageName): Promise<Html> {
  const { site, wiki } = request;
  const actionOn = (action: string, name: PageName) =>
    site.isEnabled(action) ? wiki.actionUrl({ do: action, page: name }) : undefined;
  const describeFile = async (name: string, path: SourcePath, size: number) => ({
    name: baseName(name),
    extension: getExtension(name).slice(0, 4),
    has_thumbnail: /\.(png|jpe?g|gif|webp|avif)$/i.test(name) && size <= THUMBNAIL_BYTES,
    size: formatSize(site, size),
    link: await buildLinkText(request, page, path),
  });
  const files = listStoredChildren(site, page, "attachment").map(async ({ name, path }) => ({
    url: wiki.pageUrl(name),
    mtime: site.displayTime(site.modified(name)),
    renameurl: actionOn("rename", name),
    removeurl: actionOn("remove", name),
    ...(await describeFile(name, path, site.size(name))),
  }));
  const waiting = listWaitingUploads(request, page).map(async (upload) => ({
    url: buildUploadUrl(request, upload),
    mtime: site.t("Not saved yet"),
    upload: upload.id,
    ...(await describeFile(upload.path, upload.path, upload.size)),
  }));
  return wiki.dynamicPage().view("attachment-list", { files: await Promise.all([...waiting, ...files]) });
}

async function renderFileChooser(request: WebRequest, page: PageName): Promise<Html> {
  const { site, wiki, actor } = request;
  const rule = actor.isAdmin ? undefined : describeRule(site);
  const list = await renderAttachmentList(request, page);
  return wiki.dynamicPage().view("attachment-chooser", { rule, list });
}

/** Returns the page to attach files to. Throws if the visitor may not edit that page. */
async function authorizeUpload(request: WebRequest): Promise<PageName> {
  const { name, path } = (await findRenamedFile(request)) ?? readTarget(request);
  await request.wiki.checkEdit(request.actor, path);
  return name;
}

/** Adds the request's files to the form's batch, or commits them if the form has none. */
async function acceptUploads(request: WebRequest, page: PageName): Promise<SourcePath[]> {
  const batch = readBatch(request);
  if (batch !== undefined) return addToBatch(request, page, batch);
  const files = await prepareUploads(request, page);
  await request.wiki.save(buildUploadChange(request, files));
  return [...files.keys()];
}

/** `do=attachments&page=P` lists a page's attachments and accepts uploads. Its JSON has their links and the list. */
const attachments: Action = {
  access: "reader",
  uploads: true,
  async get(request) {
    const { name, path } = await requireFile(request);
    await request.wiki.checkEdit(request.actor, path);
    return {
      title: request.site.t("Attachments of {title}", { title: nameToTitle(name) }),
      about: name,
      view: "attachments",
      stylesheets: [STYLESHEET],
      variables: {
        sid: request.sid,
        page: name,
        rcsinfo: request.wiki.revision,
        tabs: listEditTabs(request, name),
        chooser: await renderFileChooser(request, name),
      },
    };
  },
  async post(request) {
    const page = await authorizeUpload(request);
    // When the editor restores a draft, it sends no files and asks only for the list of the batch's uploads.
    const isListing = request.uploads.length === 0 && readBatch(request) !== undefined;
    const paths = isListing ? [] : await acceptUploads(request, page);
    if (request.header("accept") !== "application/json") {
      return { redirect: request.wiki.actionUrl({ do: "attachments", page }) };
    }
    const links = await Promise.all(paths.map((stored) => buildLinkText(request, page, stored)));
    return { json: { links, list: (await renderAttachmentList(request, page)).markup } };
  },
};

/** Without JavaScript the cursor position is unknown, so the links go at the end of the text. */
async function uploadFromEditor(request: WebRequest): Promise<Reply> {
  const page = await authorizeUpload(request);
  const paths = await acceptUploads(request, page);
  const { site } = request;
  const typed = request.fields.get("editcontent") ?? "";
  const allLinks = await Promise.all(paths.map((path) => buildLinkText(request, page, path)));
  const links = allLinks.filter((link) => !typed.includes(link));
  return showEditor(request, {
    text: links.length > 0 ? `${[typed.trimEnd(), ...links].filter(Boolean).join("\n\n")}\n` : typed,
    notice: site.tn(
      "The file is attached, and its link is in the text. The text is not saved yet.",
      "The files are attached, and their links are in the text. The text is not saved yet.",
      paths.length,
    ),
  });
}

async function addToEditor({ form, request }: FormCall): Promise<void> {
  const { site } = request;
  form.sections.push({
    id: "attachments",
    title: site.t("Attachments"),
    content: await renderFileChooser(request, pageName(form.hidden.get("page") ?? "")),
    fields: [{ name: BATCH_FIELD, type: "hidden", value: readBatch(request) ?? newSecret() }],
    buttons: [{ value: UPLOAD_BUTTON, label: site.t("Attach"), press: uploadFromEditor }],
  });
}

export const attachment = definePlugin({
  id: "attachment",
  description: "Attaching files to pages, in the browser or by an untrusted push.",
  enabled: "recommended",
  requires: ["filecheck", "editpage"],
  settings: [ALLOWED_ATTACHMENTS, ALLOW_DOCUMENTS, KEEP_GPS_DATA],
  actions: { attachments, upload: { access: "reader", get: sendUpload } },
  hooks: {
    canattach: canAttach,
    formbuilder_setup: (call) => (call.form.name === "edit" ? addToEditor(call) : undefined),
    async formbuilder({ form, request }) {
      if (form.name !== "edit") return undefined;
      const unwanted = request.fields.get("remove_upload");
      if (unwanted) removeFromBatch(request, unwanted);
      // Someone who chooses a file and then saves or previews expects it to be attached.
      if (request.uploads.length > 0 && request.fields.get("_submit") !== UPLOAD_BUTTON)
        await acceptUploads(request, await authorizeUpload(request));
      return undefined;
    },
  },
});
