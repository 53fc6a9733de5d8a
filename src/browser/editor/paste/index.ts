// Converts pasted HTML and spreadsheet cells to Markdown. `Attachments` handles files, and CodeMirror plain text.
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { createElement } from "../../support/element.ts";
import type { Attachments } from "../attachments.ts";
import { padBlock } from "../commands.ts";
import type { EditForm } from "../form.ts";
import { printWebLink, WEB_ADDRESS } from "../link-dialog.ts";
import { trimSelection } from "../selection.ts";
import { CODE, findNode } from "../syntax.ts";
import { type Converted, convertCells, PICTURE_MARK } from "./text.ts";

declare global {
  interface Window {
    /** Set by the script `editor-paste`. Returns undefined if the HTML has no formatting to keep. */
    convertPastedHtml?: (html: string, rtf: string) => Converted | undefined;
  }
}

const STARTS_WITH_BLOCK = /^(#{1,6} |[-*+] |\d+\. |> |\||```)/;

async function convertHtml(form: EditForm, html: string, rtf: string): Promise<Converted | undefined> {
  if (!window.convertPastedHtml) {
    const src = `${form.endpoint}?do=script&name=editor-paste`;
    await new Promise((done) =>
      document.head.append(createElement("script", { src, onload: done, onerror: done })),
    );
  }
  return window.convertPastedHtml?.(html, rtf);
}

function insertText(view: EditorView, text: string): void {
  view.dispatch(view.state.replaceSelection(text), { scrollIntoView: true, userEvent: "input.paste" });
}

function insertMarkdown(view: EditorView, markdown: string): void {
  const { from, to } = view.state.selection.main;
  const isBlock = markdown.includes("\n\n") || STARTS_WITH_BLOCK.test(markdown);
  const [before, after] = isBlock ? padBlock(view.state, from, to) : ["", ""];
  // After a table the cursor needs a line of its own.
  const isTableAtLineEnd = markdown.endsWith("|") && !after && to < view.state.doc.length;
  insertText(view, before + markdown + after);
  if (isTableAtLineEnd) view.dispatch({ selection: { anchor: view.state.selection.main.head + 1 } });
}

/** Removes the picture marks between `start` and the cursor, and returns their positions. */
function takePictureMarks(view: EditorView, start: number): number[] {
  const pasted = view.state.sliceDoc(start, view.state.selection.main.head);
  const marks = [...pasted.matchAll(new RegExp(PICTURE_MARK, "g"))].map(({ index }) => start + index);
  const changes = view.state.changes(marks.map((from) => ({ from, to: from + 1 })));
  view.dispatch({ changes });
  return marks.map((position) => changes.mapPos(position));
}

function linkSelection(view: EditorView, address: string): boolean {
  const { from, to } = trimSelection(view.state);
  const selected = view.state.sliceDoc(from, to);
  const isLink = WEB_ADDRESS.test(selected) || findNode(view.state, from + 1, /^(Link|WikiLink|Image|URL)$/);
  if (!WEB_ADDRESS.test(address) || !selected || selected.includes("\n") || isLink) return false;
  view.dispatch({ selection: { anchor: from, head: to } });
  insertText(view, printWebLink(selected, address));
  return true;
}

export function pasteAsMarkdown(form: EditForm, attachments: Attachments): Extension {
  function insertConverted(view: EditorView, { markdown, pictures }: Converted): void {
    const start = view.state.doc.lineAt(view.state.selection.main.from).from;
    insertMarkdown(view, markdown);
    if (pictures.length === 0) return;
    const positions = takePictureMarks(view, start);
    if (form.field("attachment")) void attachments.upload(view, pictures, positions);
  }

  // A paste event does not say which keys are down.
  let isShiftDown = false;
  const noteShift = ({ shiftKey, key }: KeyboardEvent) => {
    // Shift+Insert is an ordinary paste.
    isShiftDown = shiftKey && key !== "Insert";
  };
  return [
    EditorView.domEventObservers({ keydown: noteShift, keyup: noteShift }),
    EditorView.domEventHandlers({
      paste({ clipboardData: data }, view) {
        const { from } = view.state.selection.main;
        const code = findNode(view.state, from, CODE);
        const isInCode = code && code.from < from && from < code.to;
        if (!data || isShiftDown || !form.isMarkdown || isInCode) return false;
        const [text, html] = [data.getData("text/plain"), data.getData("text/html")];
        if (linkSelection(view, text.trim())) return true;
        // A code editor's HTML only colours the text.
        if (data.types.includes("vscode-editor-data") || WEB_ADDRESS.test(text.trim())) return false;
        const table = html ? undefined : convertCells(text);
        if (table) insertMarkdown(view, table);
        else if (html)
          void convertHtml(form, html, data.getData("text/rtf")).then((converted) =>
            converted ? insertConverted(view, converted) : insertText(view, text),
          );
        return Boolean(table || html);
      },
    }),
  ];
}
