import { type Upload, type WebRequest, WikiError } from "hookwiki";
import { addPageDir } from "hookwiki/util";

const MAX_MEGABYTES = 1;
const RASTER_EXTENSIONS = ["png", "jpg", "gif", "webp", "avif"];

/** Detects the type from the content, not the name. An SVG is not sanitised, as administrators may commit any SVG. */
async function findExtension(content: Buffer): Promise<string> {
  const { fileTypeFromBuffer } = await import("file-type");
  const extension = (await fileTypeFromBuffer(content))?.ext;
  if (extension && RASTER_EXTENSIONS.includes(extension)) return extension;
  const text = content.toString().trimStart();
  if (text.startsWith("<") && /<svg\s/.test(text) && !/<html\b/i.test(text)) return "svg";
  throw new WikiError("The logo must be a PNG, JPEG, GIF, WebP, AVIF or SVG picture.");
}

/** Commits the picture, and returns its name in the wiki. */
export async function saveLogo({ wiki, site, actor }: WebRequest, { content }: Upload): Promise<string> {
  if (content.length > MAX_MEGABYTES * 1024 * 1024) {
    throw new WikiError("The logo may have at most {limit} MiB.", { limit: MAX_MEGABYTES }, "limit");
  }
  const name = `wiki-logo.${await findExtension(content)}`;
  await wiki.save({
    actor,
    base: undefined,
    message: site.t("Change the logo"),
    edits: [{ kind: "write", path: addPageDir(site, name), content }],
  });
  return name;
}
