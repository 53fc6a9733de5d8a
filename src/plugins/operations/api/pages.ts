import {
  type ApiRequest,
  defineApiRoute,
  newPagePath,
  type PageName,
  pageName,
  type Revision,
  revision,
  type SourcePath,
  WikiError,
  type WikiFile,
} from "hookwiki";
import { addPageDir, baseName, decodeText, LIMITS, paging, pause, schema } from "hookwiki/util";

const { text, list, object } = schema;
const TAG = "tag";
const NAME = text("The name in links and PageSpecs, such as `blog/tea`.");
const SUMMARY = {
  name: NAME,
  title: text("The title."),
  url: text("Where it is published."),
  kind: schema.choice("What it is.", ["page", "attachment"]),
  created: text("When it was created, in ISO 8601."),
  modified: text("When it was last changed, in ISO 8601."),
};

function summarize({ site, wiki }: ApiRequest, { name, kind }: WikiFile) {
  const url = wiki.absoluteUrl(wiki.pageUrl(name));
  const created = new Date(site.created(name)).toISOString();
  const modified = new Date(site.modified(name)).toISOString();
  return { name, title: site.title(name), url, kind, created, modified };
}

/** Avoids `site.select(pagespec)`, which would cache the result of every PageSpec that callers send. */
async function selectFiles({ site }: ApiRequest, pagespec: string): Promise<PageName[]> {
  const names: PageName[] = [];
  for (const name of site.select("*")) {
    if (site.matches(pagespec, name)) names.push(name);
    const paused = pause();
    if (paused) await paused;
  }
  return names;
}

/** Continues after the name in the cursor, so that adding or removing pages causes no gaps or repeats in the list. */
function findStart(names: readonly string[], cursor = "0"): number {
  const [offset, last = ""] = cursor.split(".");
  return names.indexOf(Buffer.from(last, "base64url").toString()) + 1 || paging.toOffset(offset);
}

export const listPages = defineApiRoute<{ select?: string; sort?: string; limit: number; cursor?: string }>({
  id: "listPages",
  method: "GET",
  path: "api/pages",
  summary: "List the pages that match a PageSpec",
  query: object({
    "select?": text(
      "A PageSpec, such as `blog/* and tagged(tea)`. The default, `page(*)`, is every page; `*` adds attachments.",
    ),
    "sort?": text("A sort order, such as `mtime` or `-title`. The default is by name."),
    ...paging.query,
  }),
  replies: { 200: object({ pages: list(object(SUMMARY)), next: paging.next }) },
  async handle(request, { select, sort, limit, cursor }) {
    const { site } = request;
    const selected = await selectFiles(request, select || "page(*)");
    const names = sort ? site.sort(selected, sort) : selected;
    const start = findStart(names, cursor);
    const shown = names.slice(start, start + limit);
    const offset = paging.toCursor(start + limit, names.length);
    const pages = shown.flatMap((name) => site.file(name) ?? []).map((file) => summarize(request, file));
    return {
      json: { pages, next: offset && `${offset}.${Buffer.from(shown.at(-1) ?? "").toString("base64url")}` },
    };
  },
});

function decodeSource(path: SourcePath, bytes: Buffer): string {
  if (bytes.length <= LIMITS.pageSize) return decodeText(bytes).text;
  throw new WikiError(
    "{path} is over the limit of {limit} bytes for a page.",
    { path, limit: LIMITS.pageSize },
    "limit",
  );
}

async function readCurrentPage(request: ApiRequest, name: PageName) {
  const { site, wiki } = request;
  const file = site.file(name);
  if (file?.kind !== "page") throw new WikiError("There is no page “{name}”.", { name }, "missing");
  const { base, content } = await wiki.history.prepEdit(file.path);
  // A stock or automatic page is not in the repository.
  const source = content ? decodeSource(file.path, content) : await site.text(file.name);
  const links = site.links(file.name);
  const tags = links.filter(({ type }) => type === TAG).map((link) => stripTagBase(request, link.text));
  const targets = links.filter(({ type }) => type !== TAG).flatMap(({ target }) => target ?? []);
  return {
    ...summarize(request, file),
    path: file.path,
    source,
    revision: base,
    fields: Object.fromEntries(site.fieldKeys(file.name).map((key) => [key, site.field(file.name, key)])),
    tags: [...new Set(tags)],
    links: [...new Set(targets)],
    backlinks: site.backlinks(file.name),
  };
}

