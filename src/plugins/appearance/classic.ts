import { CORE, definePlugin, html, outputPath } from "hookwiki";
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
    pagetemplate({ view, page }) {
      if (view === "page") page.addStylesheet(STYLESHEET);
    },
  },
  replace: {
    displayTime: (displayTime) => (site, time, format) =>
      site.setting(CORE.html5)
        ? displayTime(site, time, format)
        : html`<span class="date">${site.formatTime(time, format)}</span>`,
  },
});
