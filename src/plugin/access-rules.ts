import { isIP } from "node:net";
import { getErrorReason } from "../base/errors.ts";
import { type Message, message } from "../base/messages.ts";
import { FRONT_PAGE, foldName, getExtension, getParentFolder, toPrintable } from "../names/index.ts";
import {
  guessIntendedGlobs,
  isLiteralGlob,
  matchesGlob,
  type PageSpec,
  parsePageSpec,
  printPageSpec,
} from "../pagespec/index.ts";
import { CORE } from "../setup/core.ts";
import type { Setting } from "../setup/setting.ts";
import type { Plugin, Wiki } from "./plugin.ts";
import type { Site } from "./site.ts";
import { readGroups } from "./web/groups.ts";
import { isPageSpecBan, SERVER } from "./web/settings.ts";

// A mistyped rule usually matches nothing, which leaves the wiki open with no sign of it.

type Call = Extract<PageSpec, { type: "call" }>;

/** `*.txt` is a proper glob here, since an upload keeps its extension. */
const ATTACHMENT_RULE = "allowed_attachments";
const IP_GLOB = /^[\da-f.:*?]+$/i;
const USER_TEST = /\buser\(([^()*?]*)\)/g;
const NAME_LIST = /[\s,;*]/;

function listTerms(spec: PageSpec): PageSpec[] {
  if (spec.type === "call") return [spec];
  return [spec, ...(spec.type === "not" ? [spec.term] : spec.terms).flatMap(listTerms)];
}

const isGlob = (spec: PageSpec): spec is Call => spec.type === "call" && spec.name === "glob";

/** A glob such as `blog/*` is accepted for an empty folder, as long as the page `blog` exists. */
function matchesNothing(site: Site, glob: string): boolean {
  if (isLiteralGlob(glob)) return !site.file(glob);
  if (site.formats.some(({ id }) => id === getExtension(glob))) return site.select(glob).length === 0;
  const folder = getParentFolder(glob.replace(/[*?].*/s, ""));
  if (folder === "" || site.file(folder)) return false;
  return site.children(folder).length + site.folders(folder).length === 0;
}

function reviewGlob(site: Site, key: string, glob: string): Message | undefined {
  if (key === ATTACHMENT_RULE && /^\*\.\w+$/.test(glob)) return undefined;
  if (isLiteralGlob(glob) && site.file(glob)) return undefined;
  const name = toPrintable(glob);
  const intended = toPrintable(guessIntendedGlobs(glob, site, site.setting(CORE.url)).join(" or "));
  if (intended !== name && intended !== "")
    return message("“{name}” is not how a page is named in a PageSpec. Write “{intended}”.", {
      name,
      intended,
    });
  if (!matchesNothing(site, glob)) return undefined;
  return message("“{name}” matches nothing. If that is intended, write page({name}).", { name });
}

function hasGroup(site: Site, glob: string): boolean {
  return [...readGroups(site.setting(SERVER.groups)).keys()].some((group) => matchesGlob(glob, group));
}

function reviewCall(site: Site, key: string, call: Call): Message | undefined {
  const { name: test, argument } = call;
  const name = toPrintable(argument);
  if (test === "glob") return reviewGlob(site, key, argument);
  // Throws for an unknown function or an invalid argument.
  site.matches(printPageSpec(call), FRONT_PAGE);
  if (test === "group" && !hasGroup(site, argument)) return message("No group is named “{name}”.", { name });
  if (test === "ip" && (isLiteralGlob(argument) ? !isIP(argument) : !IP_GLOB.test(argument)))
    return message("ip() takes one address or a glob such as 192.0.2.*, and not “{name}”.", { name });
  if (test === "mimetype" && (/[\s,;]/.test(argument) || !/[/*]/.test(argument)))
    return message("mimetype() takes a type such as image/png or image/*, and not “{name}”.", { name });
  if (["page", "postcomment", "comment"].includes(test) && /^\/|\/$|:\/\//.test(argument))
    return reviewGlob(site, key, argument);
  return undefined;
}

function reviewTerm(site: Site, key: string, term: PageSpec): Message | undefined {
  if (term.type === "call") return reviewCall(site, key, term);
  if (term.type !== "and") return undefined;
  // In `a/* and b/*`, “and” is used as in English.
  const globs = term.terms.filter(isGlob).map(({ argument }) => foldName(argument));
  const starts = globs.map((glob) => (isLiteralGlob(glob) ? `${glob}\n` : glob.replace(/[*?].*/s, "")));
  if (starts.every((a) => starts.every((b) => a.startsWith(b) || b.startsWith(a)))) return undefined;
  const name = toPrintable(printPageSpec(term));
  return message("“{name}” can match no page, since no page has both names. Use “or”.", { name });
}

