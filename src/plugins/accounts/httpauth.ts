import {
  type Account,
  CORE,
  definePlugin,
  defineSetting,
  type Identity,
  message,
  type RawRequest,
  type Reply,
  type WebRequest,
  type Wiki,
  WikiError,
} from "hookwiki";
import { SERVER } from "hookwiki/util";

const ISSUER = "httpauth";

function checkHeaderName(name: string): void {
  if (!/^[\w-]+$/.test(name)) throw new WikiError("it must be the name of a header");
}

/** Node reads a header as Latin-1, and proxies send UTF-8. */
const decodeHeader = (value: string): string => Buffer.from(value, "latin1").toString().normalize();

const HEADER = defineSetting("httpauth_header", {
  type: "string",
  default: "Remote-User",
  description: "The header in which a proxy in `trusted_proxies` names the person whom it has authenticated.",
  check: checkHeaderName,
});

const GROUPS_HEADER = defineSetting("httpauth_groups_header", {
  type: "string",
  default: "",
  description:
    "The header in which that proxy lists the person's groups, which `groups` can name as `httpauth:GROUP`.",
  example: "Remote-Groups",
  check: (name) => void (name && checkHeaderName(name)),
});

const CGIAUTHURL = defineSetting("cgiauthurl", {
  type: "string",
  default: "",
  description: "An address at which the proxy asks who the visitor is, and then passes on to the endpoint.",
  example: "https://wiki.example.org/auth/wiki.cgi",
});

const PAGESPEC = defineSetting("httpauth_pagespec", {
  type: "pagespec",
  default: "",
  description: "Pages that only people whom the proxy knows may change.",
});

function logRefusal({ wiki, ip }: RawRequest, reason: string): void {
  wiki.log.warn("signin.failed", { method: "httpauth", ip, reason });
}

async function findProxyAccount(request: RawRequest): Promise<Account | undefined> {
  const { wiki, isFromProxy, header } = request;
  const headerName = wiki.settings.get(HEADER);
  const value = header(headerName)?.trim();
  if (!value) return undefined;
  if (!isFromProxy) {
    logRefusal(request, `${headerName} came from an address that is not in trusted_proxies`);
    return undefined;
  }
  // Node joins repeated headers with a comma. A second header may have been sent by the visitor and not the proxy.
  if (value.includes(",")) {
    logRefusal(request, `${headerName} names more than one person`);
    throw new WikiError("The proxy named more than one person.", {}, "forbidden");
  }
  const identity = { issuer: ISSUER, subject: decodeHeader(value) };
  const { name } = await findOrCreateAccount(wiki, identity);
  wiki.accounts.setExternalGroups(identity, listProxyGroups(request));
  return wiki.accounts.get(name);
}

/** Authelia and oauth2-proxy separate groups with commas, and Authentik with bars. */
function listProxyGroups({ wiki, header }: RawRequest): string[] {
  const groups = decodeHeader(header(wiki.settings.get(GROUPS_HEADER)) ?? "").split(/[,|]/);
  return groups.flatMap((group) => (group.trim() ? `${ISSUER}:${group.trim()}` : []));
}

async function findOrCreateAccount(wiki: Wiki, identity: Identity): Promise<Account> {
  const { subject } = identity;
  const { accounts } = wiki;
  const known = accounts.withIdentity(identity);
  if (known) return known;

  // The operator runs the proxy. So a name from the proxy may sign in to an account of that name that the operator
  // created, but not to an account that a visitor registered.
  const sameName = accounts.get(subject);
  const isClaimed = accounts.identities(subject).some(({ issuer }) => issuer === ISSUER);
  if (sameName?.name === subject && !sameName.isSelfRegistered && !isClaimed) {
    accounts.addIdentity(sameName.name, identity);
    return sameName;
  }
  const isListed = !sameName && wiki.settings.get(CORE.adminuser).includes(subject) && !subject.includes("@");
  return accounts.create({
    name: isListed ? subject : accounts.freeName(subject),
    identity,
    isSelfRegistered: false,
  });
}

function goToProxy(request: WebRequest): Reply {
  const { wiki } = request;
  request.rememberReturn();
  const url = new URL(wiki.absoluteUrl(wiki.settings.get(CGIAUTHURL)));
  url.searchParams.set("do", "httpauth");
  return { redirect: url.href, external: true };
}

export const httpauth = definePlugin({
  id: "httpauth",
  description: "Believes a reverse proxy about who the visitor is.",
  settings: [HEADER, GROUPS_HEADER, CGIAUTHURL, PAGESPEC],
  actions: {
    httpauth: {
      access: "anyone",
      async get(request) {
        const account = await findProxyAccount(request);
        if (account) return request.signIn(account);
        logRefusal(request, `no trusted proxy sent ${request.wiki.settings.get(HEADER)}`);
        throw new WikiError("The proxy did not say who you are.", {}, "forbidden");
      },
    },
  },
  hooks: {
    checkconfig({ settings, warn }) {
      if (settings.get(SERVER.trusted_proxies).length === 0) {
        warn("httpauth believes nobody until trusted_proxies has the address of the proxy.");
      }
    },
    auth: findProxyAccount,
    formbuilder_setup({ form, request: { site, wiki } }) {
      if (form.name !== "signin" || wiki.settings.get(CGIAUTHURL) === "") return;
      const button = {
        value: "HTTP Auth",
        label: site.t("Sign in through the web server"),
        press: goToProxy,
      };
      form.sections.push({ id: "httpauth", fields: [], buttons: [button] });
    },
    canedit({ wiki, site, actor: { user }, file, attempt }) {
      const guarded = site.setting(PAGESPEC);
      if (guarded === "" || !site.matches(guarded, file.name, { attempt })) return undefined;
      if (user === undefined) return "signin";
      if (wiki.accounts.identities(user).some(({ issuer }) => issuer === ISSUER)) return undefined;
      return message("To change {name}, you must sign in through the web server.", { name: file.name });
    },
  },
});
