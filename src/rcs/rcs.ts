import type { Revision, SourcePath } from "../names/index.ts";

/** One version of one file. `read` returns its content. */
export interface FileVersion {
  readonly path: SourcePath;
  /** The id changes whenever the content changes. */
  readonly id: string;
}

/** A regular file in the wiki's source. Times here and everywhere are in milliseconds since 1970. */
export interface SourceFile extends FileVersion {
  readonly size: number;
  readonly created: number;
  readonly modified: number;
  /** The author of the last change, unverified. It is empty if there is no history. */
  readonly editor: string;
}

/** Something in the source that is never published: a symlink, a submodule or an invalid name. */
export interface SkippedFile {
  readonly path: string;
  readonly reason: string;
}

/** The whole source at one moment. A file that did not change is the same object as in the last snapshot. */
export interface Snapshot {
  readonly revision: Revision | undefined;
  /** Includes dot files other than git's own. The compiler decides whether to publish them. */
  readonly files: ReadonlyMap<SourcePath, SourceFile>;
  readonly skipped: readonly SkippedFile[];
  /** Snapshots with the same fingerprint are equal, even in different runs of the program. */
  readonly fingerprint?: string;
  /** `files` can differ from the earlier map `since` only at these paths, so the other paths need no comparison. */
  readonly changed?: { readonly since: Snapshot["files"]; readonly paths: readonly SourcePath[] };
}

/** The part of `Rcs` that the compiler needs. */
export interface SourceTree {
  snapshot(): Promise<Snapshot>;
  /** Returns the fingerprint that a snapshot would have now, without the cost of taking the snapshot. */
  currentFingerprint?(): Promise<string>;
  /** Many reads may be under way at once. */
  read(file: FileVersion): Promise<Buffer>;
}

export interface Person {
  readonly name: string;
  readonly email: string;
}

/** An addition has no `before`, a removal has no `after`, and in a rename their paths differ. */
export interface FileChange<Version extends FileVersion = FileVersion> {
  readonly kind: "added" | "modified" | "removed" | "renamed";
  /** Where the file is afterwards, or where it was if it is removed. */
  readonly path: SourcePath;
  readonly before: Version | undefined;
  readonly after: Version | undefined;
}

export interface Commit {
  /** The full id. */
  readonly revision: Revision;
  readonly parents: readonly Revision[];
  /** The author is unverified: whoever pushes can write any name. */
  readonly author: Person;
  /** The author's date. */
  readonly time: number;
  readonly message: string;
  /**
   * The wiki's regular files that the commit changed, sorted by path. For a merge, these are the files that
   * differ from every parent. Content is not loaded until a file is read or diffed.
   */
  readonly changes: readonly FileChange[];
}

export interface LogOptions {
  readonly limit: number;
  /** The list starts after this commit. Pass the last commit of one page to get the next page. */
  readonly olderThan?: Revision | undefined;
  /** Only the commits for which this returns true are listed, and count towards `limit`. */
  readonly filter?: ((commit: Commit) => boolean) | undefined;
}

/** What one commit did to one file. */
export interface FileRevision {
  readonly commit: Commit;
  readonly change: FileChange;
}

export interface Hunk {
  /** Line numbers start at 1. */
  readonly oldStart: number;
  readonly newStart: number;
  /** Each line starts with a space, `-` or `+`, and has no line end. */
  readonly lines: readonly string[];
}

/** The kind `large` means that the file is over the size limit of a page. */
export type FileDiff =
  { readonly kind: "text"; readonly hunks: readonly Hunk[] } | { readonly kind: "binary" | "large" };

/** A run of lines that one commit wrote. */
export interface BlamedLines {
  readonly commit: Commit;
  /** The number of the first line, counted from 1. */
  readonly start: number;
  readonly lines: readonly string[];
}

/**
 * Read-only access to the history, which plugins may use. A revision may be abbreviated. A revision that is not
 * in the history of `main` causes a `WikiError` of the kind `missing`.
 */
export interface History {
  /** Returns the newest revision, or undefined for a folder that has no history. */
  getCurrentRev(): Promise<Revision | undefined>;
  getCommit(revision: Revision): Promise<Commit>;
  /** Returns the commits that changed a file of the wiki, newest first. */
  recentChanges(options: LogOptions): Promise<Commit[]>;
  /** Returns every change to a file, newest first, following renames. The file need not exist any more. */
  fileLog(path: SourcePath): Promise<FileRevision[]>;
  /** Returns the file that was at `path` in that revision, if there was one. */
  fileAt(revision: Revision, path: SourcePath): Promise<FileVersion | undefined>;
  read(file: FileVersion): Promise<Buffer>;
  /** Returns the size in bytes, without reading the file. */
  size(file: FileVersion): Promise<number>;
  /** Returns the files that differ between two revisions. Without `from`, every file of `to` is an addition. */
  findChanges(from: Revision | undefined, to: Revision): Promise<FileChange[]>;
  /** Returns the lines that differ between two versions, decoded, with three lines of context. */
  diff(change: Pick<FileChange, "before" | "after">): Promise<FileDiff>;
  /** Returns the commit that wrote each line of the file in `revision`, by default the newest. */
  blame(path: SourcePath, revision?: Revision): Promise<BlamedLines[]>;
}

