import { digest } from "../../../base/digest.ts";
import { WikiError } from "../../../base/errors.ts";
import type { Revision } from "../../../names/index.ts";
import { CacheFile } from "../../disk/cache-file.ts";
import type { Repository } from "../repository.ts";

const FORMAT_VERSION = 1;

/** History was rewritten in the wiki or in its upstream, but not yet in the other. */
export class OneSidedRewrite extends WikiError {}

/**
 * Keeps a sync from undoing a force-push, by recording the last commit that both sides had. The id is kept in a
 * file, because a ref would keep the commit from being purged.
 */
export class RewriteGuard {
  readonly #file: CacheFile<{ remote: string; shared: Revision }>;
  readonly #remote: string;

  constructor(
    private readonly repository: Repository,
    url: string,
    branch: string,
  ) {
    this.#file = new CacheFile(repository.gitDir, "hookwiki-synced.json", FORMAT_VERSION);
    // Only a digest is stored, because the URL may contain a password.
    this.#remote = digest(`${url}\n${branch}`);
  }

  /** Throws if just one of the two branches has lost the commit that they last shared. */
  async check(ours: Revision | undefined, theirs: Revision): Promise<void> {
    const shared = this.#loadShared();
    if (!shared || !ours || ours === theirs) return;
    if (!(await this.repository.findStoredCommit(shared))) return;
    const hasShared = async (tip: Revision) => tip === shared || this.repository.isAncestor(shared, tip);
    const [isInOurs, isInTheirs] = await Promise.all([hasShared(ours), hasShared(theirs)]);
    if (isInOurs === isInTheirs) return;
    if (isInOurs) {
      throw new OneSidedRewrite(
        "The upstream's history was rewritten, and the wiki still has the old commits. Syncing is paused until you force-push the new history to the wiki too.",
        {},
        "conflict",
      );
    }
    throw new OneSidedRewrite(
      "The wiki's history was rewritten, and the upstream still has the old commits. Syncing is paused until you force-push the new history to the upstream too.",
      {},
      "conflict",
    );
  }

  recordShared(shared: Revision): void {
    if (shared !== this.#loadShared()) this.#file.save(() => ({ remote: this.#remote, shared }));
  }

  #loadShared(): Revision | undefined {
    const stored = this.#file.load();
    return stored?.remote === this.#remote ? stored.shared : undefined;
  }
}
