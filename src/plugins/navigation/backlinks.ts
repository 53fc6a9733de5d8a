import {
  CORE,
  definePlugin,
  defineQuery,
  defineSetting,
  nameToTitle,
  type Page,
  type PageName,
} from "hookwiki";
import { compareText, getParentFolder, isDiscussion, listParentFolders } from "hookwiki/util";

const NUMBACKLINKS = defineSetting("numbacklinks", {
  type: "integer",
  default: 10,
  description: "How many backlinks to show before folding the rest away; 0 shows them all.",
  safe: true,
});

/** Returns `name` as a title, without the folders that it shares with `subject`. */
function shortenName(subject: string, name: string): string {
  const shared = listParentFolders(name).find((folder) => subject.startsWith(`${folder}/`));
  return nameToTitle(shared === undefined ? name : name.slice(shared.length + 1));
}

/** The comments plugin answers this query with the comments that link to a page. */
const MENTIONS = defineQuery<readonly { comment: PageName; parent: PageName }[]>(
  "comments.mentions",
  () => [],
);

function listCommentLinks(page: Page, subject: PageName): { url: string; page: string }[] {
  const { site } = page;
  if (!site.isEnabled("comments")) return [];
  return site.ask(MENTIONS, subject).map(({ comment, parent }) => ({
    url: page.url(comment),
    page: site.t("a comment on {page}", { page: site.title(parent) }),
  }));
}

export const backlinks = definePlugin({
  id: "backlinks",
  description: "Lists at the foot of each page the pages that link to it.",
  enabled: "always",
  settings: [NUMBACKLINKS],
  hooks: {
    pagetemplate({ page, subject, view, variables, uses }) {
      if (view !== "page" || variables.dynamic || !uses("backlinks")) return;
      const { site } = page;
      const limit = site.setting(NUMBACKLINKS);
      // A negative number is how owners of ikiwiki sites turn the list off.
      if (limit < 0 && site.setting(CORE.from_ikiwiki)) return;
      const names = new Set(site.backlinks(subject));
      // A page links to its discussion page in the view and not in its text, so `site.backlinks` lacks that link.
      const discussed = isDiscussion(site, subject) ? site.file(getParentFolder(subject)) : undefined;
      if (discussed?.kind === "page") names.add(discussed.name);

      const links = [...names]
        .map((name) => ({ url: page.url(name), page: shortenName(subject, name) }))
        .sort((a, b) => compareText(site.language, a.page, b.page))
        .concat(listCommentLinks(page, subject));
      const shown = limit > 0 ? limit : links.length;
      variables.backlinks = links.slice(0, shown);
      variables.more_backlinks = links.slice(shown);
    },
  },
});
