import { decodeHTML } from "entities/decode";
import { defineApiRoute, type Wiki } from "hookwiki";
import { paging, schema, stripTags } from "hookwiki/util";
import type { Indexer } from "./indexer.ts";

const { text, object } = schema;

export const defineSearchRoute = (getIndexer: (wiki: Wiki) => Promise<Indexer>) =>
  defineApiRoute<{ q: string; limit: number; cursor?: string }>({
    id: "search",
    method: "GET",
    path: "api/search",
    summary: "Search the text of all pages, best match first",
    query: object({ q: text("What to search for, as in the search box."), ...paging.query }),
    replies: {
      200: object({
        results: schema.list(
          object({
            name: text("The page's name."),
            title: text("Its title."),
            url: text("Where it is published."),
            excerpt: text("Plain text around the match."),
          }),
        ),
        total: schema.integer("How many pages match."),
        "correction?": text("What was searched for instead, if the query itself found nothing."),
        is_complete: schema.flag("False while the wiki is still building its index."),
        next: paging.next,
      }),
    },
    async handle({ wiki, site }, { q, limit, cursor }) {
      const { searchPages } = await import("./results.ts");
      const skip = paging.toOffset(cursor);
      const indexer = await getIndexer(wiki);
      const { pages, total, correction, isComplete } = await searchPages(
        site,
        indexer,
        q.trim(),
        skip,
        limit,
      );
      const results = pages.map(({ name, title, snippet }) => ({
        name,
        title,
        url: wiki.absoluteUrl(wiki.pageUrl(name)),
        excerpt: decodeHTML(stripTags(snippet.markup)),
      }));
      const next = paging.toCursor(skip + limit, total);
      return { json: { results, total, correction, is_complete: isComplete, next } };
    },
  });
