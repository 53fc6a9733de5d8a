import { type Directive, definePlugin, html, message, type Site } from "hookwiki";
import { getBoxClasses, renderDiv } from "hookwiki/util";

const TITLES = new Map([
  ["tip", message("Tip")],
  ["note", message("Note")],
  ["important", message("Important")],
  ["caution", message("Caution")],
  ["warning", message("Warning")],
]);

/** The tags of a quotation. An alert's starts with its kind, and on GitLab a title may follow on that line. */
const QUOTE_TAG =
  /<blockquote>\n<p>\[!(tip|note|important|caution|warning)\] ?((?:[^\n<]|<(?:em|strong|code)>[^\n<]*<\/(?:em|strong|code)>){0,200}?)(?:(<\/p>)|(?:<br \/>)?\n)|<\/?blockquote\b[^<>]*>/gi;

const createBoxDirective = (kind: string): Directive => ({
  params: [],
  render: ({ params, page }) =>
    renderDiv(page, { class: getBoxClasses(page.site, kind) }, params.positional.join(" ")),
});

/** Turns the quotations that GitHub and GitLab show as alerts, such as `> [!NOTE]`, into boxes. */
function renderAlerts(site: Site, content: string): string {
  const endTags: string[] = [];
  return content.replace(QUOTE_TAG, (tag, typedKind?: string, typedTitle = "", paragraphEnd?: string) => {
    if (tag.startsWith("</")) return endTags.pop() ?? tag;
    const kind = typedKind?.toLowerCase() ?? "";
    const title = TITLES.get(kind);
    endTags.push(title ? "</div>" : "</blockquote>");
    if (!title) return tag;
    const heading = typedTitle || html`${site.t(title.text)}`.markup;
    return `<div class="${getBoxClasses(site, kind)}">\n<p><strong>${heading}</strong></p>${paragraphEnd ? "" : "\n<p>"}`;
  });
}

export const admonition = definePlugin({
  id: "admonition",
  description: "Sets text apart as a tip, a note, something important, a caution or a warning.",
  enabled: "recommended",
  directives: Object.fromEntries([...TITLES.keys()].map((kind) => [kind, createBoxDirective(kind)])),
  hooks: {
    sanitize: ({ page, content }) => (content.includes("<p>[!") ? renderAlerts(page.site, content) : content),
  },
});
