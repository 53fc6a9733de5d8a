import { CORE, type Settings } from "../plugin/index.ts";
import { SERVER } from "../plugin/web/settings.ts";

/**
 * Script runs only from the wiki's own files. Pages may still show images, media, fonts and frames from
 * elsewhere, and keep the styles that the sanitiser lets through.
 */
export const CONTENT_SECURITY_POLICY = [
  "default-src 'self'",
  "script-src 'self'",
  "style-src * 'unsafe-inline'",
  "img-src * data: blob:",
  "media-src *",
  "font-src * data:",
  "frame-src *",
  "object-src 'none'",
  "base-uri 'self'",
  "frame-ancestors 'self'",
].join("; ");

/** The policy for a reply whose content is not trusted. */
export const SANDBOX_POLICY = "default-src 'none'; style-src 'unsafe-inline'; sandbox";

export const NO_SNIFFING = { "x-content-type-options": "nosniff" } as const;

/** A browser may cache the reply, so that going back restores what was typed. A shared cache may not. */
export const PRIVATE_CACHING = "private, no-cache";

/** `hashes` are the sources that allow the document's inline script. */
export function getPagePolicy(settings: Settings, hashes: readonly string[] = []): string {
  const own = settings.get(SERVER.content_security_policy);
  if (own) return own;
  const hosts = ["'self'", ...settings.get(SERVER.script_hosts)];
  const policy = CONTENT_SECURITY_POLICY.replace(
    "script-src 'self'",
    ["script-src", ...hosts, ...hashes].join(" "),
  );
  return hosts.length > 1 ? `${policy}; connect-src ${hosts.join(" ")}` : policy;
}

/** Office documents and CSV files, which a browser must save instead of showing. */
const DOWNLOAD_TYPE = /^(text\/csv|application\/vnd\.(openxmlformats-officedocument|oasis\.opendocument))\b/;

/** Returns the headers for a published file of the given content type. */
export function buildFileHeaders(
  settings: Settings,
  type: string,
  hashes?: readonly string[],
): Record<string, string> {
  // Only a document can run script, and under `object-src 'none'` some browsers will not show a PDF.
  const isDocument = /html|xml/.test(type);
  return {
    ...NO_SNIFFING,
    "content-type": type,
    "cache-control": settings.get(CORE.private) ? PRIVATE_CACHING : "no-cache",
    ...(DOWNLOAD_TYPE.test(type) && { "content-disposition": "attachment" }),
    ...(isDocument && { "content-security-policy": getPagePolicy(settings, hashes) }),
  };
}
