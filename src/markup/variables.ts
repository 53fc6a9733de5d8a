import { memoize } from "../base/memoize.ts";
import type { Html } from "./html.ts";
import { isSafeUrl } from "./urls.ts";

/** A string is text, and is escaped by whichever kind of template shows it. A list is a loop. */
export type Variable = string | number | boolean | Html | undefined | readonly Variables[];

/** What a template is filled with, under ikiwiki's names in lower case. */
export interface Variables {
  [name: string]: Variable;
}

type Loader = () => Promise<Variable>;

const GETTERS = Symbol("getters");
const LOADERS = Symbol("loaders");

/** An immutable list of functions by the name of their variable, newest first. */
interface NamedList<Value> {
  readonly name: string;
  readonly value: Value;
  readonly rest: NamedList<Value> | undefined;
}

interface LazyVariables extends Variables {
  [GETTERS]?: NamedList<() => Variable>;
  [LOADERS]?: NamedList<Loader>;
}

function findGetter(variables: LazyVariables, name: string): (() => Variable) | undefined {
  let list = variables[GETTERS];
  while (list && list.name !== name) list = list.rest;
  return list?.value;
}

/** Objects share one accessor for each name. With their own accessors, a full build of docwiki takes about a tenth longer. */
const getAccessor = memoize(
  1000,
  (name): PropertyDescriptor => ({
    configurable: true,
    enumerable: true,
    get(this: LazyVariables) {
      return findGetter(this, name)?.();
    },
    set(this: LazyVariables, value: Variable) {
      Object.defineProperty(this, name, { value, writable: true, configurable: true, enumerable: true });
    },
  }),
);

const isLazy = (variables: Variables, name: string): boolean =>
  findGetter(variables, name) !== undefined &&
  Object.getOwnPropertyDescriptor(variables, name)?.get !== undefined;

/** Returns the value, or "" if it is an unsafe URL. The rows of a loop are changed in place. */
function blankIfUnsafe(name: string, value: Variable): Variable {
  if (Array.isArray(value)) value.forEach(blankUnsafeUrls);
  const isUrl = typeof value === "string" && (name.endsWith("url") || name === "permalink");
  return isUrl && !isSafeUrl(value) ? "" : value;
}

/** Empties the variables that are unsafe URLs. A lazy variable is checked when it is computed. */
export function blankUnsafeUrls(variables: Variables): void {
  for (const name in variables) {
    if (isLazy(variables, name)) continue;
    const value = variables[name];
    if (blankIfUnsafe(name, value) !== value) variables[name] = "";
  }
}

/**
 * Adds a variable that is computed when a view or a hook first reads it. If `compute` returns undefined, the
 * variable keeps its earlier value.
 */
export function setLazyVariable(variables: Variables, name: string, compute: () => Variable): void {
  const lazy: LazyVariables = variables;
  const earlierGetter = isLazy(lazy, name) ? findGetter(lazy, name) : undefined;
  const earlierValue = earlierGetter ? undefined : lazy[name];
  let result: { readonly value: Variable } | undefined;
  const get = (): Variable => {
    result ??= { value: blankIfUnsafe(name, compute() ?? earlierGetter?.() ?? earlierValue) };
    return result.value;
  };
  lazy[GETTERS] = { name, value: get, rest: lazy[GETTERS] };
  Object.defineProperty(lazy, name, getAccessor(name));
}

/**
 * Adds a variable that is loaded only if the view reads it. The view is then filled a second time. Hooks cannot
 * read the variable, but they can replace it.
 */
export function setAsyncVariable(variables: Variables, name: string, load: () => Promise<Variable>): void {
  const lazy: LazyVariables = variables;
  lazy[LOADERS] = { name, value: load, rest: lazy[LOADERS] };
}

/** Like `Object.assign`, but lazy and asynchronous variables are not computed. */
export function assignVariables(target: Variables, source: LazyVariables): Variables {
  for (const name of Object.keys(source)) {
    if (isLazy(source, name)) setLazyVariable(target, name, () => source[name]);
    else target[name] = source[name];
  }
  for (let list = source[LOADERS]; list; list = list.rest) setAsyncVariable(target, list.name, list.value);
  return target;
}

/** Calls `fill` until every asynchronous variable that it reads has been loaded, and returns its last result. */
export async function fillWithVariables(variables: LazyVariables, fill: () => string): Promise<string> {
  const missing = new Map<string, Loader>();
  for (let list = variables[LOADERS]; list; list = list.rest) {
    const { name, value: load } = list;
    if (!Object.hasOwn(variables, name)) setLazyVariable(variables, name, () => void missing.set(name, load));
  }
  for (;;) {
    try {
      const markup = fill();
      if (missing.size === 0) return markup;
    } catch (error) {
      // The view may have failed only because a variable was missing.
      if (missing.size === 0) throw error;
    }
    for (const [name, load] of missing) variables[name] = blankIfUnsafe(name, await load());
    missing.clear();
  }
}
