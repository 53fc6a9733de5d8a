import { WikiError } from "../base/errors.ts";
import { isRecord } from "../base/json.ts";
import type { BackEndCommit } from "../rcs/foreign/back-end.ts";
import type { Rcs, Snapshot, SourceTree } from "../rcs/rcs.ts";
import type { Settings } from "../setup/setting.ts";
import { blaming } from "./dispatch.ts";
import type { Plugin } from "./plugin.ts";

/** The plugin whose back end keeps the wiki, if any does. */
export function keeperAmong(plugins: readonly Plugin[]): Plugin | undefined {
  const [keeper, another] = plugins.filter(({ rcs }) => rcs);
  if (!keeper || !another) return keeper;
  throw new WikiError("The plugins {one} and {other} both have a back end; turn one off.", {
    one: keeper.id,
    other: another.id,
  });
}

export async function openBackEnd(plugins: readonly Plugin[], settings: Settings): Promise<Rcs | undefined> {
  const { id = "", rcs: open } = keeperAmong(plugins) ?? {};
  if (!open) return undefined;
  const { ForeignRcs } = await import("../rcs/foreign/foreign-rcs.ts");
  const backEnd = await blaming(async () => open({ settings }), id, "rcs")();
  const named = <Params extends unknown[], Value>(
    method: string,
    work: (...params: Params) => Promise<Value>,
  ) => blaming(async (...params: Params) => work(...params), id, `rcs.${method}`);
  return new ForeignRcs({
    log: named("log", async (after: string | undefined) => (await backEnd.log(after)).map(requireCommit)),
    read: named("read", async (revision: string, path: string) =>
      Buffer.from(await backEnd.read(revision, path)),
    ),
    commit: backEnd.commit && named("commit", backEnd.commit.bind(backEnd)),
    close: backEnd.close && named("close", backEnd.close.bind(backEnd)),
  });
}

function requireCommit(commit: BackEndCommit): BackEndCommit {
  const { revision, author, time, message, changes } = commit;
  const isChange = (change: unknown): boolean => isRecord(change) && typeof change.path === "string";
  const checks = {
    revision: typeof revision === "string",
    author: isRecord(author) && typeof author.name === "string" && typeof author.email === "string",
    time: Number.isFinite(time),
    message: typeof message === "string",
    changes: Array.isArray(changes) && changes.every(isChange),
  };
  const [fault] = Object.entries(checks).find(([, isRight]) => !isRight) ?? [];
  if (fault) throw new Error(`the commit ${revision} has no valid “${fault}”`);
  return commit;
}

/** ikiwiki's RCS hooks tend a working copy that hookwiki reads. Only an external plugin has this part. */
export interface WorkingCopyPlugin extends Plugin {
  readonly snapshot?: ((take: () => Promise<Snapshot>) => Promise<Snapshot>) | undefined;
}

export function takeSnapshot(source: SourceTree, plugins: readonly WorkingCopyPlugin[]): Promise<Snapshot> {
  const take = () => source.snapshot();
  return plugins.find(({ snapshot }) => snapshot)?.snapshot?.(take) ?? take();
}
