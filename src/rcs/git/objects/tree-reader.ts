import { LRUCache } from "lru-cache";
import { getOrCreate } from "../../../base/maps.ts";
import type { Revision } from "../../../names/index.ts";
import type { FileTransition } from "../../files/changes.ts";
import { isWikiPath } from "../../files/paths.ts";
import type { ObjectReader } from "./object-reader.ts";
import {
  decodeEntry,
  decodeName,
  encodeName,
  isRegularFile,
  MODES,
  parseTree,
  type Tree,
  type TreeEntry,
} from "./tree-format.ts";

/** A path where two trees differ. Neither entry is a folder. */
export interface EntryChange {
  readonly path: string;
  readonly before: TreeEntry | undefined;
  readonly after: TreeEntry | undefined;
}

/** Called for each entry that differs, folders too. It may throw to end the comparison. */
type OnEntry = (path: string, after: TreeEntry | undefined) => void;

const EMPTY_TREE: Tree = new Map();

const getFolderId = (entry: TreeEntry | undefined) => (entry?.mode === MODES.folder ? entry.id : undefined);
const unlessFolder = (entry: TreeEntry | undefined) => (entry?.mode === MODES.folder ? undefined : entry);

/** Converts the changes, keeping only regular files with valid names. */
export function toTransitions(changes: readonly EntryChange[]): FileTransition[] {
  return changes.flatMap(({ path, before, after }) => {
    if (!isWikiPath(path)) return [];
    const version = (entry: TreeEntry | undefined) =>
      entry && isRegularFile(entry.mode) ? { path, id: entry.id } : undefined;
    return { before: version(before), after: version(after) };
  });
}

/** Reads and compares trees. An id of undefined means the empty tree. */
export class TreeReader {
  /** The cache is large enough for one save. Without it, a commit of 50 pages to docwiki takes 1.7 times as long. */
  readonly #cache = new LRUCache<string, Promise<Tree>>({ max: 32 });

  constructor(private readonly objects: ObjectReader) {}

  async read(id: string | undefined): Promise<Tree> {
    if (id === undefined) return EMPTY_TREE;
    const load = async () => parseTree(await this.objects.read(id), id.length / 2);
    return getOrCreate<string, Promise<Tree>>(this.#cache, id, load).catch((error) => {
      this.#cache.delete(id);
      throw error;
    });
  }

  /** Returns the tree id of a folder in a commit, by default the root. */
  async findTree(commit: Revision | undefined, folder = ""): Promise<string | undefined> {
    if (commit === undefined) return undefined;
    const { id } = await this.objects.getInfo(`${commit}^{tree}`);
    return folder === "" ? id : getFolderId(await this.findEntry(id, folder));
  }

  async findEntry(root: string | undefined, path: string): Promise<TreeEntry | undefined> {
    let [tree, entry]: [string | undefined, TreeEntry | undefined] = [root, undefined];
    for (const name of path.split("/")) {
      entry = decodeEntry((await this.read(tree)).get(encodeName(name)));
      tree = getFolderId(entry);
    }
    return entry;
  }

  async diff(from: string | undefined, to: string | undefined, onEntry?: OnEntry): Promise<EntryChange[]> {
    const changes: EntryChange[] = [];
    const compare = async (prefix: string, oldId: string | undefined, newId: string | undefined) => {
      const [oldTree, newTree] = await Promise.all([this.read(oldId), this.read(newId)]);
      const names: string[] = [];
      for (const [name, entry] of newTree) if (oldTree.get(name) !== entry) names.push(name);
      for (const name of oldTree.keys()) if (!newTree.has(name)) names.push(name);

      const folders: Parameters<typeof compare>[] = [];
      for (const name of names) {
        const path = prefix + decodeName(name);
        const [oldEntry, newEntry] = [decodeEntry(oldTree.get(name)), decodeEntry(newTree.get(name))];
        onEntry?.(path, newEntry);
        const [before, after] = [unlessFolder(oldEntry), unlessFolder(newEntry)];
        if (before || after) changes.push({ path, before, after });
        if (getFolderId(oldEntry) !== getFolderId(newEntry)) {
          folders.push([`${path}/`, getFolderId(oldEntry), getFolderId(newEntry)]);
        }
      }
      await Promise.all(folders.map((folder) => compare(...folder)));
    };
    if (from !== to) await compare("", from, to);
    return changes;
  }
}
