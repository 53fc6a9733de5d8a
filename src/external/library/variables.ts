import type { Json } from "../../base/json.ts";
import { ownValue } from "../../base/maps.ts";
import { FRONT_PAGE } from "../../names/index.ts";
import { CORE, defineSetting, defineState, type Setting, type Site } from "../../plugin/index.ts";
import { type Library, type LibraryContext, requireSite } from "../context.ts";
import { isStruct, type RpcStruct, type RpcValue, toList, toText } from "../rpc/values.ts";

type Hash = Readonly<Record<string, Json | undefined>>;

const CORE_SETTINGS: Readonly<Record<string, Setting>> = CORE;

function toJson(value: RpcValue | undefined): Json {
  const asText = (_: string, part: RpcValue) => (part instanceof Uint8Array ? toText(part) : part);
  return JSON.parse(JSON.stringify(value ?? null, asText));
}

export function toHash(value: RpcValue | undefined): Hash {
  const members = Object.entries(isStruct(value) ? value : {});
  return Object.fromEntries(members.map(([key, member]) => [key, toJson(member)]));
}

function readConfig({ host, site }: LibraryContext, key: string): RpcValue {
  if (host.config.has(key)) return host.config.get(key) ?? null;
  if (key === "srcdir" || key === "destdir") return host.folders[key];
  const setting =
    ownValue(CORE_SETTINGS, key) ?? defineSetting(key, { type: "data", default: null, description: "" });
  return site ? site.setting(setting) : host.settings.get(setting);
}

/** Reads `$pagestate{page}{id}`, or `$wikistate{id}` if there is no page. `id` may name another plugin. */
function readHash({ host, state }: LibraryContext, id: string, page?: string): Hash | undefined {
  const readFrom = (plugin: string) => state?.get(defineState<Hash>(plugin, id), page);
  return readFrom(host.program.id) ?? readFrom(id);
}

function writeHash({ host, state }: LibraryContext, id: string, hash: Hash, page?: string): void {
  if (!state) throw new Error("state cannot be saved from this hook");
  state.set(defineState<Hash>(host.program.id, id), hash, page);
}

function readTypedLinks(site: Site, name: string): RpcStruct {
  const links = site.links(name).filter(({ type }) => type !== "");
  const listOfType = (wanted: string) =>
    links.filter(({ type }) => type === wanted).map(({ text }) => [text, 1]);
  return Object.fromEntries(links.map(({ type }) => [type, Object.fromEntries(listOfType(type))]));
}

function findOutputSource(site: Site, output: string): RpcValue {
  const stem = output.replace(/\.[^./]*$/, "");
  const files = [output, stem, stem.replace(/\/index$/, ""), FRONT_PAGE].map((name) => site.file(name));
  return files.find((file) => file && site.outputPath(file.name) === output)?.name ?? null;
}

function readTime(context: LibraryContext, name: string, which: "created" | "modified"): RpcValue {
  const file = requireSite(context).file(name);
  return file ? Math.floor(requireSite(context)[which](file.name) / 1000) : null;
}

const READERS: Readonly<Record<string, (context: LibraryContext, key: string) => RpcValue>> = {
  config: readConfig,
  wikistate: (context, id) => readHash(context, id) ?? null,
  pagestate(context, page) {
    const { program } = context.host;
    const ids = [program.id, ...program.listRegistrations().map(({ id }) => id)];
    return Object.fromEntries(ids.map((id) => [id, readHash(context, id, page)]).filter(([, hash]) => hash));
  },
  pagesources: (context, name) => requireSite(context).file(name)?.path ?? null,
  destsources: (context, output) => findOutputSource(requireSite(context), output),
  links: (context, name) => [
    ...new Set(
      requireSite(context)
        .links(name)
        .map(({ text }) => text),
    ),
  ],
  typedlinks: (context, name) => readTypedLinks(requireSite(context), name),
  pagectime: (context, name) => readTime(context, name, "created"),
  pagemtime: (context, name) => readTime(context, name, "modified"),
};

/**
 * Links and times are ignored outside the page's scan, because plugins often set them again while rendering.
 */
const WRITERS: Readonly<Record<string, (context: LibraryContext, key: string, value: RpcValue) => void>> = {
  config({ host, setSetting }, key, value) {
    host.config.set(key, value);
    setSetting?.(key, toJson(value));
  },
  wikistate: (context, id, hash) => writeHash(context, id, toHash(hash)),
  pagestate(context, page, hashes) {
    for (const [id, hash] of Object.entries(toHash(hashes))) writeHash(context, id, toHash(hash), page);
  },
  links({ scanned }, name, links) {
    if (scanned?.name === name) for (const link of toList(links)) scanned.addLink(toText(link));
  },
  pagectime({ scanned }, name, seconds) {
    if (scanned?.name === name) scanned.setTime("created", Number(seconds) * 1000);
  },
  pagemtime({ scanned }, name, seconds) {
    if (scanned?.name === name) scanned.setTime("modified", Number(seconds) * 1000);
  },
};

export function readVariable(context: LibraryContext, hash: string, key: string): RpcValue {
  return ownValue(READERS, hash)?.(context, key) ?? null;
}

export function writeVariable(context: LibraryContext, hash: string, key: string, value: RpcValue): RpcValue {
  const write = ownValue(WRITERS, hash);
  if (!write) throw new Error(`%${hash} cannot be changed`);
  write(context, key, value);
  return value;
}

/** The functions that read and write ikiwiki's global hashes. */
export const VARIABLES: Library = {
  getvar: (context, [hash, key]) => readVariable(context, toText(hash), toText(key)),
  setvar: (context, [hash, key, value = null]) => writeVariable(context, toText(hash), toText(key), value),

  getstate(context, params) {
    const [page = "", id = "", key = ""] = params.map(toText);
    const saved = ownValue(readHash(context, id, page) ?? {}, key);
    return saved ?? (id === "meta" ? context.site?.field(page, key).at(-1) : undefined) ?? null;
  },

  setstate(context, params) {
    const [page = "", id = "", key = ""] = params.slice(0, 3).map(toText);
    const value = params[3] ?? null;
    if (id === "meta" && context.scanned?.name === page) context.scanned.addField(key, toText(value));
    else writeHash(context, id, { ...readHash(context, id, page), [key]: toJson(value) }, page);
    return value;
  },
};
