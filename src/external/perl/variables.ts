import { isDeepStrictEqual } from "node:util";
import { ownValue } from "../../base/maps.ts";
import { foldName, tryPageName } from "../../names/index.ts";
import { CORE, type Site } from "../../plugin/index.ts";
import { DEFAULT_FIELDS, readField } from "../../plugin/util/fields.ts";
import { type Library, type LibraryContext, requireSite } from "../context.ts";
import { readVariable, writeVariable } from "../library/variables.ts";
import { type RpcValue, toList, toText } from "../rpc/values.ts";
import { encodeField, readPageState, writePageState } from "./page-state.ts";

export const ALL_FILES = "* or internal(*)";

const READERS: Readonly<Record<string, (context: LibraryContext, key: string) => RpcValue>> = {
  pagestate: readPageState,
  pagecase: (context, name) => requireSite(context).file(name)?.name ?? null,
  pagesources(context, name) {
    const site = requireSite(context);
    const file = site.file(name);
    if (file?.name !== name) return null;
    // Records a dependency on the content. Plugins cache text by path, so they may not read the file again.
    site.contentId(file.name);
    return file.path;
  },
  renderedfiles(context, name) {
    const site = requireSite(context);
    const file = site.file(name);
    return file ? [site.outputPath(file.name)] : null;
  },
};

type Writer = (context: LibraryContext, key: string, value: RpcValue, old: RpcValue) => unknown;

const WRITERS: Readonly<Record<string, Writer>> = {
  pagestate: writePageState,
  config(context, key, value) {
    // Only core settings are passed on, because plugins also keep their own data in `%config`.
    if (Object.hasOwn(CORE, key)) writeVariable(context, "config", key, value);
  },
  links(context, name, links, old) {
    const known = new Set(toList(old));
    const added = toList(links).filter((link) => !known.has(link));
    writeVariable(context, "links", name, added);
  },
};

function listKeys(context: LibraryContext, hash: string): readonly string[] {
  if (hash === "wikistate") return [context.host.program.id];
  const site = requireSite(context);
  const names = site.select(ALL_FILES);
  if (hash === "pagestate") return names.filter((name) => readPageState(context, name));
  if (hash === "pagecase") return names.map(foldName);
  return hash === "destsources" ? names.map((name) => site.outputPath(name)) : names;
}

/** Perl takes the text `false` for true, so an ikiwiki site's templates need YAML's `false` to be empty. */
const readEncodedField = (site: Site, name: string, key: string): string[] =>
  readField(site, name, key).map((text) =>
    text === "false" && site.setting(CORE.from_ikiwiki) ? "" : encodeField(key, text),
  );

/** Perl turns a missing value into an empty hash or list when code only reads inside it (autovivification). */
const isAutovivified = (value: RpcValue, old: RpcValue): boolean =>
  old === null && (isDeepStrictEqual(value, {}) || isDeepStrictEqual(value, []));

/** The functions behind the tied hashes of perl/Hookwiki/Variables.pm. */
export const VARIABLES: Library = {
  getvar(context, [hash, key]) {
    const read = ownValue(READERS, toText(hash));
    return read ? read(context, toText(key)) : readVariable(context, toText(hash), toText(key));
  },

  setvar(context, [hash, key, value = null, old = null]) {
    if (isAutovivified(value, old)) return value;
    const write = ownValue(WRITERS, toText(hash));
    const written = write
      ? write(context, toText(key), value, old)
      : writeVariable(context, toText(hash), toText(key), value);
    return written instanceof Promise ? written.then(() => value) : value;
  },

  listkeys: (context, [hash]) => listKeys(context, toText(hash)),
  getfield: (context, [name, key]) => readEncodedField(requireSite(context), toText(name), toText(key)),
  getfields(context, [page]) {
    const [site, name] = [requireSite(context), toText(page)];
    const keys = new Set([...DEFAULT_FIELDS.keys(), ...site.fieldKeys(name)]);
    return [...keys].flatMap((key) => [key, readEncodedField(site, name, key)]);
  },
  sortpages(context, [order, names]) {
    const pages = toList(names).flatMap((name) => tryPageName(toText(name)) ?? []);
    return requireSite(context).sort(pages, toText(order));
  },
  backlinks: (context, [name]) => requireSite(context).backlinks(toText(name)),
};
