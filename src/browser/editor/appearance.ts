import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { Decoration, EditorView, MatchDecorator, ViewPlugin } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { wikiMarkdown } from "./syntax.ts";

// The theme is set here, because CodeMirror's styles are in no CSS layer and so override the wiki's stylesheets.
export const theme = EditorView.theme({
  "&": { height: "var(--editor-height)", color: "var(--text)" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { font: "var(--editor-font, 0.9375rem / 1.6 var(--font-mono))" },
  ".cm-content": {
    minWidth: "0",
    padding: "0.75rem var(--editor-gutter, 1rem)",
    caretColor: "var(--text) !important",
  },
  ".cm-line": { padding: "0", paddingBlock: "var(--line-space, 0)", paddingInline: "var(--line-indent, 0)" },
  ".cm-placeholder": { color: "var(--muted)" },
  ".cm-wikilink, .cm-wikilink *": { color: "var(--accent)" },
  ".cm-conflict, .cm-conflict *": {
    background: "var(--warning-soft)",
    color: "var(--warning)",
    fontWeight: "600",
  },
  ".cm-tooltip.cm-tooltip-autocomplete": {
    padding: "0.25rem",
    border: "1px solid var(--border)",
    borderRadius: "var(--radius)",
    background: "var(--background)",
    boxShadow: "var(--shadow)",
    "& > ul": { maxWidth: "min(32rem, 80vw)", maxHeight: "18rem", font: "0.9375rem / 1.4 var(--font)" },
    "& > ul > li": { padding: "0.3rem 0.6rem", borderRadius: "0.3rem" },
    "& > ul > li[aria-selected]": { background: "var(--accent-soft)", color: "var(--text)" },
  },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > completion-section": {
    padding: "0.4rem 0.6rem 0.15rem",
    border: "0",
    color: "var(--muted)",
    fontSize: "0.75rem",
    fontWeight: "600",
    opacity: "1",
  },
  ".cm-panels": { zIndex: "1", borderColor: "var(--border)", background: "var(--surface)", color: "inherit" },
  ".cm-panel.cm-search": {
    padding: "0.4rem 2rem 0.4rem 1rem",
    "& label": { display: "inline-block", fontSize: "0.8125rem" },
    "& [name=close]": { top: "0.3rem", right: "0.3rem", width: "1.75rem", color: "inherit" },
  },
  ".cm-textfield, .cm-button": {
    padding: "0.2rem 0.6rem",
    border: "1px solid var(--border-button)",
    borderRadius: "0.35rem",
    background: "var(--background)",
    color: "inherit",
    fontSize: "0.875rem",
  },
  ".cm-textfield": { width: "12rem" },
  ".cm-searchMatch": { background: "var(--mark)" },
  ".cm-searchMatch-selected": { outline: "2px solid var(--warning)" },
  ".cm-completionDetail": { color: "var(--muted)", fontStyle: "normal" },
});

function highlightMatches(regexp: RegExp, className: string): Extension {
  const decorator = new MatchDecorator({ regexp, decoration: Decoration.mark({ class: className }) });
  return ViewPlugin.define(
    (view) => ({
      marks: decorator.createDeco(view),
      update(update) {
        this.marks = decorator.updateDeco(update, this.marks);
      },
    }),
    { decorations: ({ marks }) => marks },
  );
}

export const sourceHighlights: Extension = [
  highlightMatches(/\[\[[^[\]]+\]\]/g, "cm-wikilink"),
  highlightMatches(/^(<{7} .*|={7}|>{7} .*)$/g, "cm-conflict"),
];

export const markdownSupport: Extension = [
  wikiMarkdown,
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: [tags.heading, tags.strong], fontWeight: "700" },
      { tag: tags.emphasis, fontStyle: "italic" },
      { tag: tags.strikethrough, textDecoration: "line-through" },
      { tag: tags.url, color: "var(--accent)" },
      { tag: tags.monospace, color: "var(--editor-code, var(--code-string))" },
      { tag: [tags.processingInstruction, tags.comment], color: "var(--muted)" },
    ]),
  ),
];