function stripTagBase({ site }: ApiRequest, link: string): string {
  const base = `/${site.publicSetting("tagbase") ?? ""}/`.replace(/\/+/g, "/");
  return link.startsWith(base) ? link.slice(base.length) : link;
}

/** Reads a page at an old revision, under the name that it had then. The page may have been removed since. */
async function readOldPage({ site, wiki }: ApiRequest, name: PageName, wanted: Revision) {
  const { history } = wiki;
  const file = site.file(name);
  const commit = await history.getCommit(wanted);
  const logged = file ? (await history.fileLog(file.path)).map(({ change }) => change.path) : [];
  const possible = site.formats.map(({ id }) => addPageDir(site, newPagePath(name, id, site.layout)));
  for (const path of new Set([...logged, ...possible])) {
    const version = site.classify(path)?.kind === "page" && (await history.fileAt(commit.revision, path));
    if (!version) continue;
    const source = decodeSource(path, await history.read(version));
    return { name: file?.name ?? name, title: site.title(name), path, source, revision: commit.revision };
  }
  throw new WikiError(
    "The page “{name}” is not in revision {revision}.",
    { name, revision: wanted },
    "missing",
  );
}

export const getPage = defineApiRoute<{ name: string; revision?: string; html: boolean }>({
  id: "getPage",
  method: "GET",
  path: "api/pages/{name...}",
  summary: "Read a page. Send its ETag as If-Match when you change it",
  params: object({ name: NAME }),
  query: object({
    "revision?": text("Gives the page as it was then, without its fields, tags, links and backlinks."),
    "html?": { ...schema.flag("Whether to render the page."), default: true },
  }),
  replies: {
    200: object({
      ...Object.fromEntries(
        Object.entries(SUMMARY).map(([key, value]) => [/name|title/.test(key) ? key : `${key}?`, value]),
      ),
      path: text("Its file in the repository."),
      source: text("Its text, as in the editor."),
      "html?": text("Its body as it is published, without the page around it."),
      "fields?": {
        type: "object",
        additionalProperties: list(text("A value.")),
        description: "Its front matter and `meta` values.",
      },
      "tags?": list(text("A tag.")),
      "links?": list(text("A page or attachment that it links to.")),
      "backlinks?": list(text("A page that links to it.")),
      "revision?": text("The wiki's revision that this is from."),
    }),
  },
  async handle(request, input) {
    const name = pageName(input.name.replace(/\/$/, ""));
    const page = await (input.revision
      ? readOldPage(request, name, revision(input.revision))
      : readCurrentPage(request, name));
    const { wiki } = request;
    const render = () =>
      input.revision ? wiki.preview({ path: page.path, content: page.source }) : wiki.readBody(name);
    const html = input.html ? (await render()).markup : undefined;
    return { json: { ...page, html }, headers: page.revision ? { etag: `"${page.revision}"` } : undefined };
  },
});

export const getAttachment = defineApiRoute<{ name: string }>({
  id: "getAttachment",
  method: "GET",
  path: "api/attachments/{name...}",
  summary: "Download an attachment",
  params: object({ name: text("Its name, such as `blog/tea/pot.jpg`.") }),
  replies: { 200: { type: "string", format: "binary" } },
  async handle({ site }, { name }) {
    const file = site.file(name);
    if (file?.kind !== "attachment")
      throw new WikiError("There is no file “{path}”.", { path: name }, "missing");
    const disposition = `attachment; filename*=UTF-8''${Buffer.from(baseName(file.name)).toString("hex").replace(/../g, "%$&")}`;
    return {
      body: await site.bytes(file.name),
      headers: { "content-type": "application/octet-stream", "content-disposition": disposition },
    };
  },
});
