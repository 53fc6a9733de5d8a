import type { OutputPath, PageName, Revision, SourcePath } from "../names/index.ts";
import type { WikiFile } from "../plugin/site.ts";
import { type Diagnostic, sortUniqueDiagnostics } from "./diagnostics.ts";
import type { RenderList } from "./pending-pages.ts";

export interface UpdateReport {
  readonly revision: Revision | undefined;
  /** Each page that was rendered, and each attachment that was copied, with the reason. */
  readonly rendered: readonly { readonly name: PageName; readonly reason: string }[];
  /** The pages that changed or were affected, except by a change that many pages read, such as a sidebar's. */
  readonly affected: readonly PageName[];
  readonly written: readonly OutputPath[];
  readonly removed: readonly OutputPath[];
  /** The diagnostics of the sources that changed, and of those whose outputs could not be written. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Collects what updates have done since the site was last finished, so that one report covers them all. */
export class UpdateLog {
  revision: Revision | undefined;
  readonly changedSources = new Set<PageName>();
  readonly removedSources = new Map<SourcePath, WikiFile>();
  readonly affected = new Set<PageName>();
  readonly rendered: RenderList = new Map();
  /** The report lists these warnings first, unsorted. */
  readonly setupWarnings: Diagnostic[] = [];
  readonly #diagnostics: (readonly Diagnostic[])[] = [];
  readonly #outputs = new Map<OutputPath, "written" | "removed">();

  addDiagnostics(diagnostics: readonly Diagnostic[]): void {
    if (diagnostics.length > 0) this.#diagnostics.push(diagnostics);
  }

  addOutputs({ written, removed }: Record<"written" | "removed", Iterable<OutputPath>>): void {
    for (const path of written) this.#outputs.set(path, "written");
    for (const path of removed) this.#outputs.set(path, "removed");
  }

  createReport(): UpdateReport {
    const paths = [...this.#outputs.keys()];
    return {
      revision: this.revision,
      rendered: Array.from(this.rendered, ([name, reason]) => ({ name, reason })),
      affected: [...this.affected],
      written: paths.filter((path) => this.#outputs.get(path) === "written"),
      removed: paths.filter((path) => this.#outputs.get(path) === "removed"),
      diagnostics: [...this.setupWarnings, ...sortUniqueDiagnostics(this.#diagnostics.flat())],
    };
  }
}