interface Rule {
  readonly key: string;
  readonly text: string;
}

function listPageSpecRules(site: Site, plugins: readonly Plugin[]): Rule[] {
  const pluginSettings = plugins.flatMap(({ id, settings = [] }) => (site.isEnabled(id) ? settings : []));
  const settings = [...new Set<Setting>([...Object.values(CORE), ...pluginSettings])].filter(
    ({ type }) => type === "pagespec",
  );
  const bans = site.setting(SERVER.banned_users).filter(isPageSpecBan);
  return [
    ...settings.map((setting) => ({ key: setting.key, text: String(site.setting(setting)) })),
    ...bans.map((text) => ({ key: SERVER.banned_users.key, text })),
  ];
}

/** Returns the plain names in the settings that list accounts. */
function listNameRules(site: Site): Rule[] {
  const bans = site.setting(SERVER.banned_users).filter((entry) => !isPageSpecBan(entry));
  // A member with a colon is a provider's or a proxy's group.
  const members = [...readGroups(site.setting(SERVER.groups)).values()]
    .flat()
    .filter((name) => !name.includes(":"));
  return [
    ...members.map((text) => ({ key: SERVER.groups.key, text })),
    ...site.setting(CORE.adminuser).map((text) => ({ key: CORE.adminuser.key, text })),
    ...bans.map((text) => ({ key: SERVER.banned_users.key, text })),
  ];
}

/** Returns each warning that `review` returns or throws, prefixed with the setting's key. */
function reviewEach(rules: readonly Rule[], review: (rule: Rule) => (Message | undefined)[]): Message[] {
  return rules.flatMap((rule) => {
    const addKey = (reason: Message | string): Message =>
      message("{key}: {reason}", { key: rule.key, reason });
    try {
      return review(rule).flatMap((warning) => (warning ? addKey(warning) : []));
    } catch (error) {
      return addKey(getErrorReason(error));
    }
  });
}

function reviewListedName(entry: string): Message | undefined {
  const name = toPrintable(entry);
  if (isIP(entry.replace(/\/\d+$/, "").replaceAll("*", "0")))
    return message("“{name}” is taken for an account's name. Write ip({name}).", { name });
  if (!NAME_LIST.test(entry)) return undefined;
  return message("“{name}” is taken for one account's name. Give each name on its own.", { name });
}

/** Returns a warning for each access rule in the setup that is probably mistyped. */
export function reviewAccessRules(site: Site, plugins: readonly Plugin[]): Message[] {
  return [
    ...reviewEach(listPageSpecRules(site, plugins), ({ key, text }) =>
      listTerms(parsePageSpec(text)).map((term) => reviewTerm(site, key, term)),
    ),
    ...reviewEach(listNameRules(site), ({ text }) => [reviewListedName(text)]),
  ];
}

/** Returns a warning for each name in an access rule that no account has. Only a server knows the accounts. */
export function reviewAccountNames({ site, accounts, setup }: Wiki): Message[] {
  const reviewName = (name: string): Message | undefined =>
    accounts.get(name) ? undefined : message("No account is named “{name}”.", { name: toPrintable(name) });
  return [
    ...reviewEach(listNameRules(site), ({ text }) => (reviewListedName(text) ? [] : [reviewName(text)])),
    ...reviewEach(listPageSpecRules(site, setup.plugins), ({ text }) =>
      Array.from(text.matchAll(USER_TEST), ([, name = ""]) => reviewName(name.trim())),
    ),
  ];
}
