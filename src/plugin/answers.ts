// A wrong answer from a plugin without types would fail far from its cause. Checked here, the error names the plugin.
import { isRecord } from "../base/json.ts";
import { Html } from "../markup/html.ts";
import type { Plugin } from "./plugin.ts";

type Check = (answer: unknown) => unknown;

function refuse(wanted: string): never {
  throw new Error(`what it returned is not ${wanted}`);
}

const text: Check = (answer) => (typeof answer === "string" ? answer : refuse("text"));

const textOrHtml: Check = (answer) => {
  if (typeof answer === "string" || answer instanceof Html) return answer;
  if (answer === undefined || answer === null) return "";
  return typeof answer === "number" ? String(answer) : refuse("text or Html");
};

const list: Check = (answer) => (Array.isArray(answer ?? []) ? (answer ?? []) : refuse("a list"));

const anything: Check = (answer) => answer;

const sortKey: Check = (answer) =>
  typeof answer === "string" || typeof answer === "number" ? answer : refuse("text or a number");

const html: Check = (answer) => (answer instanceof Html ? answer : refuse("Html"));

const REPLACEMENT_CHECKS: Readonly<Record<string, Check>> = {
  formatTime: text,
  displayTime: html,
  linkCandidates: list,
  pageName: (answer) => (answer === undefined ? answer : text(answer)),
};

const REPLY_KEYS = ["view", "content", "redirect", "json", "body"];
const reply: Check = (answer) =>
  isRecord(answer) && REPLY_KEYS.some((key) => key in answer) ? answer : refuse("a reply");
const optionalReply: Check = (answer) => (answer ? reply(answer) : undefined);

const HOOK_CHECKS: Readonly<Record<string, Check>> = {
  refresh: list,
  autopages: list,
  needsbuild: list,
  build_affected: list,
  pageactions: list,
  rename: list,
  cgi: optionalReply,
  sessioncgi: optionalReply,
  notfound: optionalReply,
  formbuilder: optionalReply,
};

/** Checks a function's answer, or those of an object's `methods`. */
function checking<Part>(part: Part, check: Check | undefined, ...methods: string[]): Part {
  if (!check) return part;
  if (typeof part === "function") {
    return new Proxy(part, {
      apply: async (work, self, args) => check(await Reflect.apply(work, self, args)),
    });
  }
  if (!isRecord(part)) return part;
  const checked = methods.flatMap((name) => (part[name] ? [[name, checking(part[name], check)]] : []));
  return { ...part, ...Object.fromEntries(checked) };
}

/** For a function that is not waited for. A promise would pass for true, and so match every page. */
function checkingAtOnce<Part>(part: Part, check: Check | undefined): Part {
  if (!check || typeof part !== "function") return part;
  return new Proxy(part, {
    apply(work, self, args) {
      const answer: unknown = Reflect.apply(work, self, args);
      if (!(answer instanceof Promise)) return check(answer);
      answer.catch(() => {});
      throw new Error("it must answer at once, and so cannot be “async”");
    },
  });
}

function replacement(name: string): Check {
  return (answer) =>
    typeof answer === "function"
      ? checkingAtOnce(answer, REPLACEMENT_CHECKS[name])
      : refuse("the function to use in its place");
}

function mapValues<Parts extends object>(
  parts: Parts,
  change: <Part>(part: Part, name: string) => Part,
): Parts {
  return {
    ...parts,
    ...Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, change(part, name)])),
  };
}

export function withCheckedAnswers(plugin: Plugin): Plugin {
  const {
    hooks = {},
    directives = {},
    formats = {},
    actions = {},
    pagespecs = {},
    sorts = {},
    replace,
  } = plugin;
  const checkFormats = <Formats extends object>(given: Formats) =>
    mapValues(given, (format) => checking(format, text, "htmlize"));
  return {
    ...plugin,
    hooks: mapValues(hooks, (hook, name) => checking(hook, HOOK_CHECKS[name], "run")),
    directives: mapValues(directives, (directive) => checking(directive, textOrHtml, "render")),
    formats:
      typeof formats === "function" ? (settings) => checkFormats(formats(settings)) : checkFormats(formats),
    actions: mapValues(actions, (action) => checking(action, reply, "get", "post", "webhook")),
    pagespecs: mapValues(pagespecs, (match) => checkingAtOnce(match, Boolean)),
    sorts: mapValues(sorts, (order) => checkingAtOnce(order, sortKey)),
    queries: plugin.queries?.map((query) => ({ ...query, answer: checkingAtOnce(query.answer, anything) })),
    replace: replace && mapValues(replace, (wrapper, name) => checkingAtOnce(wrapper, replacement(name))),
  };
}
