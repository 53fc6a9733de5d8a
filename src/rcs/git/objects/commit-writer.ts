import { getOrCreate } from "../../../base/maps.ts";
import { type Revision, revision } from "../../../names/index.ts";
import { nameClashError } from "../../errors.ts";
import { hashObject } from "../../files/versions.ts";
import type { FileChange, PendingCommit, Person, ReadableVersion } from "../../rcs.ts";
import type { Repository } from "../repository.ts";
import { createDurableFs } from "./durable-fs.ts";
import {
  decodeEntry,
  encodeEntry,
  encodeName,
  formatTree,
  isRegularFile,
  MODES,
  type TreeEntry,
} from "./tree-format.ts";

/** The objects of a commit are written concurrently, so that their waits for the disk overlap. */
const MAX_PENDING = 32;

/** The edits below one folder. A file that maps to `undefined` is removed. */
class FolderEdits {
  readonly files = new Map<string, string | undefined>();
  readonly folders = new Map<string, FolderEdits>();

  set([name = "", ...below]: readonly string[], blob: string | undefined): void {
    if (below.length === 0) this.files.set(name, blob);
    else getOrCreate(this.folders, name, () => new FolderEdits()).set(below, blob);
  }
}

/** Git cannot quote these characters in a commit's header. */
const cleanField = (text: string) => text.replace(/[<>\p{Cc}]/gu, "").trim();

function createSignature({ name, email }: Person, timestamp: number) {
  return { name: cleanField(name) || "anonymous", email: cleanField(email), timestamp, timezoneOffset: 0 };
}

/** isomorphic-git takes longer to load than a whole save, so commands that only read do not load it. */
export const loadWriter = async () => (await import("isomorphic-git")).default;

/** Writes the blobs, trees and commit object of one commit, durably and with no child process. It moves no ref. */
export class CommitWriter {
  readonly #target;
  readonly #pending: Promise<unknown>[] = [];

  constructor(private readonly repository: Repository) {
    this.#target = { fs: createDurableFs(), gitdir: repository.gitDir };
  }

  /** Returns false if an object was removed after it was written, for example by `git prune`. */
  isIntact(): boolean {
    return this.#target.fs.isIntact();
  }

  async write(pending: PendingCommit): Promise<Revision> {
    const { parent, author, committer, message, changes } = pending;
    const root = await this.repository.trees.findTree(parent);
    const edits = await this.#writeBlobs(changes);
    const tree = (await this.#editTree(root, edits, "")) ?? (await this.#writeTree(Buffer.alloc(0)));
    const now = Math.floor(Date.now() / 1000);
    const commit = {
      tree,
      parent: parent ? [parent] : [],
      author: createSignature(author, now),
      committer: createSignature(committer, now),
      message: `${message.replaceAll("\0", "").trim()}\n`,
    };
    const { writeCommit } = await loadWriter();
    const [id] = await Promise.all([writeCommit({ ...this.#target, commit }), ...this.#pending]);
    return revision(id);
  }

  async #trackWrite(writing: Promise<unknown>): Promise<void> {
    // This prevents an unhandled rejection. The error is thrown when the write is awaited.
    writing.catch(() => {});
    this.#pending.push(writing);
    if (this.#pending.length > MAX_PENDING) await this.#pending.shift();
  }

  async #writeBlobs(changes: readonly FileChange<ReadableVersion>[]): Promise<FolderEdits> {
    const { writeBlob } = await loadWriter();
    const { prefix } = this.repository;
    const edits = new FolderEdits();
    const written = new Set<string>();
    for (const { before } of changes) if (before) edits.set((prefix + before.path).split("/"), undefined);
    for (const { before, after } of changes) {
      if (!after) continue;
      // Only the parent commit's objects are sure to be on disk. A running git may still find pruned objects.
      const isStored = written.has(after.id) || after.id === before?.id;
      written.add(after.id);
      if (!isStored) await this.#trackWrite(writeBlob({ ...this.#target, blob: await after.read() }));
      edits.set((prefix + after.path).split("/"), after.id);
    }
    return edits;
  }

  async #writeTree(object: Buffer): Promise<string> {
    // isomorphic-git's `writeTree` would garble a name that is not UTF-8.
    const { writeObject } = await loadWriter();
    await this.#trackWrite(writeObject({ ...this.#target, type: "tree", format: "content", object }));
    return hashObject("tree", object);
  }

  /** Returns the id of the new tree, or undefined if the tree is empty. */
  async #editTree(id: string | undefined, edits: FolderEdits, prefix: string): Promise<string | undefined> {
    const tree = new Map(await this.repository.trees.read(id));
    const get = (name: string) => decodeEntry(tree.get(encodeName(name)));
    const set = (name: string, entry: TreeEntry | undefined) => {
      if (entry) tree.set(encodeName(name), encodeEntry(encodeName(name), entry));
      else tree.delete(encodeName(name));
    };

    // Removals come first, so that a folder can replace a file, and a file can replace a folder.
    for (const [name, blob] of edits.files) if (blob === undefined) set(name, undefined);
    for (const [name, below] of edits.folders) {
      const old = get(name);
      if (old && old.mode !== MODES.folder) throw nameClashError(prefix + name);
      const edited = await this.#editTree(old?.id, below, `${prefix}${name}/`);
      set(name, edited === undefined ? undefined : { mode: MODES.folder, id: edited });
    }
    for (const [name, blob] of edits.files) {
      if (blob === undefined) continue;
      const mode = get(name)?.mode ?? MODES.file;
      if (!isRegularFile(mode)) throw nameClashError(prefix + name);
      set(name, { mode, id: blob });
    }
    return tree.size === 0 ? undefined : this.#writeTree(formatTree(tree));
  }
}
