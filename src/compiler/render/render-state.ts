import { getErrorMessage, WikiError } from "../../base/errors.ts";
import type { Variables } from "../../markup/variables.ts";
import {
  FRONT_PAGE,
  getParentFolder,
  type OutputPath,
  outputUrl,
  type PageName,
  relativeUrl,
  tryPageName,
} from "../../names/index.ts";
import type { WikiFile } from "../../plugin/site.ts";
import { CORE } from "../../setup/core.ts";
import type { Locator } from "../addresses.ts";
import { Budget, PAGE_LIMITS, SIDEBAR_LIMITS } from "../budget.ts";
import type { Diagnostic } from "../diagnostics.ts";
import { createRecorder, RETRY, type Read, type Recorder } from "../reads.ts";
import { type SiteData, SiteReader } from "../site-reader.ts";
import type { BodyCache, DependsOn, DisplayOptions, RenderEffects } from "./body-cache.ts";
import { Placeholders } from "./placeholders.ts";

/** In ikiwiki every link within the wiki starts with `./` or `../`, and stylesheets select links by that. */
function buildDottedUrl(from: string, to: string): string {
  const url = relativeUrl(from, to);
  return /^\.\.?\//.test(url) ? url : `./${url}`;
}

type Outputs = Map<OutputPath, string | Buffer>;

export interface RenderContext {
  readonly data: SiteData;
  readonly bodies: BodyCache;
  readonly isPreview: boolean;
}

export interface RenderStateOptions extends DisplayOptions {
  /** The state of the document or body that contains this body. */
  readonly parent?: RenderState;
  /** Builds the URLs, for a document that is not served at its page's address. */
  readonly locate?: Locator;
}

/** The state of rendering one thing: a page's body, or the document around it. */
export class RenderState implements RenderEffects {
  readonly reads = new Set<Read>();
  readonly outputs: Outputs = new Map();
  readonly borrowedOutputs: Outputs = new Map();
  readonly scripts = new Set<OutputPath>();
  readonly stylesheets = new Set<OutputPath>();
  readonly linkedPages = new Set<PageName>();
  readonly variables: Variables = {};
  readonly diagnostics: Diagnostic[] = [];
  readonly placeholders: Placeholders;
  readonly budget: Budget;
  readonly record: Recorder;
  readonly site: SiteReader;
  /** Like `site`, but its reads are always charged to the budget. */
  readonly siteForDirectives: SiteReader;
  /** The page's URL, relative to the site's root. */
  readonly url: string;
  readonly locate: Locator;
  readonly parent: RenderState | undefined;
  readonly isIncluded: boolean;
  readonly isSidebar: boolean;

  dependsOn: DependsOn = "nothing";

  constructor(
    readonly context: RenderContext,
    readonly file: WikiFile,
    { parent, locate, isIncluded = false, isSidebar = false }: RenderStateOptions = {},
  ) {
    const { layout, functions, settings } = context.data.config;
    this.budget = new Budget(isSidebar ? SIDEBAR_LIMITS : PAGE_LIMITS);
    this.placeholders = new Placeholders(this.budget.limits.size);
    // Outside a body, only directives' reads are charged. Only directives, as in a licence, let an author cause many.
    this.record = parent ? this.budget.createRecorder(this.reads) : createRecorder(this.reads);
    this.site = new SiteReader(context.data, this.record);
    this.siteForDirectives = parent
      ? this.site
      : new SiteReader(context.data, this.budget.createRecorder(this.reads));
    // An internal page is shown by its parent page, so its URLs are relative to that page.
    const urlOwner =
      file.kind === "internal" ? (tryPageName(getParentFolder(file.name)) ?? FRONT_PAGE) : file.name;
    this.url = outputUrl(functions.pagePath(this.site, urlOwner), layout);
    const buildUrl = settings.get(CORE.from_ikiwiki) ? buildDottedUrl : relativeUrl;
    this.locate = locate ?? ((fromRoot) => buildUrl(this.url, fromRoot));
    this.parent = parent;
    this.isIncluded = isIncluded;
    this.isSidebar = isSidebar;
  }

  /** Returns the page whose document is being rendered. */
  destination(): PageName {
    this.dependsOn = "destination";
    return this.parent?.destination() ?? this.file.name;
  }

  /** Returns whether the page is already being included, so that including it again would loop. */
  isWithin(name: PageName): boolean {
    for (let rendering: RenderState | undefined = this; rendering; rendering = rendering.parent) {
      if (rendering.isIncluded && rendering.file.name === name) return true;
    }
    return false;
  }

  /** Adds the effects of a body or fragment. Its own outputs go to `outputs`. */
  addEffects(effects: RenderEffects, outputs: Outputs): void {
    for (const read of effects.reads) this.reads.add(read);
    for (const [path, content] of effects.outputs) outputs.set(path, content);
    for (const [path, content] of effects.borrowedOutputs) this.borrowedOutputs.set(path, content);
    for (const path of effects.scripts) this.scripts.add(path);
    for (const path of effects.stylesheets) this.stylesheets.add(path);
    for (const name of effects.linkedPages) this.linkedPages.add(name);
  }

  report(kind: Diagnostic["kind"], line: number, message: string): void {
    this.diagnostics.push({ file: this.file.path, line, kind, message });
  }

  /** Reports an error and returns its message. If the page did not cause the error, the next update renders it again. */
  fail(error: unknown, line = 1, context = ""): string {
    if (!(error instanceof WikiError) || error.kind === "unavailable") this.reads.add(RETRY);
    this.report("error", line, context + getErrorMessage(error));
    return error instanceof WikiError ? this.site.t(error.text, error.values) : getErrorMessage(error);
  }
}
