import type { Person } from "../rcs.ts";

/** What a commit did to one regular file. */
export interface BackEndChange {
  /** From the top of the wiki, with `/` between its parts. */
  readonly path: string;
  /** The file's old path, if the commit renamed it. No file remains at the old path. */
  readonly from?: string | undefined;
  readonly isRemoved?: boolean | undefined;
}

export interface BackEndCommit {
  /** The back end's own name for the commit, such as `r12`. */
  readonly revision: string;
  readonly author: Person;
  /** In milliseconds since 1970. */
  readonly time: number;
  readonly message: string;
  /** With a `size` in bytes, the file need not be read at each start. */
  readonly changes: readonly (BackEndChange & { readonly size?: number | undefined })[];
}

/** A change that has been merged, and has passed the gate. */
export interface BackEndProposal {
  /** The newest revision that `log` returned, or undefined if it returned none. */
  readonly parent: string | undefined;
  readonly author: Person;
  readonly message: string;
  /** Only a removed file has no `content`. Apply all removals before writing any file. */
  readonly changes: readonly (BackEndChange & { readonly content?: Buffer | undefined })[];
}

/** A version control system that stores the wiki instead of git. Its history must be linear and only grow. */
export interface BackEnd {
  /** Returns the commits that follow the revision `after`, or all commits if it is undefined, oldest first. */
  log(after: string | undefined): Promise<readonly BackEndCommit[]>;
  /** Returns a file's content in a commit that changed it. Many reads may be under way at once. */
  read(revision: string, path: string): Promise<Uint8Array | string>;
  /**
   * Stores the whole commit durably, and returns its revision. If `parent` is no longer the newest revision, it
   * must store nothing and return undefined; it is then called again after another merge. Without this method,
   * the wiki is read-only.
   */
  commit?(pending: BackEndProposal): Promise<string | undefined>;
  close?(): Promise<void>;
}
