import { normalizeText } from "../base/decode.ts";
import { WikiError } from "../base/errors.ts";
import { LARGE_PAGE } from "../base/limits.ts";
import { Queue } from "../base/queue.ts";
import { Html } from "../markup/html.ts";
import {
  attachmentOutputPath,
  FRONT_PAGE,
  newPagePath,
  outputUrl,
  type PageName,
  type SourcePath,
} from "../names/index.ts";
import type { Page } from "../plugin/page.ts";
import type { WikiFile } from "../plugin/site.ts";
import type { PreviewFile } from "../plugin/web/services.ts";
import { CORE } from "../setup/core.ts";
import type { Locator } from "./addresses.ts";
import type { Build } from "./build.ts";
import { createEntry } from "./catalog/entry.ts";
import { PreviewView } from "./catalog/partial-views.ts";
import type { CatalogView } from "./catalog/view.ts";
import { createScratchStore } from "./plugin-state.ts";
import { BodyCache } from "./render/body-cache.ts";
import { PageContext, renderBody } from "./render/page-context.ts";
import { MovableMarkup } from "./render/rebase.ts";
import { RenderState } from "./render/render-state.ts";
import { resolveLinks } from "./scan/linker.ts";
import { scanSource } from "./scan/scan.ts";
import { SiteReader, UNRECORDED } from "./site-reader.ts";
import { createGeneratedFile, createSource } from "./sources/source.ts";

export interface PreviewSource {
  readonly path: SourcePath;
  readonly content: string;
  readonly files?: readonly PreviewFile[];
}

/** Large previews run one at a time. That limits their memory, and leaves a worker free for saves. */
const largePreviews = new Queue();

function createEndpointState(
  build: Build,
  catalog: CatalogView,
  file: WikiFile,
  locate: Locator = build.config.addresses.fromEndpoint,
): RenderState {
  const context = {
    data: build.createSiteData(catalog, createScratchStore(build.config.state)),
    bodies: new BodyCache(),
    isPreview: true,
  };
  return new RenderState(context, file, { locate });
}

/** Creates the `Page` for a response of the endpoint. The page need not exist, and nothing that it does is kept. */
export function createDynamicPage(build: Build, name: PageName = FRONT_PAGE): Page {
  const { settings, layout } = build.config;
  const format = settings.get(CORE.default_pageext);
  const existing = build.catalog.find(name)?.source.file;
  const file: WikiFile = existing ?? {
    name,
    path: newPagePath(name, format, layout),
    kind: "page",
    format,
    origin: "wiki",
  };
  return PageContext.create(createEndpointState(build, build.catalog, file));
}

/** Returns the body that the page would have if this source were saved. */
export function renderPreview(build: Build, source: PreviewSource): Promise<Html> {
  const render = (): Promise<Html> => scanAndRender(build, source);
  return source.content.length > LARGE_PAGE ? largePreviews.add(render) : render();
}

/** Returns a page's body as it is published. It is rendered only if the build no longer has it. */
export async function readPublishedBody(build: Build, name: PageName): Promise<Html> {
  const source = build.catalog.find(name)?.source;
  if (source?.file.kind !== "page") throw new WikiError("There is no page “{name}”.", { name }, "missing");
  const { file, size } = source;
  const render = () => renderBody(createEndpointState(build, build.catalog, file), file);
  const body =
    build.findBody(file.name) ?? (await (size > LARGE_PAGE ? largePreviews.add(render) : render()));
  const movable = await MovableMarkup.split(body.content, body.url);
  return new Html(movable.moveTo(build.config.addresses.fromEndpoint));
}

/** Returns the catalog with the unsaved attachments added, and a locator that knows their URLs. */
function addFiles({ catalog, config }: Build, files: readonly PreviewFile[]) {
  let view: CatalogView = catalog;
  const urls = new Map<string, string>();
  const time = Date.now();
  for (const { path, id, size, url, read } of files) {
    const file = config.classifier.classify(path);
    if (file?.kind !== "attachment") continue;
    const source = { file, id, size, read, created: time, modified: time, editor: "" };
    view = new PreviewView(view, createEntry(source));
    urls.set(outputUrl(attachmentOutputPath(file.name), config.layout), url);
  }
  const locate: Locator = (fromRoot) => urls.get(fromRoot) ?? config.addresses.fromEndpoint(fromRoot);
  return { catalog: view, locate };
}

async function scanAndRender(build: Build, { path, content, files = [] }: PreviewSource): Promise<Html> {
  const file = build.config.classifier.classify(path);
  if (file?.format === undefined)
    throw new WikiError("{path} is not a page, so it has no preview.", { path });
  const layerFile = createGeneratedFile({ path, content: normalizeText(content), time: Date.now() });
  const created = build.catalog.get(file.name)?.source.created ?? layerFile.created;
  // The origin "automatic" makes the sanitiser always run, because the previewing user may not be allowed to save code.
  const unscanned = createEntry(createSource({ ...layerFile, created }, { ...file, origin: "automatic" }));

  const { catalog, locate } = addFiles(build, files);
  const data = build.createSiteData(
    new PreviewView(catalog, unscanned),
    createScratchStore(build.config.state),
  );
  const scanned = { ...unscanned, scanResult: (await scanSource(data, unscanned.source)).scanResult };
  const entry = { ...scanned, links: resolveLinks(new SiteReader(data, UNRECORDED), scanned) };
  const rendering = createEndpointState(build, new PreviewView(catalog, entry), entry.source.file, locate);
  const body = await renderBody(rendering, entry.source.file);
  const movable = await MovableMarkup.split(body.content, body.url);
  return new Html(movable.moveTo(rendering.locate));
}
