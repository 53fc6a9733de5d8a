import { defineSetting, type GateCall, message, type Site, type Verdict } from "hookwiki";
import { baseName } from "hookwiki/util";
import { isOfficeDocument } from "./documents.ts";

const DEFAULT_MEGABYTES = 10;
const DEFAULT_EXTENSIONS = ["png", "jpg", "jpeg", "gif", "webp", "avif", "pdf"];
const DEFAULT_TYPES = ["png", "apng", "jpeg", "gif", "webp", "avif"].map((type) => `image/${type}`);

// The rule tests both the extension, which decides how the file is served, and the type of the actual content.
const DEFAULT_RULE = [
  `maxsize(${DEFAULT_MEGABYTES}mb)`,
  `(${DEFAULT_EXTENSIONS.map((extension) => `*.${extension}`).join(" or ")})`,
  `(${[...DEFAULT_TYPES, "application/pdf"].map((type) => `mimetype(${type})`).join(" or ")})`,
].join(" and ");

export const ALLOWED_ATTACHMENTS = defineSetting("allowed_attachments", {
  type: "pagespec",
  default: "",
  description: `What anyone but an administrator may upload or push. If empty: PNG, JPEG, GIF, WebP, AVIF and PDF files of up to ${DEFAULT_MEGABYTES} MB.`,
  example: "maxsize(2mb) and (mimetype(image/*) or *.csv) and !ispage()",
  safe: true,
});

export const ALLOW_DOCUMENTS = defineSetting("attachment_documents", {
  type: "boolean",
  default: false,
  description:
    "If allowed_attachments is empty, also takes Word, Excel, PowerPoint, OpenDocument and CSV files without macros.",
  safe: true,
});

/** The types that a browser runs script in. */
const DOCUMENT_TYPE = /^text\/html$|[/+]xml$/;

/** Describes which files the wiki accepts. The sentence is shown beside the file chooser. */
export function describeRule(site: Site): string {
  const rule = site.setting(ALLOWED_ATTACHMENTS);
  if (rule) return site.t("This wiki takes files that match “{rule}”.", { rule });
  const size = DEFAULT_MEGABYTES;
  return site.setting(ALLOW_DOCUMENTS)
    ? site.t(
        "This wiki takes pictures, PDF and CSV files, and office documents without macros, of up to {size} MB.",
        { size },
      )
    : site.t("This wiki takes PNG, JPEG, GIF, WebP, AVIF and PDF files of up to {size} MB.", { size });
}

export async function canAttach(call: GateCall): Promise<Verdict> {
  const { default: mime } = await import("mime");
  const { site, file, attempt } = call;
  const rule = site.setting(ALLOWED_ATTACHMENTS);
  const { mimeType: type = "", size: bytes = 0 } = attempt.file ?? {};
  const values = { name: baseName(file.path), type, bytes, rule, size: DEFAULT_MEGABYTES };
  if (file.kind === "attachment" && DOCUMENT_TYPE.test(mime.getType(file.path) ?? "")) {
    return message(
      "{name} can put script or styles before readers, so only an administrator may change it.",
      values,
    );
  }
  if (site.matches(rule || DEFAULT_RULE, file.name, { attempt })) return "allow";
  if (rule)
    return message("{name} ({type}, {bytes} bytes) is not allowed: allowed_attachments is “{rule}”.", values);
  if (!site.setting(ALLOW_DOCUMENTS)) {
    return message(
      "{name} ({type}, {bytes} bytes) is not allowed: this wiki takes PNG, JPEG, GIF, WebP, AVIF and PDF files of up to {size} MB.",
      values,
    );
  }
  if (values.bytes <= DEFAULT_MEGABYTES * 1024 ** 2 && (await isOfficeDocument(call))) return "allow";
  return message(
    "{name} ({type}, {bytes} bytes) is not allowed: this wiki takes PNG, JPEG, GIF, WebP, AVIF, PDF, CSV, DOCX, XLSX, PPTX and OpenDocument files of up to {size} MB, without macros.",
    values,
  );
}
