import { readFile } from "node:fs/promises";
import { join, posix } from "node:path";
import { decodeText } from "../../base/decode.ts";
import { WikiError } from "../../base/errors.ts";
import { type IncludableFiles, parseTemplate, readWithIncludes } from "../../markup/template/index.ts";
import { findPathError, getExtension } from "../../names/index.ts";
import type { Site, Template, WikiFile } from "../../plugin/site.ts";
import type { SourceFile } from "../../rcs/rcs.ts";
import { CORE } from "../../setup/core.ts";
import type { SiteConfig } from "../site-config.ts";
import { listFolder } from "../sources/folders.ts";
import { EtaViews } from "./eta-views.ts";

/** Finds and parses templates: the wiki's, the operator's and the built-in views. */
export class Templates {
  readonly views: EtaViews;
  readonly #folder: string;
  readonly #folderFiles: ReadonlyMap<string, SourceFile>;
  readonly #parsed = new Map<string, { readonly version: string; readonly template: Promise<Template> }>();
  /** Only a template in `templatedir` may include files, and only files from that folder. */
  readonly #includable: IncludableFiles = {
    find: (name, from) =>
      [posix.join(from, "..", name), posix.normalize(name)].find((path) => this.#folderFiles.has(path)),
    read: async (path) => decodeText(await readFile(join(this.#folder, path))).text,
  };

  constructor(private readonly config: SiteConfig) {
    this.#folder = config.settings.get(CORE.templatedir);
    this.#folderFiles = this.#folder === "" ? new Map() : listFolder(this.#folder);
    this.views = new EtaViews(config, this.#folder);
  }

  /** Returns a string that changes whenever a template or view outside the wiki changes. */
  fingerprint(): string {
    return (
      [...this.#folderFiles.values()].map(({ path, id }) => `${path} ${id}`).join() + this.views.fingerprint
    );
  }

  async find(site: Site, id: string): Promise<Template | undefined> {
    if (getExtension(id) === "tmpl") return this.findFile(site, id);
    return this.findPage(site, id) ?? this.findFile(site, `${id}.tmpl`);
  }

  /** Finds a `.tmpl` file, which only trusted people can have written. */
  findFile(site: Site, id: string): Promise<Template> | undefined {
    const file = site.file(getTemplateName(id));
    if (file?.kind === "attachment" && getExtension(file.path) === "tmpl")
      return this.#parseWikiFile(site, id, file);
    if (!this.#folderFiles.has(id)) return undefined;
    return this.#parse(id, undefined, "", () => readWithIncludes(this.#includable, id));
  }

  /** Finds a template page, which anyone may have written. */
  findPage(site: Site, id: string): Promise<Template> | undefined {
    const file = site.file(getTemplateName(id));
    return file?.kind === "page" ? this.#parseWikiFile(site, id, file) : undefined;
  }

  #parseWikiFile(site: Site, id: string, file: WikiFile): Promise<Template> {
    return this.#parse(id, file, `${file.path} ${site.contentId(file.name)}`, () => site.text(file.name));
  }

  #parse(
    id: string,
    file: WikiFile | undefined,
    version: string,
    read: () => Promise<string>,
  ): Promise<Template> {
    const cached = this.#parsed.get(id);
    if (cached?.version === version) return cached.template;
    const template = (async (): Promise<Template> => {
      const content = await this.config.hooks.chain("readtemplate", { id, file, content: await read() });
      return { ...parseTemplate(content), file };
    })();
    this.#parsed.set(id, { version, template });
    // A syntax error is cached until the template changes. A failure to read the file may be temporary, so it is not cached.
    template.catch((error: unknown) => error instanceof WikiError || this.#parsed.delete(id));
    return template;
  }
}

function getTemplateName(id: string): string {
  const name = id.startsWith("/") ? id.slice(1) : `templates/${id}`;
  const reason = findPathError(name);
  if (reason) throw new WikiError("“{id}” is not a template's name: {reason}", { id, reason });
  return name;
}
