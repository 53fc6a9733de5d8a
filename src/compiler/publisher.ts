import { digest } from "../base/digest.ts";
import { messageOf, WikiError } from "../base/errors.ts";
import { ensure } from "../base/maps.ts";
import { withSecondThread } from "../base/second-thread/index.ts";
import type { OutputPath, PageName } from "../names/index.ts";
import type { WikiFile } from "../plugin/site.ts";
import type { Entry } from "./catalog/entry.ts";
import type { Diagnostic } from "./diagnostics.ts";
import { type Claim, Claims } from "./output/claims.ts";
import { ObstacleError, type OutputFolder } from "./output/folder.ts";
import { forEachPaced } from "./pacing.ts";
import { HOLD, type Read, ReadIndex, readOf } from "./reads.ts";
import { renderDocument } from "./render/document.ts";
import type { Stage } from "./render/frame.ts";

interface Product {
  readonly reads: Iterable<Read>;
  readonly diagnostics: readonly Diagnostic[];
  /** Each claim with a way to its bytes, so that an attachment is read only if it must be written. */
  readonly files: readonly (readonly [Claim, () => Buffer | Promise<Buffer>])[];
}

const bufferDigests = new WeakMap<Buffer, string>();

// Every page with a diagram emits the same large script.
function digestOf(content: Buffer): string {
  return ensure(bufferDigests, content, () => digest(content));
}

/** Renders pages and attachments, remembers what each read and gave, and makes the output match. */
export class Publisher {
  readonly reads = new ReadIndex<PageName>();
  readonly claims = new Claims();
  readonly diagnostics = new Map<PageName, readonly Diagnostic[]>();
  /** The outputs that something in the output folder kept from being written, with why. */
  readonly obstacles = new Map<OutputPath, string>();

  /** What is held back in this update. */
  readonly held = new Set<PageName>();

  /** With no `output`, nothing is written. */
  constructor(private readonly output: OutputFolder | undefined) {
    for (const path of output?.paths() ?? []) this.claims.unsettled.add(path);
  }

  withdraw(name: PageName): void {
    this.reads.delete(name);
    this.diagnostics.delete(name);
    this.claims.set(name, []);
  }

  /** Leaves a source's outputs as they are, and it due in the next update. `path` is where it is published. */
  hold({ name, path: file }: WikiFile, path: OutputPath): void {
    this.held.add(name);
    this.reads.set(name, [HOLD]);
    const message = "a needsbuild hook holds it back, so what is published may be out of date";
    this.diagnostics.set(name, [{ file, line: 1, kind: "warning", message }]);
    // Without the cache nothing says whose the file is, and it would be removed.
    if (this.claims.of(name).length === 0)
      this.claims.set(name, [{ path, owner: name, role: "borrowed", digest: "" }]);
  }

  /** `settle` must follow, since some files may be left unwritten. */
  publishAll(stage: Stage, names: readonly PageName[], onPublished: () => void): Promise<void> {
    const work = (): Promise<void> =>
      forEachPaced(names, async (name) => {
        await this.#publish(stage, name);
        onPublished();
      });
    return withSecondThread(names.length, () => this.output?.inBulk(work) ?? work());
  }

  async #publish(stage: Stage, name: PageName): Promise<void> {
    const entry = stage.world.catalog.find(name);
    if (!entry) return;
    const { reads, diagnostics, files } = await produce(stage, entry);
    this.reads.set(entry.name, reads);
    if (diagnostics.length > 0) this.diagnostics.set(entry.name, diagnostics);
    else this.diagnostics.delete(entry.name);
    this.claims.set(
      entry.name,
      files.map(([claim]) => claim),
    );
    for (const [claim, content] of files) {
      if (this.#isDue(claim)) await this.#write(claim, await content());
    }
  }

  /**
   * Removes what nobody gives any more, and writes what has passed to an owner that was not rendered or is
   * missing from the disk. Gives the owners that were rendered for that.
   */
  async settle(stage: Stage): Promise<Map<PageName, OutputPath>> {
    const { claims, output } = this;
    const owners = new Map<PageName, OutputPath>();
    for (const path of new Set([...claims.unsettled, ...(output?.removed ?? [])])) {
      const winner = claims.winner(path);
      if (!winner) {
        output?.remove(path);
        this.obstacles.delete(path);
      } else if (this.#isDue(winner) && !this.obstacles.has(path) && !this.held.has(winner.owner)) {
        owners.set(winner.owner, path);
      }
    }
    await forEachPaced(owners.keys(), (name) => this.#publish(stage, name));
    claims.unsettled.clear();
    return owners;
  }

  /** Whether `settle` would have anything to render. */
  hasAnythingDue(): boolean {
    return [...this.claims.unsettled].some((path) => {
      const winner = this.claims.winner(path);
      return winner !== undefined && this.#isDue(winner);
    });
  }

  /** Why some of what a source gives is not in the output. */
  losses({ name, source }: Entry): Diagnostic[] {
    return this.claims.of(name).flatMap(({ path, digest, role }) => {
      if (role === "borrowed") return [];
      const holder = this.claims.holder(path);
      const isLost = holder !== undefined && (holder.path !== path || holder.digest !== digest);
      const message = isLost
        ? `${path} is not published, because “${holder.owner}” gives ${holder.path}; rename one`
        : this.obstacles.get(path);
      return message === undefined ? [] : { file: source.file.path, line: 1, kind: "warning", message };
    });
  }

  #isDue(claim: Claim): boolean {
    const isWinner = this.claims.winner(claim.path) === claim;
    return isWinner && this.output !== undefined && !this.output.holds(claim.path, claim.digest);
  }

  async #write(claim: Claim, content: Buffer): Promise<void> {
    // Another page may have taken the path while the bytes were being read.
    if (!this.#isDue(claim)) return;
    try {
      this.obstacles.delete(claim.path);
      await this.output?.write(claim.path, content, claim.digest);
    } catch (error) {
      if (!(error instanceof ObstacleError)) throw error;
      this.obstacles.set(claim.path, error.message);
    }
  }
}

async function produce(stage: Stage, { name: owner, folded, source }: Entry): Promise<Product> {
  const { contents, environment } = stage.world;
  if (source.file.kind === "attachment") {
    const claim: Claim = {
      path: environment.locations.ofAttachment(owner),
      owner,
      role: "attachment",
      digest: source.id,
    };
    return {
      reads: [readOf("content", folded)],
      diagnostics: [],
      files: [[claim, () => contents.bytes(source)]],
    };
  }

  let path: OutputPath;
  try {
    path = environment.locations.ofPage(owner);
  } catch (error) {
    if (!(error instanceof WikiError)) throw error;
    const diagnostic: Diagnostic = {
      file: source.file.path,
      line: 1,
      kind: "error",
      message: messageOf(error),
    };
    return { reads: [], diagnostics: [diagnostic], files: [] };
  }
  const { frame, document } = await renderDocument(stage, source.file);
  const roleOf = (at: OutputPath): Claim["role"] =>
    at === path ? "page" : frame.outputs.has(at) ? "extra" : "borrowed";
  const contentByPath = new Map([...frame.borrowedOutputs, ...frame.outputs, [path, document]]);
  const files = Array.from(contentByPath, ([at, given]) => {
    const content = typeof given === "string" ? Buffer.from(given) : given;
    const claim: Claim = {
      path: at,
      owner,
      role: roleOf(at),
      digest: given === content ? digestOf(content) : digest(content),
    };
    return [claim, () => content] as const;
  });
  return { reads: frame.reads, diagnostics: frame.diagnostics, files };
}
