import { decodeHTML } from "entities/decode";
import { definePlugin, Html, html, type Page } from "hookwiki";
import { changeHeadings, findHeadings, isMarkdown } from "hookwiki/util";
import { getSectionAnchor } from "./editpage/section.ts";

function hasEditableSections({ site, file }: Page): boolean {
  return isMarkdown(file) && file.origin !== "automatic" && site.actionUrl({}) !== undefined;
}

export const sectionlinks = definePlugin({
  id: "sectionlinks",
  description: "Gives each heading a link that edits its section.",
  enabled: "recommended",
  hooks: {
    // Records which headings are the page's own. Before `headinganchors` runs, only included headings have anchors.
    sanitize: {
      order: "first",
      run({ page, content }) {
        if (!/<h[1-6]/.test(content) || !hasEditableSections(page)) return content;
        const flags = findHeadings(content).map(({ inner }) =>
          Number(!inner.includes('class="headinganchor"')),
        );
        page.variables.own_headings = flags.join("");
        return content;
      },
    },
    // The links are added here and not to the body, because feeds, search and other pages also use the body.
    async pagetemplate({ page, view, variables }) {
      const { content, own_headings: flags, editurl, classic } = variables;
      // `classic` means that the site has its own stylesheet, which has no icon for the link.
      if (view !== "page" || !editurl || classic || typeof flags !== "string" || !(content instanceof Html))
        return;
      const label = page.site.t("Edit this section");
      let index = 0;
      const linked = await changeHeadings(content.markup, (heading) => {
        const anchor = flags[index++] === "1" && getSectionAnchor(heading);
        if (!anchor) return heading;
        const url = page.site.actionUrl({ do: "edit", page: page.name, section: decodeHTML(anchor) });
        const link = html`<a class="to-section" rel="nofollow" href="${url}" title="${label}"></a>`;
        return { ...heading, inner: heading.inner + link.markup };
      });
      variables.content = new Html(linked);
    },
  },
});
