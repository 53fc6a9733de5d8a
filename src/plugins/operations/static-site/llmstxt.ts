import { CORE, definePlugin, defineQuery, outputPath, type PageName, type Site } from "hookwiki";
import { FRONT_PAGE, getOrCreate } from "hookwiki/util";
import { isIndexable, isPublic } from "./pages.ts";

const FILE = "llms.txt";

/** Users' text must stay on its line, and must not become Markdown. */
const toLine = (text: string): string =>
  text
    .replace(/\s+/g, " ")
    .trim()
    .replace(/[\\`*_[\]<>]/g, "\\$&");

function formatLink(site: Site, name: PageName): string {
  const url = site.absoluteUrl(site.outputPath(name)).replaceAll("(", "%28").replaceAll(")", "%29");
  const description = site.field(name, "description").at(-1);
  return `- [${toLine(site.title(name))}](${url})${description ? `: ${toLine(description)}` : ""}`;
}

/** The format is that of llmstxt.org. Each folder at the top of the wiki is a section. */
const CONTENT = defineQuery("llmstxt.content", (site) => {
  const sections = new Map<string, string[]>([[site.t("Pages"), []]]);
  for (const name of site.select("page(*)")) {
    if (!isIndexable(site, name)) continue;
    const folder = name.includes("/") ? site.title(name.slice(0, name.indexOf("/"))) : site.t("Pages");
    getOrCreate(sections, folder, () => []).push(formatLink(site, name));
  }
  const summary = site.field(FRONT_PAGE, "description").at(-1);
  const blocks = [
    `# ${toLine(site.setting(CORE.wikiname))}`,
    ...(summary ? [`> ${toLine(summary)}`] : []),
    ...[...sections].map(([heading, links]) => `## ${toLine(heading)}\n\n${links.join("\n")}`),
  ];
  return `${blocks.join("\n\n")}\n`;
});

export const llmstxt = definePlugin({
  id: "llmstxt",
  description: "Publishes `llms.txt`, a list of the pages for language models, unless the wiki is private.",
  queries: [CONTENT],
  hooks: {
    indexhtml({ page }) {
      const { site } = page;
      if (page.name === FRONT_PAGE && isPublic(site) && !site.file(FILE))
        page.emit(outputPath(FILE), site.ask(CONTENT));
    },
  },
});
