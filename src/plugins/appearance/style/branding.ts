// The wiki's own logo and colour, for owners who do not write CSS.
import {
  defineSetting,
  type GateCall,
  message,
  outputPath,
  type Verdict,
  type ViewCall,
  WikiError,
} from "hookwiki";
import { foldName, outputUrl } from "hookwiki/util";

export const LOGO = defineSetting("site_logo", {
  type: "string",
  default: "",
  description: "A picture in the wiki to show beside its name. Only administrators may change that file.",
  example: "logo.png",
  safe: true,
});

export const COLOR = defineSetting("site_color", {
  type: "string",
  default: "",
  description:
    "The colour of links and buttons. It is made darker or lighter where text would be hard to read.",
  example: "#0a7d55",
  safe: true,
  check(color) {
    if (!/^(#[\da-f]{6})?$/i.test(color)) throw new WikiError("it must be a colour such as #0a7d55");
  },
});

const STYLESHEET = outputPath("ikiwiki/branding.css");

const LOGO_RULE =
  ".sitename > img { max-width: 8rem; height: 1.75rem; margin-inline-end: 0.5rem; object-fit: contain; vertical-align: middle; }";

/** The limits on lightness keep the contrast with the page's background, in the light scheme and the dark one. */
function buildColorRule(color: string): string {
  const light = `oklch(from ${color} min(l, 0.48) min(c, 0.16) h)`;
  const dark = `oklch(from ${color} max(l, 0.78) min(c, 0.12) h)`;
  const soft = "color-mix(in srgb, var(--accent) 9%, var(--background))";
  return `:root { --accent: light-dark(${light}, ${dark}); --accent-soft: ${soft}; }`;
}

export function addBranding({ page, variables }: ViewCall): void {
  const { site } = page;
  const [name, color] = [site.setting(LOGO), site.setting(COLOR)];
  const logo = name === "" ? undefined : site.file(name);
  if (logo?.kind === "attachment") variables.logo = outputUrl(site.outputPath(logo.name), site.layout);
  if (name === "" && color === "") return;
  page.emit(STYLESHEET, `@layer hookwiki.plugins {\n${LOGO_RULE}\n${color && buildColorRule(color)}\n}\n`);
  page.addStylesheet(STYLESHEET);
}

/** Every page shows the logo, including locked ones. */
export function guardLogo({ site, actor, file }: GateCall): Verdict {
  const name = site.setting(LOGO);
  const isLogo = name !== "" && foldName(file.name) === foldName(name);
  return isLogo && !actor.isAdmin ? message("Only an administrator may change the wiki's logo.") : undefined;
}
