import { ensure } from "../base/maps.ts";
import { tryPageName } from "../names/index.ts";
import type { WorkingCopyPlugin } from "../plugin/back-end.ts";
import { blame } from "../plugin/dispatch.ts";
import { Html, type PageSpecFunction, type Plugin, type Site } from "../plugin/index.ts";
import type { SourceFile } from "../rcs/rcs.ts";
import type { Host } from "./host.ts";
import type { Registration } from "./program.ts";
import { isTrue, pairs, textOf, type Value } from "./rpc/values.ts";

type Injected = (params: readonly Value[], site?: Site) => Value;

const MATCH = /^PageSpec::match_(\w+)$/;
const INJECTABLE = ["formattime", "displaytime", "bestlink", "pagename"];
const RCS_HOOKS = ["rcs_update", "rcs_getctime", "rcs_getmtime"];
const MOST_MEMOIZED = 100_000;

export function isAdaptedFunction({ type, id }: Registration): boolean {
  return type === "rcs"
    ? RCS_HOOKS.includes(id)
    : type === "inject" && (INJECTABLE.includes(id) || MATCH.test(id));
}

function injected(host: Host, { id, method, options }: Registration): Injected {
  const call: Injected = (params, site) => {
    try {
      return host.askAndBlock(method, params, { site });
    } catch (error) {
      throw blame(error, host.program.id, id);
    }
  };
  if (!isTrue(options.memoize)) return call;
  const answers = new Map<string, Value>();
  return (params, site) => {
    if (answers.size >= MOST_MEMOIZED) answers.clear();
    return ensure(answers, JSON.stringify(params), () => call(params, site));
  };
}

export function adaptPageSpecs(host: Host): Record<string, PageSpecFunction> {
  const functions = host.program.registered("inject").flatMap((registration) => {
    const [functionName, call] = [MATCH.exec(registration.id)?.[1], injected(host, registration)];
    const match: PageSpecFunction = ({ site, name, argument, from, attempt }) =>
      isTrue(
        call([name, argument, ...pairs({ location: from, user: attempt?.user, ip: attempt?.ip })], site),
      );
    return functionName === undefined ? [] : [[functionName, match]];
  });
  return Object.fromEntries(functions);
}

export function adaptReplacements(host: Host): NonNullable<Plugin["replace"]> {
  const [formattime, displaytime, bestlink, pagename] = INJECTABLE.map((name) => {
    const registration = host.program.registered("inject").find(({ id }) => id === name);
    return registration && injected(host, registration);
  });
  const timeParams = (time: number, format: string | undefined) => [Math.floor(time / 1000), format ?? null];
  return {
    formatTime:
      formattime &&
      (() =>
        (site, ...time) =>
          textOf(formattime(timeParams(...time), site))),
    displayTime:
      displaytime &&
      (() =>
        (site, ...time) =>
          new Html(textOf(displaytime(timeParams(...time), site)))),
    linkCandidates:
      bestlink && ((usual) => (from, link) => [textOf(bestlink([from, link])), ...usual(from, link)]),
    pageName: pagename && ((usual) => (path) => tryPageName(textOf(pagename([path]))) ?? usual(path)),
  };
}

/** The part of an RCS plugin that the compiler needs: bringing the folder up to date, and the times. */
export function adaptWorkingCopy(host: Host): WorkingCopyPlugin["snapshot"] {
  const registrations = host.program.registered("rcs");
  if (registrations.length === 0) return undefined;
  const ask = async (name: string, ...params: string[]): Promise<number> => {
    const method = registrations.find(({ id }) => id === name)?.method;
    const answer =
      method &&
      host.ask(method, params).catch((error) => Promise.reject(blame(error, host.program.id, name)));
    return Number(await answer) * 1000;
  };
  const redate = async (file: SourceFile): Promise<SourceFile> => ({
    ...file,
    created: (await ask("rcs_getctime", file.path)) || file.created,
    modified: (await ask("rcs_getmtime", file.path)) || file.modified,
  });
  const redated = new WeakMap<SourceFile, SourceFile>();
  return async (take) => {
    await ask("rcs_update");
    const snapshot = await take();
    const files = new Map(snapshot.files);
    for (const [path, file] of snapshot.files) {
      const dated = redated.get(file) ?? (await redate(file));
      redated.set(file, dated);
      files.set(path, dated);
    }
    return { ...snapshot, files };
  };
}
