import { renderMarkdown } from "../../src/markup/markdown/render.ts";
import { sanitizeSync } from "../../src/markup/sanitize/scrub.ts";
import { parseTemplate } from "../../src/markup/template/index.ts";
import { parseWikiText } from "../../src/markup/wikitext/index.ts";
import { findPathError, foldName, nameToTitle } from "../../src/names/index.ts";
import { matchesGlob, parsePageSpec } from "../../src/pagespec/index.ts";
import { WikiError } from "../../src/plugin/index.ts";
import { duration, print, ratio, repeat, timed } from "../support/figures.ts";

const repeated = (piece) => (size) => piece.repeat(size / piece.length);
const numbered = (piece) => (size) => Array.from({ length: size / 16 }, (_, n) => piece(n)).join("");

/** Each parser with the largest input that it takes, and the inputs that could make it go back over its text. */
const PARSERS = {
  "wiki text": {
    size: 2 ** 21,
    parse: (text) => parseWikiText(text, { markdown: true }),
    inputs: [
      ...[
        "[[",
        "[[a",
        "[[!a ",
        '[[!a "',
        '[[!a """',
        "[[!a '''",
        "\\[[!a ",
        "`",
        "` ``",
        "```x\n",
        "> > [[a|",
      ].map(repeated),
      numbered((n) => `[[!a <<E${n}\n`),
    ],
  },
  Markdown: {
    size: 2 ** 19,
    parse: renderMarkdown,
    inputs: ["[", "[a](", "*a _", "<a ", "`a``", "$a ", "[^a]", "|a\n|-\n", "a\n: b\n", "http://a.b/("].map(
      repeated,
    ),
  },
  "ikiwiki's Markdown": {
    size: 2 ** 19,
    parse: (text) => renderMarkdown(text, { classic: true, fromIkiwiki: true, multimarkdown: true }),
    inputs: ["<a href=", '<a href="b', "[<a href= ", "<div>\n\n", "<a>\n<pre>\n\n", "[a] ", "[a]["].map(
      repeated,
    ),
  },
  sanitiser: {
    size: 2 ** 20,
    parse: sanitizeSync,
    inputs: ["<", "<a ", '<a b="', "</p>", "<b>x</i>", "&amp", "<!--"].map(repeated),
  },
  "HTML::Template": {
    size: 2 ** 21,
    parse: parseTemplate,
    inputs: ["<TMPL_", "<TMPL_VAR ", '<TMPL_VAR "', "<!-- TMPL_VAR a ", "<TMPL_IF a></TMPL_IF>"].map(
      repeated,
    ),
  },
  PageSpec: {
    size: 2 ** 14,
    parse: parsePageSpec,
    inputs: ["a or ", "f(", "(a)or", "!", "a("].map(repeated),
  },
  glob: {
    size: 2 ** 14,
    parse: (glob) => matchesGlob(`${glob}b`, "a".repeat(1024)),
    inputs: ["*a", "*?", "a*a?"].map(repeated),
  },
  names: {
    size: 2 ** 21,
    parse: (name) => [findPathError(name), foldName(name), nameToTitle(name)],
    inputs: ["_", "__1", "a/", "é"].map(repeated),
  },
};

async function fastest(parse, text) {
  const attempt = async () => {
    try {
      await parse(text);
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
    }
  };
  return Math.min(...(await repeat(3, () => timed(attempt))));
}

/** In linear time, four times the text takes four times as long; in quadratic time, sixteen. */
export async function parsers() {
  for (const [name, { size, parse, inputs }] of Object.entries(PARSERS)) {
    let worst = { time: -1 };
    for (const input of inputs) {
      const [quarter, time] = [await fastest(parse, input(size / 4)), await fastest(parse, input(size))];
      if (time > worst.time) worst = { time, quarter, sample: JSON.stringify(input(64).slice(0, 12)) };
    }
    print(
      `${name}, ${size / 1024} KiB of ${worst.sample}`,
      duration(worst.time),
      `${ratio(worst.time, worst.quarter)} a quarter of it`,
    );
  }
}
