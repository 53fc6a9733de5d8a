import { isSourcePath, sourcePath } from "../../names/index.ts";
import {
  type DatedFile,
  defineState,
  Html,
  type Page,
  type Site,
  type UpdateCall,
  type WikiFile,
} from "../../plugin/index.ts";
import {
  type RpcStruct,
  readNamedParams,
  toList,
  toNamedParams,
  toOptionalText,
  toText,
} from "../rpc/values.ts";
import type { Adapters, HookCaller } from "./caller.ts";

const listPaths = (files: readonly WikiFile[]): string[] => files.map(({ path }) => path);
const buildPageParams = (page: Page): RpcStruct => ({ page: page.name, destpage: page.destination() });
const classifyPath = (site: Site, path: string) => (isSourcePath(path) ? site.classify(path) : undefined);

const adaptContentHook =
  (caller: HookCaller) =>
  ({ page, content }: { page: Page; content: string }) =>
    caller.chain(buildPageParams(page), content, { page });

const adaptFilesHook =
  (caller: HookCaller) =>
  ({ site, files }: UpdateCall) =>
    caller.notify(listPaths(files), { site });

export const COMPILE_ADAPTERS: Adapters = {
  disable: (caller) => (call) => caller.notify([], { state: call.state }),
  refresh:
    (caller) =>
    async ({ state }) => {
      // In ikiwiki, a source file that a plugin writes stays on disk. To match that, it is saved as plugin state.
      const written = defineState<Record<string, [string, number]>>(caller.host.program.id, " sources");
      const files = new Map(Object.entries(state.get(written) ?? {}));
      await caller.collect([], {
        state,
        addSource({ path, content }) {
          if (files.get(path)?.[0] !== content) files.set(path, [content, Date.now()]);
        },
      });
      if (files.size > 0) state.set(written, Object.fromEntries(files));
      return Array.from(
        files,
        ([path, [content, time]]): DatedFile => ({ path: sourcePath(path), content, time }),
      );
    },
  needsbuild:
    (caller) =>
    async ({ site, files, removed, hold }) => {
      const due = new Set(listPaths(files));
      const lists = (await caller.collect([[...due], listPaths(removed)], { site })).filter(Array.isArray);
      const wanted = lists.map((list) => new Set(toList(list).map(toText)));
      for (const { name, path } of files) if (wanted.some((paths) => !paths.has(path))) hold(name);
      const added = wanted.flatMap((paths) => [...paths]).filter((path) => !due.has(path));
      return added.flatMap((path) => classifyPath(site, path)?.name ?? []);
    },
  scan:
    (caller) =>
    ({ page, content }) =>
      caller.notify(toNamedParams({ page: page.name, content }), { scanned: page }),
  readtemplate:
    (caller) =>
    ({ id, file, content }) =>
      caller.chain({ id, page: file?.name ?? null, untrusted: file !== undefined }, content, {}),
  filter: adaptContentHook,
  linkify: adaptContentHook,
  sanitize: adaptContentHook,
  indexhtml:
    (caller) =>
    ({ page, content }) =>
      caller.notify(toNamedParams({ ...buildPageParams(page), content }), { page }),
  templatefile:
    (caller) =>
    async ({ page }) =>
      toOptionalText((await caller.collect(["page", page.name], { page }))[0]) || undefined,
  pageactions:
    (caller) =>
    async ({ page }) =>
      toList(await caller.collect(["page", page.name], { page })).map((action) => new Html(toText(action))),
  pagetemplate: (caller) => (call) => {
    const { page, subject, view } = call;
    const template = { options: { filename: `${view}.tmpl` } };
    return caller.notify(toNamedParams({ ...buildPageParams(page), page: subject, template }), {
      page,
      view: call,
    });
  },
  format:
    (caller) =>
    ({ page, content }) =>
      caller.chain({ page: page.name }, content, { page }),
  build_affected:
    (caller) =>
    async ({ site }) =>
      (await caller.collect([], { site })).flatMap((answer) => Object.keys(readNamedParams(toList(answer)))),
  delete: adaptFilesHook,
  rendered: adaptFilesHook,
  changes: adaptFilesHook,
  savestate: (caller) => (call) => caller.notify([], call),
};
