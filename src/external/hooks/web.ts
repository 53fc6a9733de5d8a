import { sourcePath } from "../../names/index.ts";
import {
  type Actor,
  type FormCall,
  type GateCall,
  message,
  type Site,
  type Verdict,
  type WebRequest,
} from "../../plugin/index.ts";
import type { Occasion } from "../context.ts";
import { isStruct, listOf, optionalText, pairs, type Struct, textOf, type Value } from "../rpc/values.ts";
import type { Adapters, Caller } from "./caller.ts";

// ikiwiki cannot pass its objects, so it sends copies of their insides. These have the parts that are of use.

function cgiOf(fields: Iterable<readonly [string, string]>): Struct {
  const shown = [...fields].filter(([name]) => !/password|^sid$/.test(name));
  return {
    ".parameters": shown.map(([name]) => name),
    param: Object.fromEntries(shown.map(([name, value]) => [name, [value]])),
  };
}

function sessionOf({ user, ip }: Actor): Struct {
  return { name: user, _DATA: { name: user, _SESSION_REMOTE_ADDR: ip } };
}

function visitOf({ fields, actor }: WebRequest): { cgi: Struct; session: Struct } {
  return { cgi: cgiOf(fields), session: sessionOf(actor) };
}

/** The gate also judges pushes, so it knows of no form. */
function attemptOf({ file, actor }: GateCall): { cgi: Struct; session: Struct } {
  return { cgi: cgiOf([["page", file.name]]), session: sessionOf(actor) };
}

const answering = (site: Site): Occasion => ({ site, isErrorShown: true });

async function verdictOf(caller: Caller, params: readonly Value[], site: Site): Promise<Verdict> {
  const reason = optionalText((await caller.all(params, answering(site)))[0]);
  return reason === undefined ? undefined : reason === "" ? "allow" : message("{reason}", { reason });
}

const aboutForm =
  (caller: Caller) =>
  ({ request, form }: FormCall) => {
    const name = form.name === "prefs" ? "preferences" : form.name;
    const buttons = form.sections.flatMap((section) => section.buttons.map(({ value }) => value));
    const params = { form: { name, title: name }, ...visitOf(request), buttons };
    return caller.tell(pairs(params), answering(request.site));
  };

export const WEB_ADAPTERS: Adapters = {
  cgi: (caller) => (call) => caller.tell([cgiOf(call.fields)], answering(call.wiki.site)),
  sessioncgi:
    (caller) =>
    async ({ request }) => {
      const [params, occasion] = [Object.values(visitOf(request)), answering(request.site)];
      if (!request.account) await caller.only("auth").tell(params, occasion);
      return caller.only("sessioncgi").tell(params, occasion);
    },
  formbuilder_setup: aboutForm,
  formbuilder: aboutForm,
  canedit: (caller) => (call) =>
    verdictOf(caller, [call.file.name, ...Object.values(attemptOf(call))], call.site),
  canremove: (caller) => (call) =>
    verdictOf(caller, pairs({ ...attemptOf(call), page: call.file.name }), call.site),
  canrename: (caller) => (call) => {
    const { file, to, site } = call;
    const names = { src: file.name, srcfile: file.path, dest: to.name, destfile: to.path };
    return verdictOf(caller, pairs({ ...attemptOf(call), ...names }), site);
  },
  checkcontent: (caller) => async (call) => {
    const { content, diff, site, file } = call;
    const params = { content, page: file.name, subject: call.message, diff: site.file(file.name) && diff };
    // One hook's consent must not hide another's refusal.
    const answers = await caller.all(pairs({ ...params, ...attemptOf(call) }), answering(site));
    const reason = answers.map(textOf).find((answer) => answer !== "");
    return reason === undefined ? undefined : message("{reason}", { reason });
  },
  editcontent:
    (caller) =>
    ({ request, name, content }) =>
      caller.chain({ page: name, ...visitOf(request) }, content, answering(request.site)),
  rename:
    (caller) =>
    async ({ request, from, to }) => {
      const { site } = request;
      const torename = { src: from.name, srcfile: from.path, dest: site.classify(to)?.name, destfile: to };
      const answers = await caller.all(pairs({ torename, ...visitOf(request) }), answering(site));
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
      caller.chain({ page: name, oldpage: oldName, newpage: newName }, content, answering(site)),
};
