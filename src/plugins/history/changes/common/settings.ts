import { defineSetting, sourcePath, WikiError } from "hookwiki";

export const RECENTCHANGES_PAGE = defineSetting("recentchangespage", {
  type: "string",
  default: "recentchanges",
  description: "The name of the page that lists recent changes.",
  safe: true,
  check: (name) => void sourcePath(name),
});

export const RECENTCHANGES_LINK = defineSetting("recentchanges_link", {
  type: "boolean",
  default: true,
  description: "Link to the list of recent changes from every page.",
  safe: true,
});

const MAX_CHANGES = 5000;

export const RECENTCHANGES_COUNT = defineSetting("recentchangesnum", {
  type: "integer",
  default: 100,
  description: "How many changes the RecentChanges page holds. Older ones are a link away.",
  safe: true,
  check(count) {
    if (count < 0 || count > MAX_CHANGES) {
      throw new WikiError("it must be from 0 to {limit}", { limit: MAX_CHANGES });
    }
  },
});
