import { definePlugin, type Site, sourcePath, type WikiError } from "hookwiki";
import { FRONT_PAGE, getParentFolder, installedPath, portableName } from "hookwiki/util";
import { translate } from "./form.ts";
import { REPLACEMENTS } from "./links.ts";
import { listStoredTranslations, relinkTranslation, renameTranslations } from "./moves.ts";
import { addLanguageVariables } from "./page-view.ts";
import { PoFile } from "./po-file.ts";
import { convertLanguageMaps, excludePotFiles, listOtherLanguages, SETTINGS } from "./settings.ts";
import { PO_FORMAT } from "./translate.ts";
import {
  findTranslation,
  findVersion,
  getLanguage,
  isTranslatable,
  listVersions,
  PERCENT,
  PO,
} from "./versions.ts";

/** Returns the page that would be published at `path` if it had no translations. */
function guessPageName({ layout }: Site, path: string): string | undefined {
  const [extension, index] = [`.${layout.htmlext}`, `index.${layout.htmlext}`];
  if (path === index) return FRONT_PAGE;
  if (layout.usedirs) return path.endsWith(`/${index}`) ? getParentFolder(path) : undefined;
  return path.endsWith(extension) ? path.slice(0, -extension.length) : undefined;
}

export const po = definePlugin({
  id: "po",
  description:
    "Publishes pages in several languages, which translators keep up to date paragraph by paragraph.",
  settings: SETTINGS,
  underlays: [installedPath("underlay", "po")],
  formats: { [PO]: PO_FORMAT },
  replace: REPLACEMENTS,
  actions: { translate },
  pagespecs: {
    lang: ({ site, name, argument }) => getLanguage(site, name).code === argument.trim(),
    currentlang: ({ site, name, from }) => getLanguage(site, name).code === getLanguage(site, from).code,
    needstranslation: ({ site, name, argument }) =>
      (site.fact(name, PERCENT) ?? Number.POSITIVE_INFINITY) < (Number.parseInt(argument, 10) || 100),
  },
  hooks: {
    getopt(call) {
      convertLanguageMaps(call);
      excludePotFiles(call);
    },
    pagetemplate: { order: "last", run: addLanguageVariables },

    // A translation that nobody has started is an empty `.po` file.
    autopages: ({ site, file }) =>
      (isTranslatable(site, file) ? listOtherLanguages(site) : []).map(({ code }) => ({
        path: sourcePath(`${portableName(file.name)}.${code}.${PO}`),
        content: "",
      })),

    negotiate({ site, path }) {
      const name = guessPageName(site, path);
      const version = name === undefined ? undefined : findVersion(site, name);
      if (!version || version.master.name !== name) return undefined;
      return listVersions(site, version.master).map((other) => ({
        path: site.outputPath(other.name),
        language: other.language.tag,
      }));
    },

    sessioncgi({ request: { site, wiki, fields } }) {
      // The editor's own forms have a `sid`, and `source` asks for the file as text.
      if (fields.get("do") !== "edit" || fields.has("sid") || fields.has("source")) return undefined;
      const translation = findTranslation(site, site.file(fields.get("page") ?? ""));
      return translation && { redirect: wiki.actionUrl({ do: "translate", page: translation.name }) };
    },

    checkcontent: async ({ file, content }) =>
      file.format === PO
        ? PoFile.parse(content).then(
            () => undefined,
            (error: WikiError) => error,
          )
        : undefined,

    rename: renameTranslations,
    relink: relinkTranslation,
    remove: ({ request, file }) => listStoredTranslations(request.site, file),
  },
});
