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
import type { CallScope } from "../context.ts";
import {
  isStruct,
  type RpcStruct,
  type RpcValue,
  toList,
  toNamedParams,
  toOptionalText,
  toText,
} from "../rpc/values.ts";
import type { Adapters, HookCaller } from "./caller.ts";

// Builds a stand-in for Perl's CGI object. XML-RPC cannot carry objects, so ikiwiki too sends only their fields.

function buildCgi(fields: Iterable<readonly [string, string]>): RpcStruct {
  const shown = [...fields].filter(([name]) => !/password|^sid$/.test(name));
  return {
    ".parameters": shown.map(([name]) => name),
    param: Object.fromEntries(shown.map(([name, value]) => [name, [value]])),
  };
}

function buildSession({ user, ip }: Actor): RpcStruct {
  return { name: user, _DATA: { name: user, _SESSION_REMOTE_ADDR: ip } };
}

function buildRequestParams({ fields, actor }: WebRequest): { cgi: RpcStruct; session: RpcStruct } {
  return { cgi: buildCgi(fields), session: buildSession(actor) };
}

/** The gate also checks pushes, which have no form, so `page` is the only field. */
function buildGateParams({ file, actor }: GateCall): { cgi: RpcStruct; session: RpcStruct } {
  return { cgi: buildCgi([["page", file.name]]), session: buildSession(actor) };
}

const buildWebScope = (site: Site): CallScope => ({ site, isErrorShown: true });

async function askForVerdict(caller: HookCaller, params: readonly RpcValue[], site: Site): Promise<Verdict> {
  const reason = toOptionalText((await caller.collect(params, buildWebScope(site)))[0]);
  return reason === undefined ? undefined : reason === "" ? "allow" : message("{reason}", { reason });
}

const adaptFormHook =
  (caller: HookCaller) =>
  ({ request, form }: FormCall) => {
    const name = form.name === "prefs" ? "preferences" : form.name;
    const buttons = form.sections.flatMap((section) => section.buttons.map(({ value }) => value));
    const params = { form: { name, title: name }, ...buildRequestParams(request), buttons };
    return caller.notify(toNamedParams(params), buildWebScope(request.site));
  };

export const WEB_ADAPTERS: Adapters = {
  cgi: (caller) => (call) => caller.notify([buildCgi(call.fields)], buildWebScope(call.wiki.site)),
  sessioncgi:
    (caller) =>
    async ({ request }) => {
      const [params, scope] = [Object.values(buildRequestParams(request)), buildWebScope(request.site)];
      if (!request.account) await caller.filterByType("auth").notify(params, scope);
      return caller.filterByType("sessioncgi").notify(params, scope);
    },
  formbuilder_setup: adaptFormHook,
  formbuilder: adaptFormHook,
  canedit: (caller) => (call) =>
    askForVerdict(caller, [call.file.name, ...Object.values(buildGateParams(call))], call.site),
  canremove: (caller) => (call) =>
    askForVerdict(caller, toNamedParams({ ...buildGateParams(call), page: call.file.name }), call.site),
  canrename: (caller) => (call) => {
    const { file, to, site } = call;
    const names = { src: file.name, srcfile: file.path, dest: to.name, destfile: to.path };
    return askForVerdict(caller, toNamedParams({ ...buildGateParams(call), ...names }), site);
  },
  checkcontent: (caller) => async (call) => {
    const { content, diff, site, file } = call;
    const params = { content, page: file.name, subject: call.message, diff: site.file(file.name) && diff };
    // Every result is read, so that one hook that allows the text cannot hide another that refuses it.
    const answers = await caller.collect(
      toNamedParams({ ...params, ...buildGateParams(call) }),
      buildWebScope(site),
    );
    const reason = answers.map(toText).find((answer) => answer !== "");
    return reason === undefined ? undefined : message("{reason}", { reason });
  },
  editcontent:
    (caller) =>
    ({ request, name, content }) =>
      caller.chain({ page: name, ...buildRequestParams(request) }, content, buildWebScope(request.site)),
  rename:
    (caller) =>
    async ({ request, from, to }) => {
      const { site } = request;
      const torename = { src: from.name, srcfile: from.path, dest: site.classify(to)?.name, destfile: to };
      const answers = await caller.collect(
        toNamedParams({ torename, ...buildRequestParams(request) }),
        buildWebScope(site),
      );
      return toList(answers)
        .filter(isStruct)
        .flatMap(({ src, destfile }) => {
          const file = site.file(toText(src));
          return file ? [{ from: file, to: sourcePath(toText(destfile)) }] : [];
        });
    },
  renamepage:
    (caller) =>
    ({ site, name, oldName, newName, content }) =>
      caller.chain({ page: name, oldpage: oldName, newpage: newName }, content, buildWebScope(site)),
};
