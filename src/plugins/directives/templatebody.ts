import { definePlugin } from "hookwiki";
import { parseWikiTextAsync } from "hookwiki/util";

async function findBody(content: string): Promise<string | undefined> {
  if (!content.includes("templatebody")) return undefined;
  for (const node of await parseWikiTextAsync(content, { markdown: true, prefixDirectives: false })) {
    if (node.type === "directive" && node.name === "templatebody") return node.params.all[0]?.value;
  }
  return undefined;
}

export const templatebody = definePlugin({
  id: "templatebody",
  description: "Keeps a template apart from the text that documents it.",
  enabled: "default",
  hooks: {
    readtemplate: async ({ file, content }) =>
      file?.kind === "page" ? ((await findBody(content)) ?? content) : content,
  },
  directives: {
    // The tags and links in a template are for the pages that use it.
    templatebody: { params: [], scan() {}, render: () => "" },
  },
});
