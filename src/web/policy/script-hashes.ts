import { createHash } from "node:crypto";
import type { Log, Site } from "../../plugin/index.ts";
import { SERVER } from "../../plugin/web/settings.ts";
import { findScripts, mayHaveScript } from "./find-scripts.ts";
import { findBlockedScripts, listTrustedFiles, readScripts } from "./trusted-scripts.ts";

/** Proxies refuse a reply with long headers; nginx allows 4 KiB by default. */
const MAX_HASHES = 50;

interface KnownFile {
  readonly version: string;
  readonly code: readonly string[];
}

/**
 * Allows a document's inline script by hash, if exactly that code is in a file that only trusted people can
 * write. So code does not run if a variable, a directive or a bug in the sanitiser has changed it.
 */
export class ScriptHashes {
  readonly #log: Log;
  #files: ReadonlyMap<string, KnownFile> = new Map();
  #trusted: Promise<ReadonlySet<string>> | undefined;

  constructor(log: Log) {
    this.#log = log;
  }

  /** Call this when the site changes. The trusted files are listed again for the next document that has a script. */
  readonly invalidate = (): void => {
    this.#trusted = undefined;
  };

  /** Returns the sources to add to `script-src` for a document of the given content type. */
  async listSources(site: Site, document: string, type: string): Promise<string[]> {
    if (site.setting(SERVER.content_security_policy) || !mayHaveScript(document)) return [];
    this.#trusted ??= this.#readTrustedCode(site).catch((error: unknown) => {
      this.#log.error("script.unread", error);
      this.invalidate();
      return new Set();
    });
    const trusted = await this.#trusted;
    if (trusted.size === 0) return [];
    const allowed = findScripts(document, type.includes("xml")).filter(
      ({ kind, text }) => kind !== "file" && trusted.has(text),
    );
    const hashes = [...new Set(allowed.map(({ text }) => text))].map(
      (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`,
    );
    if (hashes.length > MAX_HASHES)
      this.#log.warn("script.too_many", { count: hashes.length, limit: MAX_HASHES });
    const hasAttribute = allowed.some(({ kind }) => kind === "attribute");
    return [...(hasAttribute ? ["'unsafe-hashes'"] : []), ...hashes.slice(0, MAX_HASHES)];
  }

  /** Reads the trusted files that changed, and logs any of their scripts that the policy blocks. */
  async #readTrustedCode(site: Site): Promise<ReadonlySet<string>> {
    const files = new Map<string, KnownFile>();
    for (const file of listTrustedFiles(site)) {
      let known = this.#files.get(file.path);
      if (known?.version !== file.version) {
        const scripts = await readScripts(file);
        for (const { line, message } of findBlockedScripts(site, file, scripts)) {
          this.#log.warn("script.blocked", { file: file.path, line, message });
        }
        const inline = scripts.filter(({ kind, hasVariable }) => kind !== "file" && !hasVariable);
        known = { version: file.version, code: inline.map(({ text }) => text) };
      }
      files.set(file.path, known);
    }
    this.#files = files;
    return new Set([...files.values()].flatMap(({ code }) => code));
  }
}
