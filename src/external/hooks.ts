import { isSourcePath, sourcePath } from "../names/index.ts";
import {
  type DatedFile,
  defineState,
  type GateCall,
  Html,
  message,
  type Page,
  type Site,
  type UpdateCall,
  type Verdict,
  type WebRequest,
  type WikiFile,
} from "../plugin/index.ts";
import type { Hooks, Plugin } from "../plugin/plugin.ts";
import type { Occasion } from "./context.ts";
import type { Host } from "./host.ts";
import type { Registration } from "./program.ts";
import {
  isStruct,
  isTrue,
  listOf,
  named,
  optionalText,
  pairs,
  type Struct,
  textOf,
  type Value,
} from "./rpc/values.ts";

/** Calls everything that a plugin registered for one hook. */
class Caller {
  constructor(
    readonly host: Host,
    private readonly registrations: readonly Registration[],
  ) {}

  /** Gives the answers other than undef. */
  async all(params: readonly Value[], occasion: Occasion): Promise<Value[]> {
    const answers: Value[] = [];
    for (const { method } of this.registrations) answers.push(await this.host.ask(method, params, occasion));
    return answers.filter((answer) => answer !== null);
  }

  async tell(params: readonly Value[], occasion: Occasion): Promise<undefined> {
    await this.all(params, occasion);
  }

  async chain(params: Struct, text: string, occasion: Occasion): Promise<string> {
    let content = text;
    for (const { method } of this.registrations) {
      content = optionalText(await this.host.ask(method, pairs({ ...params, content }), occasion)) ?? content;
    }
    return content;
  }

  async verdict(params: readonly Value[], site: Site): Promise<Verdict> {
    const reason = optionalText((await this.all(params, { site }))[0]);
    return reason === undefined ? undefined : reason === "" ? "allow" : message("{reason}", { reason });
  }
}

const pathsOf = (files: readonly WikiFile[]): string[] => files.map(({ path }) => path);
const placeOf = (page: Page): Struct => ({ page: page.name, destpage: page.destination() });
const fileAt = (site: Site, path: string) => (isSourcePath(path) ? site.classify(path) : undefined);

/** Plain data stands for the objects that ikiwiki passes. */
function visitOf({ actor }: Pick<GateCall, "actor">): { cgi: Struct; session: Struct } {
  return { cgi: { remote_addr: actor.ip }, session: { name: actor.user, remote_addr: actor.ip } };
}

function requestOf(request: WebRequest): { cgi: Struct; session: Struct } {
  return { ...visitOf(request), cgi: fieldsOf(request.fields) };
}

function fieldsOf(fields: ReadonlyMap<string, string>): Struct {
  return Object.fromEntries([...fields].filter(([name]) => !/password|^sid$/.test(name)));
}

const aboutContent =
  (caller: Caller) =>
  ({ page, content }: { page: Page; content: string }) =>
    caller.chain(placeOf(page), content, { page });

const aboutFiles =
  (caller: Caller) =>
  ({ site, files }: UpdateCall) =>
    caller.tell(pathsOf(files), { site });

/** How each of hookwiki's hooks is put to a plugin that was written for ikiwiki's. */
const ADAPTERS: { readonly [Name in keyof Hooks]?: (caller: Caller) => Hooks[Name] } = {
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
      const wanted = lists.map((list) => new Set(list.map(textOf)));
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
      caller.tell(pairs({ ...placeOf(page), page: subject, template: { name: view } }), { page }),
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

  cgi: (caller) => (call) => caller.tell([fieldsOf(call.fields)], { site: call.wiki.site }),
  sessioncgi:
    (caller) =>
    ({ request }) =>
      caller.tell(Object.values(requestOf(request)), { site: request.site }),
  canedit: (caller) => (call) => caller.verdict([call.file.name, ...Object.values(visitOf(call))], call.site),
  canremove: (caller) => (call) =>
    caller.verdict(pairs({ ...visitOf(call), page: call.file.name }), call.site),
  canrename: (caller) => (call) => {
    const { file, to, site } = call;
    const names = { src: file.name, srcfile: file.path, dest: to.name, destfile: to.path };
    return caller.verdict(pairs({ ...visitOf(call), ...names }), site);
  },
  checkcontent: (caller) => async (call) => {
    const { content, diff, site, file } = call;
    const params = { content, page: file.name, subject: call.message, diff: site.file(file.name) && diff };
    const verdict = await caller.verdict(pairs({ ...params, ...visitOf(call) }), site);
    return verdict === "allow" ? undefined : verdict;
  },
  editcontent:
    (caller) =>
    ({ request, name, content }) =>
      caller.chain({ page: name, ...requestOf(request) }, content, { site: request.site }),
  rename:
    (caller) =>
    async ({ request, from, to }) => {
      const { site } = request;
      const torename = { src: from.name, srcfile: from.path, dest: site.classify(to)?.name, destfile: to };
      const answers = await caller.all(pairs({ torename, ...requestOf(request) }), { site });
      return listOf(answers)
        .filter(isStruct)
        .flatMap(({ src, destfile }) => {
          const file = site.file(textOf(src));
          return file ? [{ from: file, to: sourcePath(textOf(destfile)) }] : [];
        });
    },
  renamepage:
    (caller) =>
    ({ site, name, oldName, newName, content }) =>
      caller.chain({ page: name, oldpage: oldName, newpage: newName }, content, { site }),
};

/** `change` is the old name of `rendered`. */
export const ADAPTED_HOOKS: readonly string[] = [...Object.keys(ADAPTERS), "change"];

export function adaptHooks(host: Host): NonNullable<Plugin["hooks"]> {
  const hooks = Object.entries(ADAPTERS).flatMap(([name, adapt]) => {
    const registrations = host.program.registered(name, ...(name === "rendered" ? ["change"] : []));
    if (registrations.length === 0) return [];
    const run = adapt(new Caller(host, registrations));
    const order = ["first", "last"].find((key) => registrations.some(({ options }) => isTrue(options[key])));
    return [[name, order ? { order, run } : run]];
  });
  return Object.fromEntries(hooks);
}
