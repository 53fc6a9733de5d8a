// Markdown as the wiki reads it: GitHub's, with wiki links, directives, maths and front matter.
import { commonmarkLanguage } from "@codemirror/lang-markdown";
import { Language, syntaxTree } from "@codemirror/language";
import type { EditorState } from "@codemirror/state";
import type { Input, SyntaxNode } from "@lezer/common";
import { type BlockParser, GFM, type InlineParser, type MarkdownParser } from "@lezer/markdown";
import { matchAt } from "../../markup/match.ts";
import { DirectiveReader } from "../../markup/wikitext/directives.ts";
import { INLINE_MATH, WIKI_LINK } from "./patterns.ts";
import { Table } from "./table/model.ts";

/** A text that is being parsed. Its directives share one reader, which keeps parsing linear when many are left open. */
interface Source {
  readonly text: string;
  directives?: DirectiveReader;
}

/** Returns where the construct that starts at a position ends, if there is one. */
type FindEnd = (source: Source, start: number) => number | undefined;

function findPatternEnd(pattern: RegExp): FindEnd {
  const sticky = new RegExp(pattern.source, "y");
  return ({ text }, start) => (matchAt(sticky, text, start) ? sticky.lastIndex : undefined);
}

const findDirectiveEnd: FindEnd = (source, start) => {
  source.directives ??= new DirectiveReader(source.text, true);
  return source.directives.read(start)?.end;
};

/** The whole text of each running parse. Lezer gives a block parser one line, but ours must look further ahead. */
const inputs = new WeakMap<object, Input>();
const sources = new WeakMap<object, Source>();

function getSource(context: object, readText: () => string): Source {
  const source = sources.get(context) ?? { text: readText() };
  sources.set(context, source);
  return source;
}

function defineInline(name: string, firstCharacters: string, findEnd: FindEnd): InlineParser {
  return {
    name,
    before: "Link",
    parse(context, next, from) {
      if (!firstCharacters.includes(String.fromCharCode(next))) return -1;
      const source = getSource(context, () => context.text);
      const end = findEnd(source, from - context.offset);
      return end ? context.addElement(context.elt(name, from, context.offset + end)) : -1;
    },
  };
}

const REST_OF_LINE = /[ \t]*(?=\n|$)/y;

/** Defines a top-level block of several whole lines, which may have blank lines in it. */
function defineBlock(name: string, opening: string, findEnd: FindEnd, onlyAtTop = false): BlockParser {
  return {
    name,
    before: "LinkReference",
    parse(context, line) {
      const [input, from] = [inputs.get(context), context.lineStart];
      if (!input || !line.text.startsWith(opening) || (onlyAtTop && from > 0)) return false;
      const source = getSource(context, () => input.read(0, input.length));
      const end = findEnd(source, from) ?? from;
      const rest = matchAt(REST_OF_LINE, source.text, end);
      if (end <= from + line.text.length || !rest) return false;
      while (context.lineStart < end && context.nextLine());
      context.addElement(context.elt(name, from, end + rest[0].length));
      return true;
    },
  };
}

const TABLE_RULE = /^(?=.*-)(?=.*\|)[-:| \t]+$/;
const TABLE_END = /^\s*$|^ {0,3}(#{1,6} |>|```|~~~|[-*+] |1[.)] )/;

/** Lezer's own parser misses a table that has spaces after its dashes, or a link with a bar in its header. */
const topLevelTable: BlockParser = {
  name: "TopLevelTable",
  parse(context, line) {
    const rule = context.depth === 1 && line.text.includes("|") ? context.peekLine() : "";
    if (!TABLE_RULE.test(rule)) return false;
    const { rows, width } = new Table(`${line.text}\n${rule}`);
    if (rows[0]?.cells.length !== width) return false;
    const from = context.lineStart;
    context.nextLine();
    let to = context.lineStart + line.text.length;
    while (context.nextLine() && !TABLE_END.test(line.text)) to = context.lineStart + line.text.length;
    context.addElement(context.elt("Table", from, to));
    return true;
  },
};

const parser = (commonmarkLanguage.parser as MarkdownParser).configure([
  GFM,
  {
    defineNodes: [
      "WikiLink",
      "Directive",
      "Math",
      { name: "DirectiveBlock", block: true },
      { name: "MathBlock", block: true },
      { name: "FrontMatter", block: true },
    ],
    parseInline: [
      defineInline("WikiLink", "[!", findPatternEnd(new RegExp(`${WIKI_LINK.source}(?!\\(\\S*[/.])`))),
      defineInline("Directive", "[", findDirectiveEnd),
      defineInline("Math", "$", findPatternEnd(INLINE_MATH)),
    ],
    parseBlock: [
      defineBlock("FrontMatter", "---", findPatternEnd(/---[ \t]*\n(?!\n)(?:.*\n)*?(?:---|\.\.\.)/), true),
      defineBlock("DirectiveBlock", "[[!", findDirectiveEnd),
      defineBlock("MathBlock", "$$", findPatternEnd(/\$\$[^$]+\$\$/)),
      topLevelTable,
    ],
    wrap(parse, input) {
      inputs.set(parse, input);
      return parse;
    },
  },
]);

// CodeMirror's Markdown commands recognise their language by its `data`.
export const wikiMarkdown = new Language(commonmarkLanguage.data, parser, [], "markdown");

/** Returns the innermost node at a position whose name matches. `only` limits the search to one side. */
export function findNode(
  state: EditorState,
  position: number,
  names: RegExp,
  only?: -1 | 1,
): SyntaxNode | undefined {
  for (const side of only ? [only] : ([-1, 1] as const)) {
    let node: SyntaxNode | null = syntaxTree(state).resolveInner(position, side);
    while (node && !names.test(node.name)) node = node.parent;
    if (node) return node;
  }
  return undefined;
}

export const CODE = /^(FencedCode|CodeBlock|InlineCode|FrontMatter|Math(Block)?|Directive(Block)?)$/;

/** The marks that make a line a quotation, list item or heading. Its groups are the quotation's marks and the indent. */
export const LINE_MARKS = /^((?: {0,3}> ?)*)([ \t]*)(?:(?:[-*+]|\d{1,9}[.)])[ \t]+(?:\[[ xX]\] )?|#{1,6} +)?/;

export const measureLineMarks = (text: string): number => LINE_MARKS.exec(text)?.[0].length ?? 0;
