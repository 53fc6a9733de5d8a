// Styles the visible lines, and hides Markdown's marks except at the cursor.
import { syntaxTree } from "@codemirror/language";
import type { EditorState, Range } from "@codemirror/state";
import { Decoration, type DecorationSet, type WidgetType } from "@codemirror/view";
import type { SyntaxNode } from "@lezer/common";
import { listMarks, readSpan, type TextRange } from "../spans.ts";
import type { MissingLinks } from "./missing-links.ts";
import { CheckboxWidget, LabelWidget, RenderedWidget } from "./widgets.ts";

const CALLOUT = /^(> ?)\[!(\w+)\][+-]? ?/;
const PICTURE_LINK = /^!|\.(png|jpe?g|gif|svg|webp|avif)\]\]$/i;
const BULLETS = ["•", "◦", "▪"];

function countLists(node: SyntaxNode | null): number {
  return node ? countLists(node.parent) + (node.name.endsWith("List") ? 1 : 0) : 0;
}

class Decorator {
  readonly ranges: Range<Decoration>[] = [];
  /** The number of the next item in each numbered list, by where the list starts. */
  readonly #numbers = new Map<number, number>();

  constructor(
    private readonly state: EditorState,
    private readonly visible: TextRange,
    private readonly missingLinks: MissingLinks,
  ) {}

  /** Returns whether the node's children are to be decorated too. */
  decorate(node: SyntaxNode): boolean {
    const level = /Heading(\d)$/.exec(node.name)?.[1];
    if (level) this.#styleLines(node, `cm-heading cm-h${level}`);
    switch (node.name) {
      case "HeaderMark":
      case "QuoteMark":
        this.#hideLineMark({ from: node.from, to: this.#skipSpaces(node.to) });
        break;
      case "Blockquote":
        this.#decorateQuote(node);
        break;
      case "ListItem":
        this.#decorateItem(node);
        break;
      case "InlineCode":
        this.#mark(node, "cm-code");
        this.#decorateSpan(node);
        break;
      case "Emphasis":
      case "StrongEmphasis":
      case "Strikethrough":
        this.#decorateSpan(node);
        break;
      case "Escape":
        this.#hideMarks(node, [{ from: node.from, to: node.from + 1 }]);
        break;
      case "Autolink":
        this.#hideMarks(node, node.getChildren("LinkMark"));
        break;
      case "Link":
        this.#decorateSpan(node, "cm-link");
        break;
      case "WikiLink":
        this.#decorateWikiLink(node);
        break;
      case "Image":
        if (node.getChild("URL")) this.#render(node);
        return false;
      case "Directive":
      case "Math":
      case "Entity":
        this.#render(node);
        break;
      case "HorizontalRule":
        if (!this.#touches(node)) this.#replace(node, new LabelWidget("", "cm-rule"));
        break;
      case "FencedCode":
        this.#decorateFence(node);
        break;
      case "CodeBlock":
      case "HTMLBlock":
      case "CommentBlock":
      case "FrontMatter":
      case "DirectiveBlock":
      case "MathBlock":
      case "Table":
        this.#styleLines(node, "cm-source");
        return false;
    }
    return true;
  }

  #read({ from, to }: TextRange): string {
    return this.state.sliceDoc(from, to);
  }

