import { type Command, Option } from "commander";
import { SCOPES } from "../../plugins/operations/api/tokens.ts";
import { type SiteTokens, withTokens } from "../../site/operations/tokens.ts";
import { findSite } from "../../site/paths.ts";
import { addExamples } from "../options.ts";
import { type OutputFlags, report } from "../output.ts";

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
  const subcommand = (name: string, description: string, example: string): Command =>
    addExamples(command.command(name), `hookwiki token ${name} ${example}`)
      .description(description)
      .argument("<SITE>", "the site's folder")
      .option("--json", "print the result as JSON");

  subcommand(
    "add",
    "print a new token for an account; it is shown only once",
    "site alice --scope propose --label assistant",
  )
    .argument("<NAME>", "the account")
    .addOption(createScopeOption())
    .option("--label <LABEL>", "its name, which the history shows")
    .option("--days <N>", "let it expire after this many days", Number)
    .action((folder, name, options) => withTokens(findSite(folder), (site) => add(site, name, options)));
  subcommand("list", "list the tokens, without their secrets", "site")
    .argument("[NAME]", "only this account's")
    .action((folder, name, options) => withTokens(findSite(folder), (site) => list(site, name, options)));
  subcommand("remove", "revoke a token", "site alice assistant")
    .argument("<NAME>", "the account")
    .argument("<LABEL>", "the token's label")
    .action((folder, name, label, options) =>
      withTokens(findSite(folder), ({ tokens, requireAccount }) => {
        const account = requireAccount(name);
        tokens.revoke(account, label);
        report({ account, label }, options, () => [`The token “${label}” of ${account} no longer works.`]);
      }),
    );
}

function add({ tokens, requireAccount, isEnabled }: SiteTokens, name: string, options: AddOptions): void {
  const account = requireAccount(name);
  const { secret, label } = tokens.create({ ...options, account });
  for (const plugin of options.scope === "propose" ? ["api", "proposals"] : ["api"]) {
    if (!isEnabled(plugin))
      process.stderr.write(`hookwiki: this token needs the plugin ${plugin}, which is off.\n`);
  }
  report({ token: secret, account, label, scope: options.scope }, options, ({ token }) => [token]);
}

function list({ tokens, requireAccount }: SiteTokens, name: string | undefined, options: OutputFlags): void {
  const toIso = (time: number | null) => (time === null ? null : new Date(time).toISOString());
  const listed = tokens.list(name && requireAccount(name)).map((token) => ({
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
