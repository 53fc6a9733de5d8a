import { CORE, definePlugin, defineSetting, type Format, type Settings } from "hookwiki";
import { codeToHtml, findLanguage } from "hookwiki/util";

const TO_HIGHLIGHT = defineSetting("tohighlight", {
  type: "string",
  default: "",
  description:
    "The extensions and file names to show as highlighted pages, each with `:language` if need be.",
  example: ".c .h .py Makefile:make",
});

function parseSourceTypes(settings: Settings): { file: string; id: string; language: string }[] {
  const entries = settings.get(TO_HIGHLIGHT).match(/\S+/g) ?? [];
  return entries.map((entry) => {
    const [file = "", language] = entry.split(":");
    const typed = file.replace(/^\./, "");
    const id = typed === file || settings.get(CORE.from_ikiwiki) ? typed : typed.toLowerCase();
    return { file, id, language: language ?? id };
  });
}

/** The class that ikiwiki gives to each kind of token, by the name that highlight.js has for it. */
const IKIWIKI_CLASSES = new Map(
  Object.entries({
    keyword: "kwa",
    literal: "kwa",
    type: "kwb",
    built_in: "kwb",
    variable: "kwc",
    title: "kwd",
    string: "str",
    number: "num",
    comment: "com slc",
    meta: "ppc",
  }),
);

/** Makes the rules of a stylesheet that was written for ikiwiki, such as `pre.hl` and `.hl.kwa`, apply to the code. */
function addIkiwikiClasses(code: string): string {
  return code
    .replace("<pre ", '<pre class="hl" ')
    .replace(/<span class="hljs-(\w+)/g, (start, kind: string) => {
      const classes = IKIWIKI_CLASSES.get(kind);
      return classes === undefined ? start : `${start} hl ${classes}`;
    });
}

/**
 * Creates the format for source code in a language. The `<div>` has the class that ikiwiki's stylesheets
 * expect.
 */
export function createSourceFormat(language: string): Format {
  const wrapper = `<div class="highlight-${language.replace(/[^\w+-]/g, "")}">`;
  return {
    async htmlize({ content, page }) {
      const code = await codeToHtml(content, language, page.variables);
      return `${wrapper}${page.site.setting(CORE.from_ikiwiki) ? addIkiwikiClasses(code) : code}</div>`;
    },
  };
}

export const highlight = definePlugin({
  id: "highlight",
  description: "Makes highlighted pages of the source files that `tohighlight` names.",
  settings: [TO_HIGHLIGHT],
  formats: (settings) =>
    Object.fromEntries(
      parseSourceTypes(settings).map(({ file, id, language }) => {
        const naming = file.startsWith(".") ? { keepextension: true } : { noextension: true };
        return [id, { ...createSourceFormat(language), ...naming, longname: `Source code (${file})` }];
      }),
    ),
  hooks: {
    checkconfig({ settings, warn }) {
      for (const { file, language } of parseSourceTypes(settings)) {
        if (findLanguage(language)) continue;
        warn(`tohighlight: there is no highlighting for “${language}”, so ${file} files are shown plain`);
      }
    },
  },
});
