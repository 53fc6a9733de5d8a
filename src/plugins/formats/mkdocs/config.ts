import { posix } from "node:path";
import { CORE, defineSetting, type Json, type Site, WikiError, type WikiFile } from "hookwiki";
import { getErrorMessage, isRecord, isSourcePath, LIMITS, memoize, normalizeText } from "hookwiki/util";
import { parseDocument, visit } from "yaml";

const CONFIG_FILES = ["mkdocs.yml", "mkdocs.yaml"];
/** The limit on the characters of `mkdocs.yml`, and on those of its data once aliases are expanded. */
const MAX_CONFIG_SIZE = 256 * 1024;

export const GIVEN_CONFIG = defineSetting("mkdocs_config", {
  type: "data",
  default: null,
  description: "The content of `mkdocs.yml`, for a source that does not contain that file.",
});

/** The content of `mkdocs.yml`. Every scalar in it is a string. */
export type Config = { readonly [key: string]: Json };

const toConfig = (value: Json | undefined): Config => (isRecord(value) ? (value as Config) : {});

export function readText(config: Config, key: string): string | undefined {
  const value = config[key];
  return typeof value === "string" && !/^(|~|null)$/.test(value) ? value : undefined;
}

export function readList(config: Config, key: string): string[] {
  return [config[key]].flat().filter((item) => typeof item === "string");
}

export const readSection = (config: Config, key: string): Config => toConfig(config[key]);

/** Returns the options of an entry of `plugins` or `markdown_extensions`, or undefined if it is not there. */
export function findOptions(config: Config, list: string, name: string): Config | undefined {
  for (const entry of [config[list]].flat()) {
    if (entry === name) return {};
    if (Object.hasOwn(toConfig(entry), name)) return readSection(toConfig(entry), name);
  }
  return undefined;
}

export function getDocsDir(config: Config): string {
  return posix.normalize(`${readText(config, "docs_dir") ?? "docs"}/.`).replace(/^\.$/, "");
}

/** Tags such as `!!python/name:` are ignored. `!ENV` gives its default, and never reads the environment. */
const parseConfig = memoize(8, (yaml): Config => {
  const tooLarge = new WikiError(
    "the YAML is over the limit of {limit} characters, aliases included",
    { limit: MAX_CONFIG_SIZE },
    "limit",
  );
  if (yaml.length > MAX_CONFIG_SIZE) throw tooLarge;
  const options = { schema: "failsafe", merge: true, uniqueKeys: false, prettyErrors: false } as const;
  const document = parseDocument(yaml, { ...options, logLevel: "error" });
  const [error] = document.errors;
  if (error) {
    const line = yaml.slice(0, error.pos[0]).split("\n").length;
    throw new WikiError("the YAML has a fault on line {line}: {reason}", { line, reason: error.message });
  }
  visit(document, {
    Scalar: (_, node) => (node.tag === "!ENV" ? document.createNode("") : undefined),
    Seq(_, node) {
      if (node.tag !== "!ENV") return undefined;
      return document.createNode(node.items.length > 1 ? String(node.items.at(-1)) : "");
    },
  });
  let size = 0;
  const clean = (_key: string, value: unknown): unknown => {
    size += typeof value === "string" ? value.length + 1 : 1;
    if (size > MAX_CONFIG_SIZE) throw tooLarge;
    // A YAML escape can produce characters that are not allowed in a source.
    return typeof value === "string" ? normalizeText(value) : value;
  };
  try {
    return toConfig(JSON.parse(JSON.stringify(document.toJS() ?? {}, clean)));
  } catch (cause) {
    if (cause instanceof WikiError) throw cause;
    throw new WikiError("the YAML's aliases cannot be followed: {reason}", {
      reason: getErrorMessage(cause),
    });
  }
});

function mergeConfigs(parent: Config, child: Config): Config {
  const merged = Object.entries(child).map(([key, value]) => [
    key,
    isRecord(value) ? mergeConfigs(readSection(parent, key), toConfig(value)) : value,
  ]);
  return { ...parent, ...Object.fromEntries(merged) };
}

type FileReader = (path: string) => Promise<string | undefined>;

async function loadFile(read: FileReader, path: string, depth: number): Promise<Config | undefined> {
  const yaml = depth < LIMITS.nesting ? await read(path) : undefined;
  if (yaml === undefined) return undefined;
  const config = parseConfig(yaml);
  const inherited = readText(config, "INHERIT");
  const parent = inherited && (await loadFile(read, posix.join(posix.dirname(path), inherited), depth + 1));
  return parent ? mergeConfigs(parent, config) : config;
}

/** Returns undefined if there is no `mkdocs.yml`, and throws a `WikiError` if it is invalid. */
export async function loadConfig(read: FileReader): Promise<Config | undefined> {
  for (const path of CONFIG_FILES) {
    const config = await loadFile(read, path, 0);
    if (config) return config;
  }
  return undefined;
}

/** Returns the file at a path from the top of the source, even if it is outside the published folder. */
export function findSourceFile(site: Site, path: string): WikiFile | undefined {
  const named = isSourcePath(path) ? site.classify(path) : undefined;
  const file = named && site.file(named.name);
  return file?.origin === "wiki" && file.path === path ? file : undefined;
}

/** Returns the page at a path from the `docs_dir`, as `nav` gives it. */
export function findDocsPage(site: Site, path: string): WikiFile | undefined {
  const file = findSourceFile(site, posix.join(site.setting(CORE.pagedir), ".", path));
  return file?.kind === "page" ? file : undefined;
}

/** Like `readConfig`, but throws a `WikiError` if the file is invalid. */
export async function requireConfig(site: Site): Promise<Config> {
  const config = await loadConfig(async (path) => {
    const file = findSourceFile(site, path);
    return file && site.text(file.name);
  });
  return config ?? toConfig(site.setting(GIVEN_CONFIG));
}

/** An invalid file counts as empty. It is reported once, on the front page. */
export async function readConfig(site: Site): Promise<Config> {
  try {
    return await requireConfig(site);
  } catch (error) {
    if (error instanceof WikiError) return {};
    throw error;
  }
}
