import { BlockList, isIPv6 } from "node:net";
import type { FastifyRequest } from "fastify";
import { refuseBanned } from "../changes/bans.ts";
import type { Account, Actor, RawRequest, Settings } from "../plugin/index.ts";
import { SERVER } from "../plugin/web/settings.ts";
import type { RunningWiki } from "./wiki.ts";

const proxyLists = new WeakMap<Settings, BlockList>();
const getIpFamily = (address: string) => (isIPv6(address) ? "ipv6" : "ipv4");

export function isTrustedProxy(settings: Settings, address: string): boolean {
  let proxies = proxyLists.get(settings);
  if (!proxies) {
    proxies = new BlockList();
    for (const range of settings.get(SERVER.trusted_proxies)) {
      const [network = "", bits] = range.split("/");
      if (bits === undefined) proxies.addAddress(network, getIpFamily(network));
      else proxies.addSubnet(network, Number(bits), getIpFamily(network));
    }
    proxyLists.set(settings, proxies);
  }
  return proxies.check(address, getIpFamily(address));
}

export function createRawRequest(
  wiki: RunningWiki,
  http: FastifyRequest,
): RawRequest & { wiki: RunningWiki } {
  return {
    wiki,
    // A dual-stack socket reports an IPv4 address in IPv6 form.
    ip: (http.ip ?? "").replace(/^::ffff:(?=\d+\.)/, ""),
    isFromProxy: isTrustedProxy(wiki.settings, http.socket.remoteAddress ?? ""),
    header: (name) => http.headers[name.toLowerCase()]?.toString(),
  };
}

export function createActor(account: Account | undefined, ip: string | undefined, via: Actor["via"]): Actor {
  return { user: account?.name, isAdmin: account?.isAdmin ?? false, ip, via };
}

/** Returns the account of the request's session, or else the account that an `auth` hook returns. */
export async function authenticate(wiki: RunningWiki, http: FastifyRequest): Promise<Account | undefined> {
  const name = http.session?.sessionId && wiki.sessions.findAccountName(http.session.sessionId);
  return name ? wiki.accounts.get(name) : wiki.hooks.first("auth", createRawRequest(wiki, http));
}

/**
 * Authenticates a program such as git. Returns undefined if the credentials are missing or wrong, and throws
 * if the account is banned or rate-limited. The session cookie is ignored, because these requests have no
 * CSRF token.
 */
export async function authenticateBasic(
  wiki: RunningWiki,
  http: FastifyRequest,
): Promise<Account | undefined> {
  const request = createRawRequest(wiki, http);
  const account = (await wiki.hooks.first("auth", request)) ?? (await checkCredentials(wiki, request));
  if (account) refuseBanned(wiki, createActor(account, request.ip, "push"));
  return account;
}

function checkCredentials(
  wiki: RunningWiki,
  { ip, header }: RawRequest,
): Promise<Account | undefined> | undefined {
  const encoded = /^Basic +(\S+)$/i.exec(header("authorization") ?? "")?.[1] ?? "";
  const [, name, password] = /^([^:]+):(.+)$/s.exec(Buffer.from(encoded, "base64").toString()) ?? [];
  if (name === undefined || password === undefined) return undefined;
  return wiki.signInAttempts.attempt(
    { name, ip },
    () => wiki.hooks.first("basicauth", { wiki, name, password }),
    "git",
  );
}
