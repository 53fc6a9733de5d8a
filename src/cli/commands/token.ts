import { type Command, Option } from "commander";
import { ApiTokens, SCOPES, TOKEN_TABLES } from "../../plugins/operations/api/tokens.ts";
import type { SiteAccounts } from "../../site/operations/accounts.ts";
import { addExamples } from "../options.ts";
import { type OutputFlags, report } from "../output.ts";
import { addSubcommand, onSite } from "../subcommands.ts";

interface AddOptions extends OutputFlags {
  readonly scope: string;
  readonly label?: string;
  readonly days?: number;
}

export const createScopeOption = (): Option =>
  new Option("--scope <SCOPE>", "what it may do; with propose, every change waits for review")
    .choices(SCOPES)
    .makeOptionMandatory();

export function define(command: Command): void {
  command.description("Manage the tokens with which programs use a site's API. The server may be running.");
  addExamples(command, "hookwiki token add site alice --scope read", "hookwiki token list site");
  const subcommand = addSubcommand.bind(undefined, command);

  subcommand(
    "add",
    "print a new token for an account; it is shown only once",
    "site alice --scope propose --label assistant",
  )
    .argument("<NAME>", "the account")
    .addOption(createScopeOption())
    .option("--label <LABEL>", "its name, which the history shows")
    .option("--days <N>", "let it expire after this many days", Number)
    .action(onSite(add));
  subcommand("list", "list the tokens, without their secrets", "site")
    .argument("[NAME]", "only this account's")
    .action(onSite(list));
  subcommand("remove", "revoke a token", "site alice assistant")
    .argument("<NAME>", "the account")
    .argument("<LABEL>", "the token's label")
    .action(onSite(remove));
}

const openTokens = ({ store }: SiteAccounts): ApiTokens => new ApiTokens(store.open(TOKEN_TABLES));

function add(site: SiteAccounts, name: string, options: AddOptions): void {
  const account = site.accounts.getOrThrow(name).name;
  const { secret, label } = openTokens(site).create({ ...options, account });
  for (const plugin of options.scope === "propose" ? ["api", "proposals"] : ["api"]) {
    if (!site.isEnabled(plugin))
      process.stderr.write(`hookwiki: this token needs the plugin ${plugin}, which is off.\n`);
  }
  report({ token: secret, account, label, scope: options.scope }, options, ({ token }) => [token]);
}

function remove(site: SiteAccounts, name: string, label: string, options: OutputFlags): void {
  const account = site.accounts.getOrThrow(name).name;
  openTokens(site).revoke(account, label);
  report({ account, label }, options, () => [`The token “${label}” of ${account} no longer works.`]);
}

function list(site: SiteAccounts, name: string | undefined, options: OutputFlags): void {
  const toIso = (time: number | null) => (time === null ? null : new Date(time).toISOString());
  const tokens = openTokens(site).list(name && site.accounts.getOrThrow(name).name);
  const listed = tokens.map((token) => ({
    ...token,
    created: toIso(token.created),
    expires: toIso(token.expires),
    used: toIso(token.used),
  }));
  report(listed, options, (all) =>
    all.map(({ account, label, scope, expires, used }) =>
      [
        account,
        label,
        scope,
        used ? `last used ${used.slice(0, 10)}` : "never used",
        expires && `expires ${expires.slice(0, 10)}`,
      ]
        .filter(Boolean)
        .join("\t"),
    ),
  );
}