  #skipSpaces(from: number): number {
    return from + this.state.sliceDoc(from, from + 8).search(/[^ \t]|$/);
  }

  /** Whether an end of the selection is within the span, or at an edge. */
  #touches({ from, to }: TextRange): boolean {
    const { anchor, head } = this.state.selection.main;
    return (from <= anchor && anchor <= to) || (from <= head && head <= to);
  }

  #isOpen({ from, to }: TextRange): boolean {
    return this.#touches({ from: from + 1, to: to - 1 });
  }

  #mark({ from, to }: TextRange, className: string): void {
    if (from < to) this.ranges.push(Decoration.mark({ class: className }).range(from, to));
  }

  #replace({ from, to }: TextRange, widget?: WidgetType): void {
    // A view plugin may not replace a line break.
    if (from < to && to <= this.state.doc.lineAt(from).to)
      this.ranges.push(Decoration.replace({ widget }).range(from, to));
  }

  #hideMarks(node: TextRange, marks: readonly TextRange[]): void {
    if (!this.#isOpen(node)) for (const mark of marks) this.#replace(mark);
  }

  /** The mark stays hidden while the cursor is after it, which is where the line's text is typed. */
  #hideLineMark(mark: TextRange, widget?: WidgetType): void {
    const { head, empty } = this.state.selection.main;
    if (!this.#isOpen(mark) && !(empty && head === mark.from)) this.#replace(mark, widget);
  }

  #styleLines({ from, to }: TextRange, className: string, style?: string): void {
    const { doc } = this.state;
    const decoration = Decoration.line({ class: className, attributes: style ? { style } : undefined });
    const last = doc.lineAt(Math.min(to, this.visible.to)).number;
    for (let number = doc.lineAt(Math.max(from, this.visible.from)).number; number <= last; number++)
      this.ranges.push(decoration.range(doc.line(number).from));
  }

  #render(node: TextRange): void {
    const source = this.#read(node);
    if (this.#isOpen(node) || source.includes("\n")) {
      this.#mark(node, "cm-code");
      return;
    }
    const headings = /^\[\[!toc\b/.test(source) ? this.state.doc.toString().match(/^#{1,6} .*/gm) : [];
    this.#replace(node, new RenderedWidget(source, headings?.join("\n")));
  }

  #decorateQuote(node: SyntaxNode): void {
    const line = this.state.doc.lineAt(node.from);
    const [opening = "", mark = "", kind = ""] =
      CALLOUT.exec(this.#read({ from: node.from, to: line.to })) ?? [];
    this.#styleLines(node, kind ? `cm-quote cm-callout cm-callout-${kind.toLowerCase()}` : "cm-quote");
    if (!kind) return;
    const label = { from: node.from + mark.length, to: node.from + opening.length };
    const name = this.state.phrase(kind.charAt(0).toUpperCase() + kind.slice(1).toLowerCase());
    this.#styleLines(line, "cm-callout-title");
    if (!this.#isOpen(label)) this.#replace(label, new LabelWidget(label.to < line.to ? "" : name, ""));
  }

  /** Markdown numbers a list from its first item's number, and ignores the numbers of the later items. */
  #countItem(item: SyntaxNode, list: SyntaxNode): number {
    const countFromStart = () =>
      Number.parseInt(this.state.sliceDoc(list.from, list.from + 12), 10) +
      list.getChildren("ListItem").findIndex(({ from }) => from === item.from);
    const number = this.#numbers.get(list.from) ?? countFromStart();
    this.#numbers.set(list.from, number + 1);
    return number;
  }

  #decorateItem(item: SyntaxNode): void {
    const [mark, list] = [item.getChild("ListMark"), item.parent];
    if (!mark || !list) return;
    const { doc } = this.state;
    const line = doc.lineAt(mark.from);
    const depth = countLists(item);
    const label = list.name === "OrderedList" ? `${this.#countItem(item, list)}.` : BULLETS[(depth - 1) % 3];
    const indent = /^[ \t]+$|(?<=> )[ \t]+$/.exec(this.#read({ from: line.from, to: mark.from }))?.[0] ?? "";
    const text = this.#skipSpaces(mark.to);
    const box = /^\[[ xX]\] /.exec(this.#read({ from: text, to: line.to }))?.[0] ?? "";
    const marks = { from: mark.from - indent.length, to: text + box.length };
    const isChecked = /x/i.test(box);
    this.#styleLines(line, "cm-item", `--depth: ${depth}`);
    if (isChecked) this.#mark({ from: marks.to, to: line.to }, "cm-done");
    // With no space after it yet, the mark may be the start of `**bold**` or of a number.
    if (text > mark.to || !this.#touches(mark))
      this.#hideLineMark(
        marks,
        box
          ? new CheckboxWidget(isChecked, this.#read({ from: marks.to, to: line.to }).trim())
          : new LabelWidget(label ?? "", "cm-marker"),
      );
    for (const paragraph of [...item.getChildren("Paragraph"), ...item.getChildren("Task")]) {
      const last = doc.lineAt(Math.min(paragraph.to, this.visible.to)).number;
      for (
        let number = Math.max(line.number + 1, doc.lineAt(paragraph.from).number);
        number <= last;
        number++
      ) {
        const later = doc.line(number);
        this.#styleLines(later, "", `--depth: ${depth}`);
        this.#hideLineMark({ from: later.from, to: later.from + later.text.search(/\S|$/) });
      }
    }
  }

  #decorateSpan(node: SyntaxNode, className?: string): void {
    const span = readSpan(this.state, node);
    if (!span) return;
    if (className) this.#mark(span.text, className);
    this.#hideMarks(span, listMarks(span));
  }

  #decorateWikiLink(node: SyntaxNode): void {
    const source = this.#read(node);
    if (PICTURE_LINK.test(source)) {
      this.#render(node);
      return;
    }
    // Checking a link that is being typed would send a request for each key press.
    if (!this.#isOpen(node)) void this.missingLinks.check(source);
    this.#decorateSpan(node, this.missingLinks.has(source) ? "cm-link cm-missing" : "cm-link");
  }

  #decorateFence(node: SyntaxNode): void {
    this.#styleLines(node, "cm-source");
    if (this.#touches(node)) return;
    for (const mark of node.getChildren("CodeMark")) {
      this.#styleLines(mark, "cm-fence");
      this.#replace(mark);
    }
  }
}

export function decorateRanges(
  state: EditorState,
  spans: readonly TextRange[],
  missingLinks: MissingLinks,
): DecorationSet {
  const ranges = spans.flatMap((span) => {
    const decorator = new Decorator(state, span, missingLinks);
    syntaxTree(state).iterate({ ...span, enter: ({ node }) => decorator.decorate(node) });
    return decorator.ranges;
  });
  return Decoration.set(ranges, true);
}
