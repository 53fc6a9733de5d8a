import {
  definePlugin,
  defineSetting,
  escapeHtml,
  html,
  type Link,
  linkToName,
  nameToTitle,
  type PageName,
  type Params,
  type ScannedPage,
  type Site,
  type Variables,
  type ViewCall,
  WikiError,
} from "hookwiki";
import {
  type AutomaticPage,
  buildAutomaticFiles,
  compareText,
  createLinkTest,
  LIMITS,
  mayCreateAutomaticPage,
  setLazyVariable,
  tryPageName,
} from "hookwiki/util";

const LINK_TYPE = "tag";

const TAGBASE = defineSetting("tagbase", {
  type: "string",
  default: "",
  description: "The folder that holds the pages of tags.",
  example: "tags",
  safe: true,
});

const AUTOCREATE = defineSetting("tag_autocreate", {
  type: "boolean",
  default: false,
  defaultFrom: (settings) => settings.get(TAGBASE) !== "",
  description: "Give each tag a page that lists its pages. It is on if `tagbase` is set.",
  safe: true,
});

const COMMIT = defineSetting("tag_autocreate_commit", {
  type: "boolean",
  default: false,
  description: "Has no effect: automatic pages are never committed.",
});

/** Returns a prefix such as `/tags/`, or an empty string if `tagbase` is not set. */
function getTagPrefix(site: Site): string {
  const base = site.setting(TAGBASE).split("/").filter(Boolean).join("/");
  return base && `/${linkToName(base)}/`;
}

/** The link that a tag stands for. A leading `/` or `./` keeps it out of `tagbase`. */
function tagToLink(site: Site, tag: string): string {
  return /^\.?\//.test(tag) ? tag.replace(/^\./, "") : getTagPrefix(site) + tag;
}

function linkToTag(site: Site, link: string): string {
  const prefix = getTagPrefix(site);
  return link.startsWith(prefix) ? link.slice(prefix.length) : link;
}

function addTag(page: ScannedPage, tag: string): void {
  const name = linkToName(tag.trim());
  if (name !== "") page.addLink(tagToLink(page.site, name), LINK_TYPE);
}

/** Each parameter of `taglink` is `tag` or `text|tag`. */
function parseTagLinks(params: Params): { tag: string; text: string | undefined }[] {
  return params.positional.map((value) => {
    const bar = value.lastIndexOf("|");
    return { tag: value.slice(bar + 1), text: bar > 0 ? nameToTitle(value.slice(0, bar)) : undefined };
  });
}

function listTagLinks(site: Site, links: readonly Omit<Link, "target">[]): string[] {
  const tags = links.filter(({ type }) => type === LINK_TYPE).map(({ text }) => text);
  return [...new Set(tags)].sort((a, b) => compareText(site.language, a, b));
}

function showTags({ page, subject, variables }: ViewCall): void {
  const { site } = page;
  const setLoop = (name: string, buildRow: (link: string, text: string) => Variables): void =>
    setLazyVariable(variables, name, () => {
      const links = listTagLinks(site, site.links(subject));
      return links.length > 0
        ? links.map((link) => buildRow(link, nameToTitle(linkToTag(site, link))))
        : undefined;
    });
  setLoop("categories", (_, text) => ({ category: text }));
  setLoop("tags", (link, text) => ({
    link: page.link(link, { from: subject, text, rel: "tag", noImage: true }),
  }));
}

function describeTagPage(site: Site, link: string): AutomaticPage {
  const tag = linkToTag(site, link);
  const title = escapeHtml(site.t("pages tagged {tag}", { tag: nameToTitle(tag) }));
  return {
    name: link.replace(/^\//, ""),
    template: "autotag.tmpl",
    variables: { tag, tagname: nameToTitle(tag), tagbase: site.setting(TAGBASE) },
    content: `[[!meta title="${title}"]]\n[[!inline pages="tagged(${tag})" archive=yes feedlimit=10]]\n`,
  };
}

/** Locks limit only the tags that are outside `tagbase`. */
function canCreateTagPage(site: Site, tagged: PageName, link: string): boolean {
  const name = tryPageName(link.replace(/^\//, ""));
  return !name || linkToTag(site, link) !== link || mayCreateAutomaticPage(site, tagged, name);
}

export const tag = definePlugin({
  id: "tag",
  description: "Tags pages, and gives each tag a page.",
  enabled: "recommended",
  settings: [TAGBASE, AUTOCREATE, COMMIT],
  directives: {
    tag: {
      params: [],
      scan({ params, page }) {
        for (const name of params.positional) addTag(page, name);
      },
      render: () => "",
    },
    taglink: {
      params: [],
      scan({ params, page }) {
        for (const { tag } of parseTagLinks(params)) addTag(page, tag);
      },
      render({ params, page }) {
        const links = parseTagLinks(params).map(({ tag, text }, index) => [
          index > 0 && " ",
          page.link(tagToLink(page.site, linkToName(tag.trim())), { text }),
        ]);
        return html`${links}`;
      },
    },
  },
  pagespecs: {
    tagged: createLinkTest(LINK_TYPE, (call) => ({ ...call, argument: tagToLink(call.site, call.argument) })),
  },
  hooks: {
    checkconfig({ settings, warn }) {
      if (settings.get(COMMIT))
        warn("tag_autocreate_commit has no effect: automatic pages are never committed");
    },
    autopages({ site, file, links }) {
      const tags = listTagLinks(site, links);
      if (tags.length === 0 || !site.setting(AUTOCREATE)) return [];
      const lacksPage = (link: string): boolean => {
        const target = site.resolve(file.name, link);
        return target === undefined || site.file(target)?.origin === "automatic";
      };
      const wanted = tags.filter((link) => lacksPage(link) && canCreateTagPage(site, file.name, link));
      if (wanted.length > LIMITS.tagPages) {
        const values = { limit: LIMITS.tagPages };
        throw new WikiError(
          "its tags are over the limit of {limit} automatic pages, so none is made for them",
          values,
          "limit",
        );
      }
      return buildAutomaticFiles(
        site,
        wanted.map((link) => describeTagPage(site, link)),
      );
    },
    pagetemplate: showTags,
  },
});
