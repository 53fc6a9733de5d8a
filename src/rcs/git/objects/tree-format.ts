import { compareValues } from "../../../base/order.ts";

export const MODES = {
  file: "100644",
  folder: "40000",
  symlink: "120000",
  submodule: "160000",
} as const;

export interface TreeEntry {
  readonly mode: string;
  readonly id: string;
}

/**
 * A tree's entries by name. Names and entries are git's raw bytes as Latin-1 strings, so that entries are cheap
 * to compare, and a name that is not UTF-8 is written back intact.
 */
export type Tree = ReadonlyMap<string, string>;

export const isRegularFile = (mode: string | undefined): boolean => mode?.startsWith("100") ?? false;

export const encodeName = (name: string): string => Buffer.from(name).toString("latin1");

/** Returns a copy, because the history keeps these names, and a slice would keep its whole tree in memory. */
export const decodeName = (name: string): string => Buffer.from(name, "latin1").toString();

export function encodeEntry(name: string, { mode, id }: TreeEntry): string {
  return `${mode} ${name}\0${Buffer.from(id, "hex").toString("latin1")}`;
}

export function decodeEntry(entry: string | undefined): TreeEntry | undefined {
  if (entry === undefined) return undefined;
  return {
    // Some old tools padded a folder's mode with a zero.
    mode: entry.slice(entry.startsWith("0") ? 1 : 0, entry.indexOf(" ")),
    id: Buffer.from(entry.slice(entry.indexOf("\0") + 1), "latin1").toString("hex"),
  };
}

export function parseTree(content: Buffer, idBytes: number): Tree {
  const text = content.toString("latin1");
  const tree = new Map<string, string>();
  for (let at = 0; at < text.length; ) {
    const nameEnd = text.indexOf("\0", at);
    if (nameEnd < 0) throw new Error("A tree in the repository is damaged");
    const end = nameEnd + 1 + idBytes;
    tree.set(text.slice(text.indexOf(" ", at) + 1, nameEnd), text.slice(at, end));
    at = end;
  }
  return tree;
}

export function formatTree(tree: Tree): Buffer {
  // Git sorts a folder as if its name ended in a slash.
  const keyed = Array.from(tree, ([name, entry]) => ({ key: /^0?4/.test(entry) ? `${name}/` : name, entry }));
  keyed.sort((a, b) => compareValues(a.key, b.key));
  return Buffer.from(keyed.map(({ entry }) => entry).join(""), "latin1");
}
