import { decodeText } from "../base/decode.ts";
import { type Message, message } from "../base/messages.ts";
import { foldName, getParentFolder, type SourcePath } from "../names/index.ts";
import {
  type Actor,
  type Attempt,
  type GateCall,
  Refusal,
  SignInNeeded,
  type Verdict,
  type Wiki,
  type WikiFile,
} from "../plugin/index.ts";
import type { FileChange, PendingCommit, ReadableVersion } from "../rcs/rcs.ts";
import { describeActor } from "./authors.ts";
import { isCommentAuthor } from "./comment-author.ts";
import { detectMediaType, findAddedLines } from "./content.ts";
import { checkPath, checkSize, mayWriteCode, refuse, refuseHiddenTemplate, refuseInternal } from "./rules.ts";

export interface GateOptions {
  readonly wiki: Wiki;
  /** Returns a reason if adding and removing these files would give one page or output two sources. */
  findClash(added: SourcePath[], removed: SourcePath[]): Message | undefined;
  readonly actor: Actor;
  readonly intent?: string | undefined;
}

type WikiFileVersion = ReadableVersion & { readonly file: WikiFile };

/** What a commit does to one file. A side is undefined if the file is absent or the wiki ignores it. */
interface WikiFileChange {
  readonly before: WikiFileVersion | undefined;
  readonly after: WikiFileVersion | undefined;
}

/** The gate's answer to a commit that it does not refuse. */
export interface Decision {
  readonly needsReview: boolean;
  /** The first file whose changes must be reviewed. Undefined if the actor chose to propose the change. */
  readonly path?: SourcePath;
}

/** Throws unless the hook's verdict allows the change. */
function enforceVerdict(verdict: Verdict, hook: Refusal["by"], { path }: WikiFile): void {
  if (verdict === undefined || verdict === "allow") return;
  if (verdict === "signin") throw new SignInNeeded();
  // A plugin that is not type-checked may return anything, so an unknown value is a refusal.
  const reason = verdict?.text
    ? verdict
    : message("A plugin does not allow this change to {path}.", { path });
  throw new Refusal(reason, hook, path);
}

/**
 * Decides whether one actor may make a commit, and throws if not. It applies the built-in rules in rules.ts,
 * and then asks the plugins' hooks. Locks (`locked_pages`) are checked by the `canedit` hook of the lockedit
 * plugin.
 */
export class Gate {
  readonly #options: GateOptions;

  constructor(options: GateOptions) {
    this.#options = options;
  }

  /** Runs the checks that do not depend on the file's content. */
  async checkEdit(path: SourcePath): Promise<void> {
    const { wiki, actor } = this.#options;
    const file = checkPath(wiki.site, actor, path);
    if (!file) return;
    if (file.kind === "internal") await this.#checkInternal(file, wiki.site.file(file.name) === undefined);
    if (!mayWriteCode(actor)) await refuseHiddenTemplate(wiki.site, file);
    await this.#askCanEdit(file);
  }

  /** Runs all checks on a commit. `earlier` has the changes of the preceding commits in the same push. */
  async checkCommit(commit: PendingCommit, earlier: readonly FileChange[] = []): Promise<Decision> {
    const changes = commit.changes.map(({ before, after }) => ({
      before: this.#classify(before),
      after: this.#classify(after),
    }));
    const movedComments = this.#options.actor.isAdmin ? new Set() : findCommentsMovedWithPage(changes);
    for (const change of changes) {
      if (!movedComments.has(change)) await this.#checkPermissions(change);
    }
    this.#refuseClash([...earlier, ...commit.changes]);
    // Content is checked last. A comment that fails only this check goes to the moderation queue, and
    // approving it there does not repeat the other checks.
    for (const change of changes) await this.#checkContent(change, commit.message);
    return this.#decide(changes);
  }

  async #decide(changes: readonly WikiFileChange[]): Promise<Decision> {
    const { wiki, actor } = this.#options;
    if (actor.proposal) return { needsReview: true };
    for (const version of changes.flatMap(({ before, after }) => [before, after])) {
      if (version && (await wiki.hooks.all("needsreview", this.#buildHookCall(version.file))).some(Boolean))
        return { needsReview: true, path: version.path };
    }
    return { needsReview: false };
  }

  #classify(version: ReadableVersion | undefined): WikiFileVersion | undefined {
    const { wiki, actor } = this.#options;
    const file = version && checkPath(wiki.site, actor, version.path);
    if (!version || !file) return undefined;
    return { path: version.path, id: version.id, size: version.size, read: () => version.read(), file };
  }

  async #checkPermissions({ before, after }: WikiFileChange): Promise<void> {
    const { hooks } = this.#options.wiki;
    if (before?.file.kind === "internal") await this.#checkInternal(before.file, false);
    if (after) await this.#checkWrite(after);
    if (!before || before.path === after?.path) return;
    await this.#askCanEdit(before.file);
    const call = this.#buildHookCall(before.file);
    if (after)
      enforceVerdict(await hooks.first("canrename", { ...call, to: after.file }), "canrename", before.file);
    else enforceVerdict(await hooks.first("canremove", call), "canremove", before.file);
  }

