import { posix } from "node:path";
import {
  CORE,
  definePlugin,
  message,
  outputPath,
  type PageReader,
  type ScannedPage,
  WikiError,
} from "hookwiki";
import {
  decodePath,
  defaultTitle,
  FRONT_PAGE,
  findLinkDestinations,
  getParentFolder,
  installedPath,
  isSourcePath,
  markdownToHtml,
  parseScheme,
  removePageDir,
  runTask,
} from "hookwiki/util";
import { publishRedirects, renameFolderPage } from "./addresses.ts";
import { buildPostList, publishBlogAddresses, scanPostDate } from "./blog.ts";
import { finishBody, liftFirstHeading, readPlainText } from "./body.ts";
import { type Config, GIVEN_CONFIG, readConfig, requireConfig } from "./config.ts";
import { PYTHON_MARKDOWN } from "./convert.ts";
import { detectProject } from "./detect.ts";
import { convertInlines } from "./inline.ts";
import { addNavigation, findNavTitle } from "./nav.ts";
import { expandSnippets } from "./snippets.ts";

const STYLESHEET = outputPath("ikiwiki/mkdocs.css");
const MAX_HEADING_LENGTH = 2000;
const FIRST_HEADING = /^(?:#(?!#).+|.+\n=+ *(?=\n|$))/;

/** `.mdwn` pages keep ikiwiki's Markdown. */
const isMkDocsPage = ({ file }: PageReader): boolean => file.format === "md" || file.format === "markdown";

async function findHeadingTitle(text: string, config: Config): Promise<string | undefined> {
  let rest = text.trimStart();
  while (rest.startsWith("<!--") && rest.includes("-->"))
    rest = rest.slice(rest.indexOf("-->") + 3).trimStart();
  const heading = FIRST_HEADING.exec(rest.slice(0, MAX_HEADING_LENGTH))?.[0];
  return heading && (readPlainText(await markdownToHtml(convertInlines(heading, config))) || undefined);
}

function convertNameToTitle(name: string): string {
  const words = defaultTitle(name === FRONT_PAGE ? "Home" : name.replace(/\/index$/, "")).replaceAll(
    "-",
    " ",
  );
  return words === words.toLowerCase() ? words.charAt(0).toUpperCase() + words.slice(1) : words;
}

/** As in MkDocs, the title comes from `nav`, the front matter, the first heading or the name, in that order. */
async function scanTitle(page: ScannedPage, text: string, config: Config): Promise<void> {
  const navTitle = findNavTitle(config, removePageDir(page.site, page.file.path));
  if (navTitle === undefined && page.field("title").length > 0) return;
  page.addField("title", navTitle ?? (await findHeadingTitle(text, config)) ?? convertNameToTitle(page.name));
}

/** The format's own scan takes the indented content of a box for code, and so misses its links. */
async function scanLinks(page: ScannedPage, text: string): Promise<void> {
  for await (const { url, line } of findLinkDestinations(text)) {
    if (url.startsWith("/") || parseScheme(url) !== undefined) continue;
    const path = posix.join(getParentFolder(page.file.path), decodePath(url.replace(/#.*/, "")));
    const named = isSourcePath(path) ? page.site.classify(path) : undefined;
    if (named?.kind === "page") page.addLink(`/${named.name}`, "", line);
  }
}

async function reportInvalidConfig(page: ScannedPage): Promise<void> {
  try {
    await requireConfig(page.site);
  } catch (error) {
    if (!(error instanceof WikiError)) throw error;
    page.warn(message("mkdocs.yml is ignored, because {reason}", { reason: error.message }));
  }
}

export const mkdocs = definePlugin({
  id: "mkdocs",
  description: "Reads a MkDocs project: `mkdocs.yml`, admonitions, tabs, snippets and MkDocs' addresses.",
  requires: ["toc", "inline", "emoji"],
  settings: [GIVEN_CONFIG],
  underlays: [installedPath("underlay", "mkdocs")],
  replace: {
    pageName: (replaced, settings) => (path) => renameFolderPage(replaced(path), settings.get(CORE.usedirs)),
  },
  hooks: {
    detect: { order: "first", run: ({ folder }) => detectProject(folder) },
    async scan({ page, content }) {
      if (page.name === FRONT_PAGE) await reportInvalidConfig(page);
      if (!isMkDocsPage(page)) return content;
      const config = await readConfig(page.site);
      const source = await expandSnippets({ page, config, isTrusted: false, warn() {} }, content);
      const text = await runTask(PYTHON_MARKDOWN, { source, config, isForScan: true });
      await scanTitle(page, text, config);
      await scanLinks(page, text);
      scanPostDate(page);
      return text;
    },
    async filter({ page, content }) {
      if (!isMkDocsPage(page)) return content;
      const config = await readConfig(page.site);
      const context = { page, config, isTrusted: page.isTrusted(), warn: page.warn.bind(page) };
      const source = await expandSnippets(context, content);
      const text = await runTask(PYTHON_MARKDOWN, { source, config, isForScan: false });
      return text + buildPostList(page, config);
    },
    sanitize: {
      // Headings need their ids before `headinganchors` and `toc` see them.
      order: "first",
      async run({ page, content }) {
        if (!isMkDocsPage(page)) return content;
        page.addStylesheet(STYLESHEET);
        return finishBody(page, content, await readConfig(page.site));
      },
    },
    async indexhtml({ page }) {
      const config = await readConfig(page.site);
      if (page.name === FRONT_PAGE) publishRedirects(page, config);
      publishBlogAddresses(page, config);
    },
    pagetemplate: {
      // The outline must not list the heading that leaves the body.
      order: "first",
      async run(call) {
        if (call.view !== "page" || call.variables.dynamic) return;
        call.page.addStylesheet(STYLESHEET);
        if (isMkDocsPage(call.page)) liftFirstHeading(call);
        await addNavigation(call, await readConfig(call.page.site));
      },
    },
  },
});
