import { isIP } from "node:net";
import { WikiError } from "../../base/errors.ts";
import { type PageSpec, parsePageSpec } from "../../pagespec/index.ts";
import { defineSetting } from "../../setup/setting.ts";
import { readGroups } from "./groups.ts";

function checkAddressRange(range: string): void {
  const [, address = "", bits] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(range) ?? [];
  const family = isIP(address);
  if (family === 0 || Number(bits ?? 1) < 1 || Number(bits ?? 0) > (family === 4 ? 32 : 128)) {
    throw new WikiError("“{range}” is not an IP address or a range such as 10.0.0.0/8", { range });
  }
}

function checkScriptHost(host: string): void {
  if (!/^(https?:\/\/)?(\*\.)?[a-z\d][a-z\d.-]*(:\d+)?\/?$/.test(host)) {
    throw new WikiError("“{host}” is not a host, such as cdn.example.org.", { host });
  }
}

/**
 * Returns whether a ban is a PageSpec. A bare name is an account's name, although a PageSpec would read it as
 * a page's.
 */
export function isPageSpecBan(entry: string): boolean {
  return entry.includes("(");
}

function checkBan(spec: PageSpec): void {
  if (spec.type === "not") checkBan(spec.term);
  else if (spec.type !== "call") spec.terms.forEach(checkBan);
  else if (!["user", "group", "ip", "admin"].includes(spec.name)) {
    throw new WikiError("a ban can test only user(), group(), ip() and admin()");
  }
}

/** The settings of the server itself, by their keys. */
export const SERVER = {
  banned_users: defineSetting("banned_users", {
    type: "list",
    default: [],
    description:
      "Names of accounts, or PageSpecs such as `ip(192.0.2.*)`, that may not sign in or change anything.",
    safe: true,
    // Check now: an error at matching time would lock everyone out, including administrators.
    check: (entries) => entries.filter(isPageSpecBan).map(parsePageSpec).forEach(checkBan),
  }),
  groups: defineSetting("groups", {
    type: "data",
    default: {},
    description:
      "The members of each group, for `group()`. A member is an account, or `SOURCE:GROUP` for a provider's or a proxy's group.",
    example: "{editors: [alice, 'Example:writers']}",
    check: readGroups,
  }),
  trusted_proxies: defineSetting("trusted_proxies", {
    type: "list",
    default: [],
    description: "Addresses or ranges of the reverse proxies whose headers are believed.",
    example: "127.0.0.1",
    check: (ranges) => ranges.forEach(checkAddressRange),
  }),
  content_security_policy: defineSetting("content_security_policy", {
    type: "string",
    default: "",
    description: "A policy to send with pages in place of the built-in one.",
  }),
  script_hosts: defineSetting("script_hosts", {
    type: "list",
    default: [],
    description: "Other hosts that pages may load script from, and that script may send requests to.",
    example: "cdn.example.org",
    check: (hosts) => hosts.forEach(checkScriptHost),
  }),
  adminemail: defineSetting("adminemail", {
    type: "string",
    default: "",
    description: "The address that the wiki's mail comes from.",
    example: "wiki@example.org",
  }),
  smtp_url: defineSetting("smtp_url", {
    type: "string",
    default: "",
    description: "The server that takes the wiki's mail.",
    example: "smtps://name:password@mail.example.org",
    secret: true,
    check(url) {
      if (url !== "" && !(/^smtps?:\/\//.test(url) && URL.canParse(url))) {
        throw new WikiError("it must be an address that starts with smtp:// or smtps://");
      }
    },
  }),
  smtp_ca_file: defineSetting("smtp_ca_file", {
    type: "string",
    default: "",
    description:
      "A PEM file with the certificates to trust for the mail server, in place of the public authorities.",
    example: "/etc/ssl/certs/mail-ca.pem",
    path: true,
  }),
  metrics_token: defineSetting("metrics_token", {
    type: "string",
    default: "",
    description: "The bearer token with which Prometheus may read `?do=metrics`.",
    secret: true,
  }),
};
