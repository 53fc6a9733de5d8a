// The posts are kept in a file of their own, so that a command can write it while a server runs.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { CORE, type DatedFile, type PageName, type Settings, sourcePath, WikiError } from "hookwiki";
import { decodeText, getErrorMessage, tryPageName } from "hookwiki/util";
import { INTERNAL } from "./feeds.ts";

export const STORE_FILE = "aggregate/posts.json";
const VERSION = 1;
/** Where ikiwiki keeps the posts, which it does not commit. */
const IKIWIKI_FOLDER = ".ikiwiki/transient/";

export interface Post {
  readonly id: string;
  readonly name: PageName;
  readonly content: string;
  readonly time: number;
}

export interface StoredFeed {
  /** The page that has the directive. */
  readonly page: string;
  readonly checked: number;
  readonly hasFailed: boolean;
  /** No page names the feed now. Its posts are hidden but kept, in case that edit is reverted. */
  readonly isHidden?: boolean;
  readonly posts: readonly Post[];
  /** The ids of expired posts that the feed still has. */
  readonly expired: readonly string[];
}

export interface Store {
  readonly version: number;
  /** The posts that ikiwiki fetched, until a feed with their folder takes them over. */
  inherited: readonly Post[];
  readonly feeds: Record<string, StoredFeed>;
}

/** Walks down from `srcdir` one folder at a time, so that no symlink is followed. */
function readIkiwikiPosts(srcdir: string, extension: string, folder = ""): Post[] {
  return readdirSync(path.join(srcdir, folder), { withFileTypes: true }).flatMap((entry) => {
    const file = folder + entry.name;
    if (!file.startsWith(IKIWIKI_FOLDER) && !IKIWIKI_FOLDER.startsWith(`${file}/`)) return [];
    if (entry.isDirectory()) return readIkiwikiPosts(srcdir, extension, `${file}/`);
    const name = tryPageName(file.slice(IKIWIKI_FOLDER.length, -extension.length));
    if (!entry.isFile() || !file.endsWith(extension) || !name) return [];
    const location = path.join(srcdir, file);
    const time = Math.floor(statSync(location).mtimeMs);
    return { id: name, name, content: decodeText(readFileSync(location)).text, time };
  });
}

export function loadStore(stateFolder: string | undefined, settings: Settings): Store {
  const file = stateFolder && path.join(stateFolder, STORE_FILE);
  if (!file || !existsSync(file)) {
    const [srcdir, extension] = [
      settings.get(CORE.srcdir),
      settings.get(INTERNAL) ? "._aggregated" : ".html",
    ];
    return {
      version: VERSION,
      inherited: existsSync(srcdir) ? readIkiwikiPosts(srcdir, extension) : [],
      feeds: {},
    };
  }
  try {
    const store: Store = JSON.parse(readFileSync(file, "utf8"));
    if (store.version !== VERSION) throw new Error("it is from another version of hookwiki");
    return store;
  } catch (error) {
    throw new WikiError("Cannot read the aggregated posts in {file}: {reason}. Restore it, or remove it.", {
      file,
      reason: getErrorMessage(error),
    });
  }
}

/** Posts are never `.html` files, which `rawhtml` would publish unsanitised. */
export function listShownPosts({ inherited, feeds }: Store, settings: Settings): DatedFile[] {
  const extension = settings.get(INTERNAL) ? "_aggregated" : "aggregated";
  const fetched = Object.values(feeds).flatMap(({ posts, isHidden }) => (isHidden ? [] : posts));
  return [...inherited, ...fetched].map(({ name, content, time }) => ({
    path: sourcePath(`${name}.${extension}`),
    content,
    time,
  }));
}
