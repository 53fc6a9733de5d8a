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
import { listOf, named, optionalText, pairs, type Struct, textOf } from "../rpc/values.ts";
import type { Adapters, Caller } from "./caller.ts";

const pathsOf = (files: readonly WikiFile[]): string[] => files.map(({ path }) => path);
const placeOf = (page: Page): Struct => ({ page: page.name, destpage: page.destination() });
const fileAt = (site: Site, path: string) => (isSourcePath(path) ? site.classify(path) : undefined);

const aboutContent =
  (caller: Caller) =>
  ({ page, content }: { page: Page; content: string }) =>
    caller.chain(placeOf(page), content, { page });

const aboutFiles =
  (caller: Caller) =>
  ({ site, files }: UpdateCall) =>
    caller.tell(pathsOf(files), { site });

export const COMPILE_ADAPTERS: Adapters = {
  disable: (caller) => (call) => caller.tell([], { state: call.state }),
  refresh:
    (caller) =>
    async ({ state }) => {
      // In ikiwiki these would be in the source folder for good, so they are kept.
      const written = defineState<Record<string, [string, number]>>(caller.host.program.id, " sources");
      const files = new Map(Object.entries(state.get(written) ?? {}));
      await caller.all([], {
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
      const due = new Set(pathsOf(files));
      const lists = (await caller.all([[...due], pathsOf(removed)], { site })).filter(Array.isArray);
      const wanted = lists.map((list) => new Set(listOf(list).map(textOf)));
      for (const { name, path } of files) if (wanted.some((paths) => !paths.has(path))) hold(name);
      const added = wanted.flatMap((paths) => [...paths]).filter((path) => !due.has(path));
      return added.flatMap((path) => fileAt(site, path)?.name ?? []);
    },
  scan:
    (caller) =>
    ({ page, content }) =>
      caller.tell(pairs({ page: page.name, content }), { scanned: page }),
  readtemplate:
    (caller) =>
    ({ id, file, content }) =>
      caller.chain({ id, page: file?.name ?? null, untrusted: file !== undefined }, content, {}),
  filter: aboutContent,
  linkify: aboutContent,
  sanitize: aboutContent,
  indexhtml:
    (caller) =>
    ({ page, content }) =>
      caller.tell(pairs({ ...placeOf(page), content }), { page }),
  templatefile:
    (caller) =>
    async ({ page }) =>
      optionalText((await caller.all(["page", page.name], { page }))[0]) || undefined,
  pageactions:
    (caller) =>
    async ({ page }) =>
      listOf(await caller.all(["page", page.name], { page })).map((action) => new Html(textOf(action))),
  pagetemplate:
    (caller) =>
    ({ page, subject, view }) =>
      caller.tell(
        pairs({ ...placeOf(page), page: subject, template: { options: { filename: `${view}.tmpl` } } }),
        { page },
      ),
  format:
    (caller) =>
    ({ page, content }) =>
      caller.chain({ page: page.name }, content, { page }),
  build_affected:
    (caller) =>
    async ({ site }) =>
      (await caller.all([], { site })).flatMap((answer) => Object.keys(named(listOf(answer)))),
  delete: aboutFiles,
  rendered: aboutFiles,
  changes: aboutFiles,
  savestate: (caller) => (call) => caller.tell([], call),
};
