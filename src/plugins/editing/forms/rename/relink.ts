import type { WikiFile } from "hookwiki";
import {
  findFrontMatter,
  LIMITS,
  type LinkNode,
  parseExternalUrl,
  parseWikiText,
  replaceCamelCase,
  type WikiTextOptions,
} from "hookwiki/util";
import { UrlRewriter } from "./addresses.ts";
import { findRewriter, type LinkContext, rewriteTag } from "./parameters.ts";

/** The value of `tags`, on its line or as a list below it. */
const TAGS_FIELD = /(?<=^tags?:).*(\n *- .*)*/m;

/** Rewrites one page's source, so that each kind of link in it leads where it did before a rename. */
export class Relinker {
  readonly #addresses: UrlRewriter;
  readonly #syntax: WikiTextOptions;

  constructor(
    private readonly place: LinkContext,
    private readonly page: WikiFile,
    roots: readonly string[],
  ) {
    const syntax = place.relocation.site.wikiTextOptions(page);
    this.#addresses = new UrlRewriter(place.relocation, page, roots);
    this.#syntax = page.kind === "internal" ? { ...syntax, markdown: true } : syntax;
  }

  relink(source: string): string {
    // In other formats, such as source code, what looks like a link may be only text.
    const isWikiText = this.#syntax.markdown || this.page.format === "html";
    if (!isWikiText && this.place.relocation.site.links(this.page.name).length === 0) return source;
    const rewriteTags = (tags: string) =>
      tags.replace(/(?!-\s)[^\s,"'[\]]+/g, (tag) => rewriteTag(tag, this.place));
    const text = this.#text(source, 0);
    const end = findFrontMatter(text)?.end ?? 0;
    return text.slice(0, end).replace(TAGS_FIELD, rewriteTags) + text.slice(end);
  }

  #text(text: string, depth: number): string {
    if (depth > LIMITS.nesting) return text;
    let [result, at] = ["", 0];
    for (const node of parseWikiText(text, this.#syntax)) {
      let typed = text.slice(node.start, node.end);
      if (node.type === "link") typed = this.#link(typed, node);
      if (node.type === "directive") typed = this.#directive(typed, depth);
      result += this.#prose(text.slice(at, node.start)) + typed;
      at = node.end;
    }
    return result + this.#prose(text.slice(at));
  }

  #prose(prose: string): string {
    const { relocation, from } = this.place;
    const rewritten = this.#addresses.rewrite(prose);
    if (!relocation.site.isEnabled("camelcase")) return rewritten;
    return replaceCamelCase(relocation.site, rewritten, (word) => {
      const link = relocation.link(from, word);
      return link === word ? word : `[[${link}]]`;
    });
  }

  #link(typed: string, node: LinkNode): string {
    const { relocation, from } = this.place;
    const { target } =
      node.longerTargets.find((longer) => relocation.site.resolve(from, longer.target)) ?? node;
    if (target === "") return typed;
    const link = parseExternalUrl(target) ? this.#addresses.rewrite(target) : relocation.link(from, target);
    const start = typed.indexOf(target, Math.max(typed.indexOf("|") + 1, 2));
    // A CommonMark page shows a link's target as typed, so write the new name with spaces instead of underscores.
    const { commonmark, prefixDirectives } = this.#syntax;
    const isShown = commonmark && prefixDirectives && node.text === undefined && !parseExternalUrl(target);
    const spelled =
      isShown && !target.includes("_") && !link.includes("__") ? link.replaceAll("_", " ") : link;
    return typed.slice(0, start) + spelled + typed.slice(start + target.length);
  }

  #directive(typed: string, depth: number): string {
    // Parse the directive again without Markdown, to get each value exactly as it is in the source.
    const [node] = parseWikiText(typed, { ...this.#syntax, markdown: false });
    if (node?.type !== "directive") return typed;
    let [result, at, cursor] = ["", 0, typed.indexOf(node.name) + node.name.length];
    for (const { key, value } of node.params.all) {
      if (key !== undefined) cursor = typed.indexOf(`${key}=`, cursor) + key.length + 1;
      const start = typed.indexOf(value, cursor);
      const rewritten = findRewriter(node.name, key)?.(value, this.place) ?? this.#text(value, depth + 1);
      result += typed.slice(at, start) + rewritten;
      at = cursor = start + value.length;
    }
    return result + typed.slice(at);
  }
}
