import { Facet } from "@codemirror/state";

/** What the editor needs to know about the wiki. The view `edit-toolbar` supplies it. */
export interface SiteOptions {
  /** The enabled directives, with the names of their parameters. */
  readonly directives: Readonly<Record<string, readonly string[]>>;
  /** True if a link is written `[[page|text]]`, as in Obsidian. */
  readonly isTargetFirst: boolean;
}

export const siteOptions = Facet.define<Partial<SiteOptions>, SiteOptions>({
  combine: ([options]) => ({ directives: {}, isTargetFirst: false, ...options }),
});
