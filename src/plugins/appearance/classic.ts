import { CORE, definePlugin, Html, html, outputPath } from "hookwiki";
import { installedPath } from "hookwiki/util";

const STYLESHEET = outputPath("ikiwiki/classic.css");

export const classic = definePlugin({
  id: "classic",
  description: "Gives pages ikiwiki's markup and a plain theme, to fit styles that were written for ikiwiki.",
  views: installedPath("views", "classic"),
  underlays: [installedPath("underlay", "classic")],
  hooks: {
    // Tables do not scroll in this theme, and plugins for ikiwiki look for the bare tag to add a class to it.
    sanitize: { order: "first", run: ({ content }) => content.replaceAll('<table tabindex="0">', "<table>") },
    pagetemplate({ view, page, variables }) {
      if (view !== "page") return;
      page.addStylesheet(STYLESHEET);
      // parts.css finds hookwiki's forms by this element, since a site's own page.tmpl does not mark them.
      if (variables.dynamic && variables.content instanceof Html)
        variables.content = html`<div class="dynamic">${variables.content}</div>`;
    },
  },
  replace: {
    displayTime: (displayTime) => (site, time, format) =>
      site.setting(CORE.html5)
        ? displayTime(site, time, format)
        : html`<span class="date">${site.formatTime(time, format)}</span>`,
  },
});
