// The actions that the editor's script calls.

import { type Action, nameToTitle, type PageName, type Site } from "hookwiki";
import { baseName, foldName } from "hookwiki/util";
import { findShortestLink } from "../common.ts";
import { renderPreview } from "./form.ts";
import { readTarget } from "./target.ts";

const MAX_SUGGESTIONS = 30;

/** `do=preview` takes the edit form's fields, and gives `{"html": "…"}`. */
export const preview: Action = {
  access: "reader",
  async post(request) {
    await request.wiki.checkEdit(request.actor, readTarget(request).path);
    return { json: { html: (await renderPreview(request)).markup } };
  },
};

/** Returns a page's rank, where lower is better, or undefined if the page does not match. */
function rankSuggestion(site: Site, name: PageName, typed: string): number | undefined {
  const [whole, last] = [foldName(name), foldName(baseName(name))];
  const tests = [
    last.startsWith(typed),
    whole.startsWith(typed),
    last.includes(typed),
    whole.includes(typed),
  ];
  const rank = [...tests, foldName(site.title(name)).includes(typed)].indexOf(true);
  if (rank < 0) return undefined;
  // The stock help pages come after the wiki's own.
  return site.file(name)?.origin === "underlay" ? rank + tests.length + 1 : rank;
}

/** `do=pagenames&q=TEXT&from=PAGE` gives `[{"link": "…", "name": "…"}]`, the best first. */
export const pagenames: Action = {
  access: "reader",
  async get({ site, wiki, fields }) {
    const query = fields.get("q") ?? "";
    const from = fields.get("from")?.slice(0, 1024) ?? "";
    const suggested = await wiki.hooks.first("completelink", { site, from, typed: query });
    if (suggested) return { json: suggested.slice(0, MAX_SUGGESTIONS) };

    const typed = foldName(query.slice(query.indexOf("|") + 1)).replace(/^\//, "");
    const ranked = site.select("* and !ikiwiki/*.* and !smileys/*").flatMap((name) => {
      const rank = rankSuggestion(site, name, typed);
      return rank === undefined ? [] : { name, rank };
    });
    ranked.sort((a, b) => a.rank - b.rank || a.name.length - b.name.length);
    return {
      json: ranked.slice(0, MAX_SUGGESTIONS).map(({ name }) => ({
        link: findShortestLink(name, (link) => site.resolve(from, link) === name),
        name: nameToTitle(name),
      })),
    };
  },
};
