import { type Revision, revision, type SourcePath } from "../../names/index.ts";
import type { FileVersion, ReadableVersion } from "../rcs.ts";
import { readLooseRef } from "./loose-ref.ts";
import { type CommitObject, parseCommit } from "./objects/commit-format.ts";
import { ObjectReader } from "./objects/object-reader.ts";
import { isRegularFile, type TreeEntry } from "./objects/tree-format.ts";
import { type EntryChange, TreeReader } from "./objects/tree-reader.ts";
import { type GitOptions, queryGit, runGit } from "./process/run.ts";

export const MAIN = "refs/heads/main";
/** The prefix of the refs that hookwiki keeps for itself, and does not serve. */
export const HIDDEN_REFS = "refs/hookwiki";
/** Where the upstream's branch was when it was last fetched. */
export const UPSTREAM = `${HIDDEN_REFS}/upstream`;

export interface ListedEntry extends TreeEntry {
  readonly path: string;
  readonly size: number;
}

const LISTED = /^(\d+) \w+ (\w+) +(\S+)\t/;

/** Read access to a git repository that contains a wiki. */
export class Repository {
  readonly objects: ObjectReader;
  readonly trees: TreeReader;

  /** `subdir` is the wiki's folder in the repository, or empty if the wiki is the whole repository. */
  constructor(
    readonly gitDir: string,
    readonly subdir: string,
    readonly env: GitOptions["env"] = {},
  ) {
    this.objects = new ObjectReader(this);
    this.trees = new TreeReader(this.objects);
  }

  /** The prefix that turns a path in the wiki into a path in the repository. */
  get prefix(): string {
    return this.subdir === "" ? "" : `${this.subdir}/`;
  }

  /** Returns the full id of the commit that a ref or an abbreviated id names, if there is one. */
  async resolve(name: string): Promise<Revision | undefined> {
    const tip = name === MAIN ? readLooseRef(this.gitDir, name) : undefined;
    if (tip) return revision(tip);
    const info = await this.objects.find(name);
    return info?.type === "commit" ? revision(info.id) : undefined;
  }

  /** Like `resolve`, but starts a new process, because a running git may still find pruned objects. */
  async findStoredCommit(name: Revision): Promise<Revision | undefined> {
    const id = await queryGit(["rev-parse", "--quiet", "--verify", `${name}^{commit}`], this);
    return id === undefined ? undefined : revision(id);
  }

  async isAncestor(ancestor: Revision, commit: Revision): Promise<boolean> {
    return (await queryGit(["merge-base", "--is-ancestor", ancestor, commit], this)) !== undefined;
  }

  async readCommit(commit: Revision): Promise<CommitObject> {
    return parseCommit(await this.objects.read(commit));
  }

  findWikiTree(commit: Revision | undefined): Promise<string | undefined> {
    return this.trees.findTree(commit, this.subdir);
  }

  /** Returns how the wiki's folder differs between two commits. */
  async diff(from: Revision | undefined, to: Revision | undefined): Promise<EntryChange[]> {
    const [before, after] = await Promise.all([this.findWikiTree(from), this.findWikiTree(to)]);
    return this.trees.diff(before, after);
  }

  /** Lists all entries below the wiki's folder, except folders. One `git ls-tree` also supplies every size. */
  async list(commit: Revision | undefined): Promise<ListedEntry[]> {
    const tree = await this.findWikiTree(commit);
    if (tree === undefined) return [];
    const lines = (await runGit(["ls-tree", "-r", "-l", "-z", "--full-tree", tree], this)).split("\0");
    return lines.slice(0, -1).map((line) => {
      const [header = "", mode = "", id = "", size] = LISTED.exec(line) ?? [];
      return { path: line.slice(header.length), mode, id, size: Number(size) || 0 };
    });
  }

  async fileAt(commit: Revision | undefined, path: SourcePath): Promise<ReadableVersion | undefined> {
    const entry = await this.trees.findEntry(await this.findWikiTree(commit), path);
    return entry && isRegularFile(entry.mode) ? this.open({ path, id: entry.id }) : undefined;
  }

  async open({ path, id }: FileVersion): Promise<ReadableVersion> {
    const { size } = await this.objects.getInfo(id);
    return { path, id, size, read: () => this.objects.read(id) };
  }

  close(): Promise<void> {
    return this.objects.close();
  }
}
