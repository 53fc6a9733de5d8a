// The public API. Whatever is exported here must keep working, so each name is listed, and tests pin the list.
import type { CompileOptions, CompileReport, TestedWiki, TestOptions } from "./api/types.ts";
import type { Plugin } from "./plugin/plugin.ts";

export type { CompileOptions, CompileReport, Problem, TestedWiki, TestOptions } from "./api/types.ts";
export { WikiError } from "./base/errors.ts";
export type { Json } from "./base/json.ts";
export { type Message, message } from "./base/messages.ts";
export { attributes, escapeHtml, Html, html } from "./markup/html.ts";
export type { Params } from "./markup/params.ts";
export type { Variables } from "./markup/variables.ts";
export { newPagePath, pageOutputPath } from "./names/layout.ts";
export { linkToName, nameToTitle, type PageName, pageName, titleToName } from "./names/pages.ts";
export { type OutputPath, outputPath, type SourcePath, sourcePath } from "./names/paths.ts";
export { type Revision, revision } from "./names/revisions.ts";
export type {
  Directive,
  DirectiveCall,
  Format,
  PageSpecFunction,
  SortOrder,
} from "./plugin/compile-hooks.ts";
export type { Page, ScannedPage } from "./plugin/page.ts";
export { definePlugin, type Hooks, type Plugin } from "./plugin/plugin.ts";
export { defineFact, defineQuery, type Fact, type Query, type Site, type WikiFile } from "./plugin/site.ts";
export { defineState, type State } from "./plugin/state.ts";
export type { Account } from "./plugin/web/accounts.ts";
export type { Action, Reply, WebRequest } from "./plugin/web/actions.ts";
export { type Actor, type Change, ConflictError, Refusal, SignInNeeded } from "./plugin/web/changes.ts";
export { type Form, formAction } from "./plugin/web/forms.ts";
export type { Verdict } from "./plugin/web/hooks.ts";
export { defineSchema } from "./plugin/web/storage.ts";
export type { Wiki } from "./plugin/web/wiki.ts";
export type { BackEnd } from "./rcs/foreign/back-end.ts";
export { CORE } from "./setup/core.ts";
export { defineSetting, type Setting, type Settings } from "./setup/setting.ts";

/** Compiles a folder as `hookwiki build` does: only what has changed since the last time is redone. */
export async function compile(options: CompileOptions): Promise<CompileReport> {
  return (await import("./api/compile.ts")).compile(options);
}

/** Builds a small wiki in a temporary folder, with the plugin beside the recommended ones. */
export async function testPlugin(plugin: Plugin, options?: TestOptions): Promise<TestedWiki> {
  return (await import("./api/test-plugin.ts")).testPlugin(plugin, options);
}
