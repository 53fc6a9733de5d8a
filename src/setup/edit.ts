import { Document, isMap, isNode, isScalar, isSeq, type Pair, visit } from "yaml";
import type { Json } from "../base/json.ts";
import { getPairKey, parseYaml, type SetupValues } from "./parse.ts";
import { changePerlSetting } from "./perl/edit.ts";
import { isPerlSetup } from "./perl/parse.ts";

/** Keeps each value on one line, so that an entry can be cut out and a comment can follow it. */
function print(document: Document): string {
  visit(document, {
    Scalar(_, node) {
      if (String(node.value).includes("\n")) node.type = "QUOTE_DOUBLE";
    },
  });
  return document.toString({
    lineWidth: 0,
    singleQuote: true,
    doubleQuotedAsJSON: true,
    indentSeq: false,
    flowCollectionPadding: false,
  });
}

/** `key: value`, with flags as ikiwiki writes them. */
export function formatSetting(key: string, value: Json): string {
  return print(new Document({ [key]: typeof value === "boolean" ? Number(value) : value })).trimEnd();
}

/** Rewrites one entry. The items that stay in a list keep their comments. */
function rewriteEntry(entry: string, key: string, value: Json): string {
  const document = parseYaml(entry);
  const list = document.get(key, true);
  if (!isSeq(list) || !Array.isArray(value) || list.items.length === 0 || value.length === 0)
    return formatSetting(key, value);
  const { items } = list;
  list.items = value.map(
    (item) => items.find((old) => isScalar(old) && old.value === item) ?? document.createNode(item),
  );
  return print(document).trimEnd();
}

function findSpan(text: string, { key, value }: Pair): [start: number, end: number] {
  const start = isNode(key) ? (key.range?.[0] ?? 0) : 0;
  const end = isNode(value) ? (value.range?.[1] ?? start) : start;
  return [start, start + text.slice(start, end).trimEnd().length];
}

/** A new entry goes below the commented-out example of it, if there is one. */
function addEntry(text: string, key: string, entry: string): string {
  const lines = text.replace(/\n(\.\.\.\s*)?$/, "").split("\n");
  let at = lines.findIndex((line) => line.startsWith(`#${key}:`)) + 1 || lines.length;
  while (/^#(-| {2})/.test(lines[at] ?? "")) at++;
  return `${lines.toSpliced(at, 0, entry).join("\n").trimStart()}\n`;
}

function changeSetting(text: string, key: string, value: Json | undefined): string {
  const document = parseYaml(text);
  const { contents } = document;
  if (isMap(contents) && (contents.flow || !/(^|\n)$/.test(text.slice(0, contents.range[0])))) {
    // Only plain lines can be changed in place, so JSON or an indented file is first laid out as those.
    contents.flow = false;
    return changeSetting(contents.items.length > 0 ? print(document) : "", key, value);
  }
  const pair = isMap(contents) ? contents.items.findLast((item) => getPairKey(item) === key) : undefined;
  if (!pair) return value === undefined ? text : addEntry(text, key, formatSetting(key, value));

  const [start, end] = findSpan(text, pair);
  const [before, after] = [text.slice(0, start), text.slice(end)];
  // An earlier entry of the same key would come into force, so that goes too.
  if (value === undefined) return changeSetting(before + after.replace(/^ *\n?/, ""), key, undefined);
  const entry = rewriteEntry(text.slice(start, end), key, value);
  const comment = /^ *#.*/.exec(after)?.[0] ?? "";
  return before + entry.replace(/$/m, () => comment) + after.slice(comment.length);
}

/** Sets keys in a setup file's text, or removes those given as `undefined`. Every other line stays as it is. */
export function editSetup(text: string, changes: SetupValues): string {
  const change = isPerlSetup(text) ? changePerlSetting : changeSetting;
  return Object.entries(changes).reduce((edited, [key, value]) => change(edited, key, value), text);
}

/** Turns the entries of these keys into comments. */
export function commentOut(text: string, keys: readonly string[]): string {
  const { contents } = parseYaml(text);
  if (!isMap(contents)) return text;
  if (contents.flow) return editSetup(text, Object.fromEntries(keys.map((key) => [key, undefined])));
  return contents.items
    .filter((pair) => keys.includes(getPairKey(pair)))
    .map((pair) => findSpan(text, pair))
    .reduceRight(
      (edited, [start, end]) =>
        edited.slice(0, start) + edited.slice(start, end).replace(/^/gm, "#") + edited.slice(end),
      text,
    );
}
