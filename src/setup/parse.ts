import { type Document, isMap, isScalar, LineCounter, type Pair, parseDocument, visit } from "yaml";
import { getErrorMessage } from "../base/errors.ts";
import type { Json } from "../base/json.ts";
import { type Message, message } from "../base/messages.ts";
import { SetupError } from "./errors.ts";
import { isPerlSetup, parsePerlSetup } from "./perl/parse.ts";

export type SetupValues = Record<string, Json | undefined>;

export interface ParsedSetup {
  readonly values: SetupValues;
  /** The line that each key's value is taken from. */
  readonly lines: ReadonlyMap<string, number>;
  /** The keys that are given more than once. As in ikiwiki, the last one counts. */
  readonly repeated: readonly string[];
}

/** Some of Perl's YAML writers mark a regexp so. */
const PERL_REGEXP = { tag: "tag:yaml.org,2002:perl/regexp", resolve: (text: string) => text };

export function parseYaml(text: string, lineCounter?: LineCounter): Document.Parsed {
  const document = parseDocument(text, {
    lineCounter,
    uniqueKeys: false,
    prettyErrors: false,
    customTags: [PERL_REGEXP],
  });
  // To ikiwiki every value is text, so a password of 007 or a name of 1.10 must keep its digits.
  visit(document, {
    Scalar(_, node) {
      if (node.value !== null && typeof node.value !== "string" && String(node.value) !== node.source) {
        node.value = node.source;
      }
    },
  });
  return document;
}

export function getPairKey({ key }: Pair): string {
  return String(isScalar(key) ? key.value : key);
}

function describeSyntaxError(line: string, reason: string): Message {
  const key = /^(\w+):\s+\S/.exec(line)?.[1];
  return key === undefined
    ? message("This is not valid YAML: {reason}.", { reason })
    : message("The value of {key} is not valid YAML; try putting it in single quotes.", { key });
}

function parseYamlSetup(text: string, file: string): ParsedSetup {
  const counter = new LineCounter();
  const document = parseYaml(text, counter);
  const createErrorAt = (offset: number, reason: string): SetupError => {
    const { line } = counter.linePos(offset);
    return new SetupError(file, line, describeSyntaxError(text.split("\n")[line - 1] ?? "", reason));
  };

  // To YAML a bare `!*/Discussion` is a tag and only earns a warning, which would unlock every page.
  const yamlError = document.errors[0] ?? document.warnings[0];
  if (yamlError) throw createErrorAt(yamlError.pos[0], yamlError.message);
  visit(document, {
    Node(_, node) {
      if (node.tag === "!")
        throw createErrorAt(node.range?.[0] ?? 0, "a value starts with an exclamation mark");
    },
    Alias(_, node) {
      if (!node.resolve(document))
        throw createErrorAt(node.range?.[0] ?? 0, "a value starts with an asterisk");
    },
  });

  const { contents } = document;
  const lines = new Map<string, number>();
  const repeated: string[] = [];
  if (contents === null || (isScalar(contents) && contents.value === null)) {
    return { values: {}, lines, repeated };
  }
  if (!isMap(contents)) {
    const { line } = counter.linePos(contents.range[0]);
    throw new SetupError(file, line, message("A setup file is made of lines such as “wikiname: My wiki”."));
  }
  for (const pair of contents.items) {
    if (lines.has(getPairKey(pair))) repeated.push(getPairKey(pair));
    lines.set(getPairKey(pair), counter.linePos(pair.key?.range[0] ?? 0).line);
  }
  try {
    return { values: JSON.parse(JSON.stringify(document.toJS())), lines, repeated };
  } catch (error) {
    throw new SetupError(file, 1, describeSyntaxError("", getErrorMessage(error)));
  }
}

/** Reads a setup file in either of ikiwiki's forms, YAML or Perl. `file` is only for messages. */
export function parseSetup(text: string, file: string): ParsedSetup {
  if (!isPerlSetup(text)) return parseYamlSetup(text, file);
  const { entries } = parsePerlSetup(text, file);
  const lastEntries = new Map(entries.map((entry) => [entry.key, entry]));
  return {
    values: Object.fromEntries(entries.map(({ key, value }) => [key, value])),
    lines: new Map(entries.map(({ key, line }) => [key, line])),
    repeated: entries.filter((entry) => lastEntries.get(entry.key) !== entry).map(({ key }) => key),
  };
}
