import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type { HLJSApi } from "highlight.js";

// A language is loaded synchronously, in the middle of rendering the first code block that uses it.
const require = createRequire(import.meta.url);

/** highlight.js learns a language's other names only by loading it, and loading them all is slow. */
const OTHER_NAMES: Readonly<Record<string, string>> = {
  ada: "adb ads",
  apache: "apacheconf htaccess",
  bash: "sh zsh ksh shellscript",
  c: "h",
  clojure: "clj cljs edn",
  coffeescript: "coffee",
  cpp: "cc c++ cxx hh hpp hxx h++",
  csharp: "cs c#",
  delphi: "pas pascal",
  diff: "patch",
  django: "jinja",
  dockerfile: "docker",
  dos: "bat cmd batch",
  elixir: "ex exs",
  erlang: "erl hrl",
  fortran: "f f77 f90 f95",
  fsharp: "fs f#",
  go: "golang",
  graphql: "gql",
  haskell: "hs",
  ini: "toml conf cfg",
  javascript: "js jsx mjs cjs",
  json: "jsonc json5",
  julia: "jl",
  kotlin: "kt kts",
  latex: "tex sty cls",
  lisp: "el elisp cl",
  makefile: "make mk mak",
  markdown: "md mdwn mkd",
  objectivec: "objc m mm",
  ocaml: "ml mli",
  perl: "pl pm",
  pgsql: "postgres postgresql",
  plaintext: "text txt plain",
  powershell: "ps1 pwsh",
  protobuf: "proto",
  python: "py python3",
  ruby: "rb",
  rust: "rs",
  scheme: "scm",
  shell: "console shellsession",
  typescript: "ts tsx mts cts",
  vbnet: "vb",
  x86asm: "asm nasm",
  xml: "html htm xhtml svg rss atom xsl xslt xsd plist tmpl",
  yaml: "yml",
};

let languages: ReadonlyMap<string, string> | undefined;

function listLanguages(): ReadonlyMap<string, string> {
  const files = readdirSync(path.dirname(require.resolve("highlight.js/lib/languages/c")));
  const names = files.flatMap((file) => /^([\w-]+)\.js$/.exec(file)?.[1] ?? []);
  const byName = new Map(names.map((name) => [name, name]));
  for (const [language, others] of Object.entries(OTHER_NAMES)) {
    for (const other of others.split(" ")) byName.set(other, language);
  }
  return byName;
}

/** The language that a name or file extension stands for, if it can be highlighted. */
export function findLanguage(name: string): string | undefined {
  languages ??= listLanguages();
  return languages.get(name.toLowerCase());
}

export type Highlighter = (code: string) => string;

/** Each language has its own instance, so that embedded languages do not depend on which others were loaded. */
export function loadHighlighter(language: string): Highlighter {
  const core: HLJSApi = require("highlight.js/lib/core");
  const highlighter = core.newInstance();
  highlighter.registerLanguage(language, require(`highlight.js/lib/languages/${language}`));
  return (code) => highlighter.highlight(code, { language }).value;
}