  async #checkWrite({ file, path, size, read }: WikiFileVersion): Promise<void> {
    const { wiki, actor, intent } = this.#options;
    await this.checkEdit(path);
    checkSize(actor, file, size);
    if (actor.isAdmin || (file.kind !== "attachment" && intent !== "upload")) return;
    const call = this.#buildHookCall(file, {
      file: { path, size, mimeType: await detectMediaType(await read()) },
    });
    const verdict = await wiki.hooks.first("canattach", { ...call, read });
    enforceVerdict(
      verdict ?? message("This wiki takes no attachments such as {path}.", { path }),
      "canattach",
      file,
    );
  }

  /** With the intent `comment`, anyone may add a comment, and its author may change or remove it. */
  async #checkInternal(file: WikiFile, isNew: boolean): Promise<void> {
    const { wiki, actor } = this.#options;
    if (actor.isAdmin) return;
    if (!this.#isComment(file) || !(isNew || (await isCommentAuthor(wiki, actor, file))))
      refuseInternal(file);
  }

  #isComment(file: WikiFile): boolean {
    return this.#options.intent === "comment" && file.kind === "internal";
  }

  async #askCanEdit(file: WikiFile): Promise<void> {
    const { site, hooks } = this.#options.wiki;
    const isComment = this.#isComment(file);
    const subject = isComment ? site.file(getParentFolder(file.name)) : file;
    if (!subject)
      refuse(file.path, message("There is no page “{name}”.", { name: getParentFolder(file.name) }));
    enforceVerdict(
      await hooks.first("canedit", this.#buildHookCall(subject, { isComment })),
      "canedit",
      file,
    );
  }

  #refuseClash(changes: readonly FileChange[]): void {
    const added = new Set<SourcePath>();
    const removed = new Set<SourcePath>();
    for (const { before, after } of changes) {
      if (before?.path === after?.path) continue;
      if (before && !added.delete(before.path)) removed.add(before.path);
      if (after && !removed.delete(after.path)) added.add(after.path);
    }
    const clash = added.size > 0 ? this.#options.findClash([...added], [...removed]) : undefined;
    if (clash) throw new Refusal(clash, "gate");
  }

  async #checkContent({ before, after }: WikiFileChange, changeMessage: string): Promise<void> {
    const { hooks } = this.#options.wiki;
    if (!after || after.file.kind === "attachment" || !hooks.has("checkcontent")) return;
    // A former attachment has never been checked as text, so all its content counts as new.
    const previous = before?.file.kind === after.file.kind ? before : undefined;
    if (previous?.id === after.id) return;
    const content = decodeText(await after.read()).text;
    const diff = previous ? findAddedLines(decodeText(await previous.read()).text, content) : content;
    const call = this.#buildHookCall(after.file, { isComment: this.#isComment(after.file) });
    const verdicts = await hooks.all("checkcontent", { ...call, content, diff, message: changeMessage });
    for (const verdict of verdicts) enforceVerdict(verdict, "checkcontent", after.file);
  }

  #buildHookCall(file: WikiFile, details: Attempt = {}): GateCall {
    const { wiki, actor, intent } = this.#options;
    const attempt = { ...describeActor(wiki, actor), ...details };
    return { wiki, site: wiki.site, actor, file, attempt, intent };
  }
}

/**
 * Returns the changes that only remove or rename a comment together with its page. They need no check of
 * their own, because the page's change is checked.
 */
function findCommentsMovedWithPage(changes: readonly WikiFileChange[]): Set<WikiFileChange> {
  const destinations = new Map<string, string | undefined>();
  for (const { before, after } of changes) {
    if (before?.file.kind === "page" && before.file.name !== after?.file.name) {
      destinations.set(foldName(before.file.name), after && foldName(after.file.name));
    }
  }
  const movesWithPage = ({ before, after }: WikiFileChange): boolean => {
    if (before?.file.kind !== "internal") return false;
    const page = foldName(getParentFolder(before.file.name));
    if (!destinations.has(page)) return false;
    if (!after) return destinations.get(page) === undefined;
    const isIntact = after.id === before.id && after.file.format === before.file.format;
    return isIntact && foldName(getParentFolder(after.file.name)) === destinations.get(page);
  };
  return new Set(changes.filter(movesWithPage));
}
