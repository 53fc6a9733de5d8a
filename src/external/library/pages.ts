import { ownValue } from "../../base/maps.ts";
import { Html } from "../../markup/html.ts";
import {
  FRONT_PAGE,
  isSourcePath,
  linkToName,
  nameToTitle,
  newPagePath,
  type OutputPath,
  outputPath,
  outputUrl,
  type PageName,
  pageName,
  pageOutputPath,
  relativeUrl,
  titleToName,
  tryPageName,
} from "../../names/index.ts";
import { CORE, type Site, type WikiFile } from "../../plugin/index.ts";
import { type Library, type LibraryContext, requirePage, requireSite } from "../context.ts";
import { isTrue, type RpcValue, readNamedParams, toList, toOptionalText, toText } from "../rpc/values.ts";

const DEPENDENCY_TYPES = { content: 1, presence: 2, links: 4 };

/** Records dependencies by reading the pages. Selecting them has already recorded that they exist. */
function dependOn(site: Site, names: readonly PageName[], deptype: RpcValue | undefined): void {
  const type = Number(deptype ?? DEPENDENCY_TYPES.content);
  for (const name of names) {
    if (type & DEPENDENCY_TYPES.content) site.contentId(name);
    if (type & DEPENDENCY_TYPES.links) site.links(name);
  }
}

function classify(context: LibraryContext, path: RpcValue | undefined): WikiFile | undefined {
  const text = toText(path);
  return isSourcePath(text) ? requireSite(context).classify(text) : undefined;
}

/** `target` is the name of a page, or the path of any other output. */
function findOutput(site: Site, target: string): OutputPath {
  const name = site.file(target || FRONT_PAGE)?.name;
  if (name !== undefined) return site.outputPath(name);
  return /\.\w+$/.test(target) ? outputPath(target) : site.outputPath(pageName(target || FRONT_PAGE));
}

function buildUrl(context: LibraryContext, [to, from, isAbsolute]: readonly RpcValue[]): string {
  const [site, { page }, start] = [requireSite(context), context, toOptionalText(from)];
  const target = findOutput(site, toText(to));
  if (isTrue(isAbsolute)) return site.absoluteUrl(target);
  if (start === undefined) return site.absoluteUrl(target).replace(/^\w+:\/\/[^/]*/, "");
  // The URL is made relative to the page itself, because the compiler adjusts it wherever the page is inlined.
  if (page && (start === page.name || start === page.destination())) return page.outputUrl(target);
  return relativeUrl(outputUrl(findOutput(site, start), site.layout), outputUrl(target, site.layout));
}

export function buildLink(
  context: LibraryContext,
  [from, _destination, link, ...rest]: readonly RpcValue[],
): string {
  const options = readNamedParams(rest);
  const [text, anchor, rel, title] = ["linktext", "anchor", "rel", "title"].map((key) =>
    toOptionalText(options[key]),
  );
  const target = isTrue(options.forcesubpage) ? `/${toText(from)}/${toText(link)}` : toText(link);
  return requirePage(context).link(target, {
    from: tryPageName(toText(from)),
    text: text === undefined ? undefined : new Html(text),
    anchor,
    rel,
    title,
    class: toOptionalText(options.class),
    noImage: isTrue(options.noimageinline),
  }).markup;
}

/** The functions about names, links and PageSpecs. */
export const PAGES: Library = {
  pagetitle: (_, [name]) => nameToTitle(toText(name)),
  titlepage: (_, [title]) => titleToName(toText(title)),
  linkpage: (_, [link]) => linkToName(toText(link)),
  pagetype: (context, [path]) => classify(context, path)?.format ?? null,
  pagename: (context, [path]) => classify(context, path)?.name ?? toText(path),
  isinternal: (context, [name]) => requireSite(context).file(toText(name))?.kind === "internal",
  htmlpage: ({ host }, [name]) => pageOutputPath(pageName(toText(name)), host.layout),
  newpagefile: ({ host }, [name, type]) => newPagePath(pageName(toText(name)), toText(type), host.layout),
  targetpage: ({ host }, [name, extension, stem]) =>
    pageOutputPath(pageName(toText(name)), host.layout, toText(extension), toOptionalText(stem)),

  bestlink(context, params) {
    const [site, [from = "", link = ""]] = [requireSite(context), params.map(toText)];
    const resolveLink = context.replaced?.resolveLink;
    return (resolveLink ? resolveLink(site, from, link) : site.resolve(from, link)) ?? "";
  },
  urlto: buildUrl,
  baseurl(context, [from]) {
    if (toOptionalText(from) === undefined)
      return `${context.host.settings.get(CORE.url).replace(/\/$/, "")}/`;
    return buildUrl(context, ["", from ?? null]).replace(/^\.\/|[^/]*$/g, "");
  },

  htmllink: buildLink,

  add_link({ scanned }, [name, link, type]) {
    if (scanned?.name === toText(name)) scanned.addLink(toText(link), toOptionalText(type));
    return 1;
  },

  deptype: (_, words) =>
    words.reduce<number>((type, word) => type | (ownValue(DEPENDENCY_TYPES, toText(word)) ?? 0), 0),

  add_depends(context, [from, pagespec, deptype]) {
    const site = requireSite(context);
    dependOn(site, site.select(toText(pagespec), { from: toText(from) }), deptype);
    return 1;
  },

  pagespec_match(context, [name, pagespec, ...rest]) {
    const { location, user, ip } = readNamedParams(rest);
    const attempt = user || ip ? { user: toOptionalText(user), ip: toOptionalText(ip) } : undefined;
    return requireSite(context).matches(toText(pagespec), pageName(toText(name)), {
      from: toText(location),
      attempt,
    });
  },

  pagespec_match_list(context, [from, pagespec, ...rest]) {
    const site = requireSite(context);
    const { sort, reverse, num, list, deptype, location = from } = readNamedParams(rest);
    const among = list ? new Set(toList(list).map(toText)) : undefined;
    const matches = site
      .select(toText(pagespec), { from: toText(location), sort: toText(sort) })
      .filter((name) => among?.has(name) ?? true);
    const names = (isTrue(reverse) ? matches.reverse() : matches).slice(0, Number(num) || undefined);
    dependOn(site, names, deptype);
    return names;
  },
};
