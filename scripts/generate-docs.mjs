// Writes the manual's pages that are made from the program's own descriptions. With --check, only compares.

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { importSource } from "./import-source.mjs";
import { readHooks } from "./read-hooks.mjs";
import { readUtilExports } from "./read-util.mjs";

const { BUILT_IN_PLUGINS, CORE, IKIWIKI_PLUGINS, MISSING_PLUGINS, MISSING_SETTINGS } = await importSource([
  "plugins/index",
  "plugin/index",
  "setup/ikiwiki-plugins",
  "setup/ikiwiki-settings",
]);

const NOTICE = "<!-- Made by `npm run docs` from the descriptions in the source. -->";
const TYPES = {
  boolean: "1 or 0",
  integer: "number",
  string: "text",
  pagespec: "PageSpec",
  list: "list",
  data: "YAML",
};
const WHEN_ON = { always: "always", default: "by default", recommended: "in a new site" };

const code = (text) => `\`${text}\``;
const row = (cells) =>
  `| ${cells.map((cell) => cell.replaceAll("|", "\\|").replaceAll("\n", " ")).join(" | ")} |`;
const table = (heads, rows) => [row(heads), `|${"---|".repeat(heads.length)}`, ...rows.map(row)].join("\n");
const plugins = BUILT_IN_PLUGINS.toSorted((a, b) => (a.id < b.id ? -1 : 1));

function shownDefault(value) {
  const text = typeof value === "object" ? JSON.stringify(value) : String(value);
  if (["", "[]", "{}", "null"].includes(text)) return "";
  return code(typeof value === "boolean" ? Number(value) : text);
}

function settingsTable(settings) {
  const rows = settings.map((setting) => [
    code(setting.key) + (setting.safe ? " \\*" : ""),
    setting.path ? { list: "paths", string: "path" }[setting.type] : TYPES[setting.type],
    shownDefault(setting.default),
    setting.description + (setting.example ? ` For example ${code(setting.example)}.` : ""),
  ]);
  return table(["Key", "Type", "Default", "Meaning"], rows);
}

function settingsPage() {
  const pluginRows = plugins.map(({ id, enabled, description = "", requires = [] }) => [
    code(id),
    WHEN_ON[enabled] ?? "",
    description + (requires.length > 0 ? ` It turns on ${requires.map(code).join(", ")}.` : ""),
  ]);
  const sections = plugins
    .filter(({ settings }) => settings?.length > 0)
    .map(({ id, settings }) => `### ${id}\n\n${settingsTable(settings)}`);
  return `# Settings

${NOTICE}

A site's settings are in \`wiki.setup\`, which is YAML with ikiwiki's key names. \`build\` and \`check\` take such a
file with \`--setup\`.

\`\`\`yaml
wikiname: Team notes
url: https://wiki.example.org
adminuser: [ada]
add_plugins: [goodstuff, comments]
locked_pages: '!*/Discussion'
\`\`\`

- Put a value in quotes if it starts with punctuation, as PageSpecs often do.
- A relative path starts from the setup file's folder.
- An unknown key or plugin gets a warning. A wrong value is an error that gives the key and the line.
- A server takes up a changed file on \`SIGHUP\`. An administrator can change the settings marked \\* in the browser.

## The wiki

${settingsTable(Object.values(CORE))}

## Plugins

\`add_plugins\` and \`disable_plugins\` change which are on. Those on "in a new site" are written into its
\`add_plugins\`, and are also on when there is no setup file.

${table(["Plugin", "On", "What it does"], pluginRows)}

${sections.join("\n\n")}
`;
}

function pluginStatus(name) {
  if (plugins.some(({ id }) => id === name)) return ["works", ""];
  const missing = MISSING_PLUGINS.get(name);
  if (!missing) throw new Error(`ikiwiki's plugin ${name} is neither built in nor in MISSING_PLUGINS`);
  const status = {
    needless: "not needed",
    installed: "if installed",
    replaced: "replaced",
    unsupported: "not supported",
  }[missing.status];
  return [status, missing.reason];
}

function ikiwikiPage() {
  const pluginRows = IKIWIKI_PLUGINS.map((name) => [code(name), ...pluginStatus(name)]);
  const settingRows = MISSING_SETTINGS.map(({ keys, reason }) => [
    Object.keys(keys).map(code).join(", "),
    reason,
  ]);
  return `# ikiwiki's plugins and settings

${NOTICE}

\`hookwiki check\` and \`hookwiki init\` warn from these tables. [Moving from ikiwiki](moving-from-ikiwiki.md) has
the steps, and [Settings](settings.md) describes all that works.

## Plugins

${table(["Plugin", "Status", "Note"], pluginRows)}

## Settings that have no effect

These earn a warning only when they are changed from their usual value.

${table(["Keys", "Because"], settingRows)}
`;
}

function hookSection({ name, when, members, returns, combine }) {
  const rows = members.map((member) => [code(member.signature), member.description]);
  return `### ${code(name)}

${when}

${table(["It gets", "Meaning"], rows)}

**Returns:** ${returns}

**With several plugins:** ${combine}`;
}

function hooksPage() {
  const [compiler, server] = readHooks(["CompileHooks", "WebHooks"]);
  const listLinks = (hooks) => hooks.map(({ name }) => `[${code(name)}](#${name})`).join(", ");
  return `# Hooks

${NOTICE}

A hook is a function in a [plugin](plugins.md)'s \`hooks\`. It gets one object, and may be \`async\`.

Hooks of one name run in the order of their plugins. Write \`{ order: "first", run }\` or \`{ order: "last", run }\`
to run before or after the others. [Errors](plugins.md#errors) says how a thrown error is shown.

- **Building:** ${listLinks(compiler)}
- **Serving:** ${listLinks(server)}

## Building

An update is one run of the compiler: a \`hookwiki build\`, or a server publishing a change. It scans the changed
pages, and then renders the pages that are affected.

${compiler.map(hookSection).join("\n\n")}

## Serving

Only a server calls these hooks. The endpoint is the URL that takes \`?do=\`.

${server.map(hookSection).join("\n\n")}
`;
}

function utilPage() {
  const rows = readUtilExports().map(({ name, description }) => [code(name), description]);
  return `# hookwiki/util

${NOTICE}

These are the helpers that the built-in plugins use. Any [plugin](plugins.md) can import them from \`hookwiki/util\`,
whose types give their arguments.

${table(["Export", "What it is"], rows)}
`;
}

const pages = {
  "docs/util.md": utilPage(),
  "docs/hooks.md": hooksPage(),
  "docs/settings.md": settingsPage(),
  "docs/ikiwiki-plugins.md": ikiwikiPage(),
};
for (const [file, input] of Object.entries(pages)) {
  const format = ["format", `--stdin-file-path=${file}`];
  const text = execFileSync("node_modules/.bin/biome", format, { input, encoding: "utf8" });
  if (!process.argv.includes("--check")) {
    writeFileSync(file, text);
  } else if (!existsSync(file) || readFileSync(file, "utf8") !== text) {
    console.error(`${file} is out of date; run: npm run docs`);
    process.exitCode = 1;
  }
}
