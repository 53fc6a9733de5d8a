// Offers blocks and directives after a `/`, and a directive's parameters inside it.
import { type Completion, type CompletionSource, snippetCompletion } from "@codemirror/autocomplete";
import type { EditorState } from "@codemirror/state";
import { siteOptions } from "./site.ts";
import { CODE, findNode, measureLineMarks } from "./syntax.ts";
import type { Tools } from "./toolbar.ts";

/** The labels of the tools in the menu. */
const BLOCKS = {
  heading: "Heading",
  subheading: "Subheading",
  bullets: "List",
  numbers: "Numbered list",
  checklist: "Checklist",
  table: "Table",
  attach: "Picture or file",
  wikilink: "Link to a page",
  link: "Link to a web address",
  quote: "Quotation",
  callout: "Note",
  codeblock: "Code",
  formula: "Formula",
  rule: "Dividing line",
};

/** What a directive usually needs. Tab moves from one `#{field}` to the next. */
const TEMPLATES: Readonly<Record<string, string>> = {
  calendar: 'pages="#{*}"',
  color: 'foreground=#{red} text="#{}"',
  if: 'test="#{}" then="#{}"',
  img: '#{} alt="#{}"',
  inline: 'pages="#{blog/*}" limit=#{10}',
  map: 'pages="#{*}"',
  meta: 'title="#{}"',
  more: 'text="#{}"',
  pagecount: 'pages="#{*}"',
  pagestats: 'pages="#{tags/*}"',
  poll: '0 "#{}" 0 "#{}"',
  progress: "percent=#{50}",
  table: "file=#{}",
  template: "id=#{}",
  toc: "levels=#{2}",
  toggle: 'id=#{} text="#{}"',
  toggleable: 'id=#{} text="#{}"',
};

function listBlocks(state: EditorState, tools: Tools): Completion[] {
  const section = { name: state.phrase("Blocks"), rank: 0 };
  return Object.entries(BLOCKS)
    .filter(([name]) => name in tools)
    .map(([name, label], index) => ({
      label: state.phrase(label),
      section,
      boost: -index,
      apply(view, _, from, to) {
        view.dispatch({ changes: { from: from - 1, to } });
        tools[name]?.(view);
      },
    }));
}

function listDirectives(state: EditorState): Completion[] {
  const section = { name: state.phrase("Directives"), rank: 1 };
  return Object.entries(state.facet(siteOptions).directives).map(([name, params]) => {
    const template = `[[!${name} ${TEMPLATES[name] ?? "#{}"}]]#{}`;
    const option = snippetCompletion(template, { label: name, detail: params.join(", "), section });
    const insert = option.apply;
    // The slash is replaced too.
    return {
      ...option,
      apply: (view, _, from, to) => typeof insert === "function" && insert(view, option, from - 1, to),
    };
  });
}

/** The menu opens only at the start of a line's text, since a slash elsewhere is usually just a slash. */
export const createSlashMenu =
  (tools: Tools): CompletionSource =>
  ({ state, pos }) => {
    const line = state.doc.lineAt(pos);
    const slash = line.from + measureLineMarks(line.text);
    if (!/^\/\p{L}*$/u.test(state.sliceDoc(slash, pos)) || findNode(state, pos, CODE)) return null;
    const options = [...listBlocks(state, tools), ...listDirectives(state)];
    return { from: slash + 1, options, validFor: /^\p{L}*$/u };
  };

export const completeParameter: CompletionSource = ({ state, pos, explicit }) => {
  const before = state.sliceDoc(state.doc.lineAt(pos).from, pos);
  const [, name = "", typed = ""] =
    /\[\[!([\w-]+)(?:[^"\]]|"[^"]*")*?\s(\w*)$/.exec(before.slice(-1000)) ?? [];
  const params = state.facet(siteOptions).directives[name];
  if (!Array.isArray(params) || (!explicit && !typed && !before.endsWith(" "))) return null;
  const options = params.map((label) => snippetCompletion(`${label}="#{}"#{}`, { label }));
  return { from: pos - typed.length, options, validFor: /^\w*$/ };
};