/** One staged step of a commit. Steps apply in order, so a file may be renamed and then written. */
export type Edit = (
  | { readonly kind: "write"; readonly path: SourcePath; readonly content: Buffer | string }
  | { readonly kind: "remove"; readonly path: SourcePath }
  | { readonly kind: "rename"; readonly from: SourcePath; readonly path: SourcePath }
) & {
  /** The revision that this step was made against, if it is not the base of the whole change. */
  readonly base?: Revision | undefined;
};

/** A file version that can read its own content, which may not be in the repository yet. */
export interface ReadableVersion extends FileVersion {
  readonly size: number;
  read(): Promise<Buffer>;
}

/** A commit after any merge, before it is approved and stored. It has only regular files with valid names. */
export interface PendingCommit {
  /** The commit that the changes are relative to. */
  readonly parent: Revision | undefined;
  readonly author: Person;
  readonly committer: Person;
  readonly message: string;
  readonly changes: readonly FileChange<ReadableVersion>[];
}

/** Throws to refuse a commit. It is called again whenever `main` moves before the commit is stored. */
export type Approve = (pending: PendingCommit) => Promise<void>;

export interface CommitRequest {
  /** The author is also recorded as the committer. */
  readonly author: Person;
  readonly message: string;
  /** The revision that the author saw, from `prepEdit`. Without it, the edits apply to the newest revision. */
  readonly base: Revision | undefined;
  readonly edits: readonly Edit[];
  readonly approve: Approve;
}

export interface RevertRequest extends Pick<CommitRequest, "author" | "message" | "approve"> {
  /** The commits to undo, together in one new commit. */
  readonly revisions: readonly Revision[];
}

export interface Conflict {
  readonly path: SourcePath;
  /** What someone else did to the file in the meantime. */
  readonly reason: "added" | "modified" | "removed";
  /** Both texts between conflict markers, if there are two texts. */
  readonly text: string | undefined;
}

/** Nothing was committed. To resolve the conflicts, commit again with this `revision` as the `base`. */
export interface Conflicted {
  readonly outcome: "conflict";
  readonly revision: Revision | undefined;
  readonly conflicts: readonly Conflict[];
}

export interface CommitSuccess {
  /** `unchanged` means that the edits changed no file, so no commit was made. */
  readonly outcome: "committed" | "unchanged";
  /** Undefined for a plain folder, whose files are written in place. */
  readonly revision: Revision | undefined;
  readonly changes: readonly FileChange[];
}

export type CommitResult = CommitSuccess | Conflicted;

export interface RevertPreview {
  readonly outcome: "ready";
  /** The list is empty if there is nothing left to undo. `diff` accepts these changes. */
  readonly changes: readonly FileChange<ReadableVersion>[];
}

/** What git tells a `pre-receive` hook. */
export interface Push {
  /** An id of zeros stands for a ref that is created or deleted. */
  readonly updates: readonly { readonly ref: string; readonly from: string; readonly to: string }[];
  /** The folder inside the repository's `objects` where the pushed objects wait. */
  readonly quarantine: string | undefined;
  /** The values of `git push --push-option`. */
  readonly options?: readonly string[];
}

/** A commit that is not in the repository. */
export interface ProposedCommit {
  readonly base: Revision | undefined;
  readonly edits: readonly Edit[];
  readonly author: Person;
  readonly message: string;
}

/** Another repository to sync with. Its commits are trusted. */
export interface Remote {
  /** Any URL or path that git can fetch from. It may contain a password, so errors must not quote it. */
  readonly url: string;
  /** If this is empty, the branch of the last sync is used while it exists, and otherwise the remote's default. */
  readonly branch: string;
  /** True for a mirror, which accepts even a rewritten history and pushes nothing. */
  readonly isFollowed: boolean;
  /** Aborts the sync. */
  readonly signal?: AbortSignal | undefined;
}

export interface SyncResult {
  /** The files that both sides changed in ways that do not merge. If there are any, neither side was moved. */
  readonly conflicts: readonly string[];
  /** The remote's branch that was used. */
  readonly branch?: string | undefined;
  readonly defaultBranch?: string | undefined;
}

export interface Rcs extends SourceTree, History {
  /** Loads changes that were made outside this process, and returns whether there were any. */
  update(): Promise<boolean>;
  /** Returns when the file was first added, following renames that kept its content, or undefined if it is missing. */
  getCtime(path: SourcePath): Promise<number | undefined>;
  getMtime(path: SourcePath): Promise<number | undefined>;
  /** Returns the base revision for an edit, with the file's content in that revision. */
  prepEdit(path: SourcePath): Promise<{ base: Revision | undefined; content: Buffer | undefined }>;
  /** Merges the edits onto the newest revision, calls `approve`, and returns once the commit is durable. */
  commit(request: CommitRequest): Promise<CommitResult>;
  /** Returns what `revert` would change now. */
  prepRevert(revisions: readonly Revision[]): Promise<RevertPreview | Conflicted>;
  revert(request: RevertRequest): Promise<CommitResult>;
  /**
   * Checks an untrusted push and returns its new commits, or throws. The push must fast-forward `main` and
   * change only the wiki's regular files, and `approve` must accept each commit, oldest first.
   */
  receive(push: Push, approve: Approve): Promise<Revision[]>;
  /** Fetches the remote's commits, merges them if necessary, and pushes ours. Saves do not wait for a sync. */
  sync(remote: Remote): Promise<SyncResult>;
  close(): Promise<void>;
}
