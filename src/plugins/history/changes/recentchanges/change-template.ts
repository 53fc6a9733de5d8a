// Renders a change with a site's own `change.tmpl`. The template gives HTML with directives and links, not Markdown.

import {
  CORE,
  type Format,
  Html,
  html,
  type Page,
  type ScannedPage,
  type Site,
  type Template,
  type Variables,
} from "hookwiki";
import { findAffectedPage, getReadableName, labelChangedFile } from "hookwiki/util";
import {
  buildExternalDiffUrl,
  buildPermalink,
  type CommitSummary,
  describeCommit,
} from "../common/commits.ts";
import { readExcerptLines } from "./recentchangesdiff.ts";

const AS_HTML: Format = { htmlize: ({ content }) => content };

export const findChangeTemplate = (site: Site): Promise<Template | undefined> => site.template("change.tmpl");

/** A commit's author chooses these values, so they must not start a directive or link, or end a parameter. */
function escapeWikiText(variables: Variables): Variables {
  const entries = Object.entries(variables).map(([name, value]) => {
    if (Array.isArray(value)) return [name, value.map(escapeWikiText)];
    if (typeof value !== "string" && !(value instanceof Html)) return [name, value];
    return [name, new Html(html`${value}`.markup.replaceAll("[", "&#91;").replaceAll("]", "&#93;"))];
  });
  return Object.fromEntries(entries);
}

type LinkMaker = (file: CommitSummary["files"][number]) => Variables[string];

function buildTemplateVariables(site: Site, commit: CommitSummary, linkTo: LinkMaker): Variables {
  const { rev, user, userurl, commitdate, reverturl } = describeCommit(site, commit);
  const pages = commit.files.map((file) => ({
    page: findAffectedPage(site, file.path) ?? file.path,
    link: linkTo(file),
    diffurl: buildExternalDiffUrl(site, commit, file),
  }));
  return {
    rev,
    user,
    author: user,
    authorurl: userurl,
    committype: commit.isFromWeb ? "web" : "git",
    commitdate,
    when: String(Math.floor(commit.time / 1000)),
    message: commit.message.split("\n").map((line) => ({ line })),
    pages: commit.fileCount > pages.length ? [...pages, { link: "..." }] : pages,
    permalink: buildPermalink(site, commit),
    reverturl,
    wikiname: site.setting(CORE.wikiname),
  };
}

/** Scans the filled template, so that its `meta` directives set the change's title and author. */
export function scanByTemplate(page: ScannedPage, template: Template, commit: CommitSummary): Promise<void> {
  const variables = buildTemplateVariables(page.site, commit, ({ path }) => getReadableName(page.site, path));
  return page.scan(template.fill(escapeWikiText(variables)), { format: AS_HTML, links: false });
}

export async function showByTemplate(page: Page, template: Template, commit: CommitSummary): Promise<Html> {
  const variables = buildTemplateVariables(page.site, commit, (file) => labelChangedFile(page, file).link);
  if (template.uses("diff")) variables.diff = await readExcerptLines(page.site, commit.revision);
  return page.render(template.fill(escapeWikiText(variables)), { format: AS_HTML });
}
