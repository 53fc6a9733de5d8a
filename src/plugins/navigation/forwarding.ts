import {
  CORE,
  definePlugin,
  defineSetting,
  type OutputPath,
  pageOutputPath,
  type Site,
  type WikiFile,
} from "hookwiki";
import { addPageDir, FRONT_PAGE, getParentFolder, publishForwardingPage, tryPageName } from "hookwiki/util";

const FROM_USEDIRS = defineSetting("forwarding_from_usedirs", {
  type: "boolean",
  default: false,
  description: "Also forward from the addresses that pages would have with `usedirs`.",
});

/** Returns the paths that a page would have without `pagedir` and renaming plugins, unless another page has them. */
function listFormerPaths(site: Site, file: WikiFile): OutputPath[] {
  // Some formats keep the file's extension in the page's name.
  const keepsExtension = `/${file.path}`.endsWith(`/${file.name}`);
  const stem = keepsExtension ? file.path : file.path.slice(0, file.path.lastIndexOf("."));
  const isFolderIndex = site.layout.indexpages && stem.endsWith("/index");
  const name = tryPageName(isFolderIndex ? getParentFolder(stem) : stem, { dotFiles: true });
  if (name === undefined) return [];
  const paths = site.file(name) ? [] : [pageOutputPath(name, site.layout)];
  if (site.layout.usedirs || !site.setting(FROM_USEDIRS) || name === FRONT_PAGE) return paths;
  return site.file(`${name}/index`)
    ? paths
    : [...paths, pageOutputPath(name, { ...site.layout, usedirs: true })];
}

/** Returns the files that would be pages if they were in the `pagedir` folder. */
function listOutsidePages(site: Site): WikiFile[] {
  if (site.setting(CORE.pagedir) === "") return [];
  return site.select("internal(.outside/*)").flatMap((name) => {
    const file = site.file(name);
    const moved = file && site.classify(addPageDir(site, file.path));
    return file && moved?.kind === "page" ? { ...moved, path: file.path } : [];
  });
}

export const forwarding = definePlugin({
  id: "forwarding",
  description: "Forwards from the address that a page would have if no plugin, such as `gollum`, renamed it.",
  enabled: "recommended",
  settings: [FROM_USEDIRS],
  hooks: {
    indexhtml({ page }) {
      const { site, name, file } = page;
      // A page outside `pagedir` is not published, so its old address forwards to the front page.
      const outside = name === FRONT_PAGE ? listOutsidePages(site) : [];
      const paths = [
        ...(file.origin === "wiki" ? listFormerPaths(site, file) : []),
        ...outside.flatMap((other) => listFormerPaths(site, other)),
      ];
      for (const path of paths) publishForwardingPage(page, path, name);
    },
  },
});
