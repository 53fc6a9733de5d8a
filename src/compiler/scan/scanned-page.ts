import { getErrorMessage, WikiError } from "../../base/errors.ts";
import type { Json } from "../../base/json.ts";
import { LIMITS } from "../../base/limits.ts";
import { getOrCreate } from "../../base/maps.ts";
import { formatInEnglish, type Message } from "../../base/messages.ts";
import { pause } from "../../base/pacing.ts";
import {
  type DirectiveNode,
  findLinkTarget,
  looksLikeMailLink,
  parseExternalUrl,
  parseWikiTextAsync,
} from "../../markup/wikitext/index.ts";
import type { PageName } from "../../names/index.ts";
import { toPluginError } from "../../plugin/dispatch.ts";
import type { ScannedPage, ScanOptions } from "../../plugin/page.ts";
import type { Fact, WikiFile } from "../../plugin/site.ts";
import { Budget, checkNestingDepth, ExpansionError } from "../budget.ts";
import type { ScanResult, WrittenLink } from "../catalog/entry.ts";
import type { Diagnostic } from "../diagnostics.ts";
import type { SiteReader } from "../site-reader.ts";

/** Collects the results while one page is scanned. */
export class ScanResultBuilder {
  readonly links = new Map<string, WrittenLink>();
  readonly fields = new Map<string, string[]>();
  readonly facts = new Map<string, Json>();
  readonly times: { created?: number; modified?: number } = {};
  readonly diagnostics: Diagnostic[] = [];
  readonly budget = new Budget();
  /** Whether something failed that may succeed next time. */
  needsRetry = false;
  hasTooManyLinks = false;

  build(suggestions: ScanResult["suggestions"]): ScanResult {
    return {
      links: [...this.links.values()],
      fields: Object.fromEntries(this.fields),
      facts: Object.fromEntries(this.facts),
      created: this.times.created,
      modified: this.times.modified,
      suggestions,
      diagnostics: this.diagnostics,
    };
  }
}

interface Position {
  /** The line of the outermost directive. */
  readonly line: number;
  readonly depth: number;
  readonly countsLinks: boolean;
}

export class PageScan implements ScannedPage {
  readonly name: PageName;

  constructor(
    readonly site: SiteReader,
    readonly file: WikiFile,
    private readonly builder: ScanResultBuilder,
    private readonly position: Position = { line: 1, depth: 0, countsLinks: true },
  ) {
    this.name = file.name;
  }

  select(pagespec: string, sort?: string): readonly PageName[] {
    return this.site.select(pagespec, { from: this.name, sort });
  }

  resolve(link: string): PageName | undefined {
    return this.site.resolve(this.name, link);
  }

  spend(characters: number): void {
    this.builder.budget.charge(0, characters);
  }

  warn(warning: Message): void {
    this.#report("warning", formatInEnglish(warning));
  }

  fail(error: unknown): void {
    this.builder.needsRetry ||= !(error instanceof WikiError) || error.kind === "unavailable";
    this.#report("error", getErrorMessage(error));
  }

  addLink(text: string, type = "", line = this.position.line): void {
    const { links } = this.builder;
    const key = `${type} ${text}`;
    if (text.length > LIMITS.pathLength || links.has(key)) return;
    if (links.size < LIMITS.pageLinks) links.set(key, { text, type, line });
    else if (!this.builder.hasTooManyLinks) {
      this.builder.hasTooManyLinks = true;
      this.#report("warning", `only the first ${LIMITS.pageLinks} links count for backlinks and PageSpecs`);
    }
  }

  addField(key: string, value: string): void {
    getOrCreate(this.builder.fields, key.toLowerCase(), () => []).push(value);
  }

  field(key: string): readonly string[] {
    return this.builder.fields.get(key.toLowerCase()) ?? [];
  }

  setFact<Value extends Json>(fact: Fact<Value>, value: Value): void {
    // A JSON round trip makes the value the same as it will be when it is loaded from the build cache.
    this.builder.facts.set(fact.id, JSON.parse(JSON.stringify(value)));
  }

  fact<Value extends Json>(fact: Fact<Value>): Value | undefined {
    // Only `setFact` stores under this id.
    return this.builder.facts.get(fact.id) as Value | undefined;
  }

  setTime(which: "created" | "modified", time: number): void {
    this.builder.times[which] = time;
  }

  async scan(text: string, options: ScanOptions = {}): Promise<void> {
    const { links = true, directives = true, format = this.file.format ?? "mdwn" } = options;
    const { config } = this.site.data;
    const { depth } = this.position;
    if (depth > 0) this.spend(text.length);
    if (!text.includes("[[")) return;
    const countsLinks = links && this.position.countsLinks;
    const syntax = config.getWikiTextOptions(config.getFormat(format).value, directives);
    // ikiwiki counts a link in indented code, and a site that moves from it keeps its backlinks and reports.
    const indentedCode = syntax.commonmark ?? false;
    for (const node of await parseWikiTextAsync(text, { ...syntax, indentedCode })) {
      const paused = pause();
      if (paused) await paused;
      const line = depth === 0 ? node.line : this.position.line;
      if (node.type === "directive") {
        await new PageScan(this.site, this.file, this.builder, {
          line,
          depth: depth + 1,
          countsLinks,
        }).#scanDirective(node);
      } else if (node.type === "link" && countsLinks) {
        const { target } = findLinkTarget(node, (link) => this.resolve(link));
        if (this.#isPageLink(target)) this.addLink(target, "", line);
      }
    }
  }

  async #scanDirective({ name, params }: DirectiveNode): Promise<void> {
    const directive = this.site.data.config.directives.get(name);
    try {
      checkNestingDepth(this.position.depth);
      this.builder.budget.charge(1, 0);
      if (directive?.value.scan) await directive.value.scan({ params, page: this });
      else for (const { value } of params.all) await this.scan(value);
    } catch (error) {
      if (error instanceof ExpansionError && this.position.depth > 1) throw error;
      // An error in the page's text is not reported here. Rendering gets the same error, and shows it in the page.
      if (!(error instanceof WikiError) || error.kind === "unavailable")
        this.fail(toPluginError(error, directive?.plugin ?? name, "scan"));
    }
  }

  #isPageLink(target: string): boolean {
    if (target === "" || parseExternalUrl(target) !== undefined) return false;
    return !looksLikeMailLink(target) || this.resolve(target) !== undefined;
  }

  #report(kind: Diagnostic["kind"], message: string): void {
    this.builder.diagnostics.push({ file: this.file.path, line: this.position.line, kind, message });
  }
}
