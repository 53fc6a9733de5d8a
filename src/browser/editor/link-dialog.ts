import type { EditorState } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import { createElement } from "../support/element.ts";
import { fetchPageNames } from "./completion.ts";
import type { EditForm } from "./form.ts";
import { trimSelection } from "./selection.ts";
import { siteOptions } from "./site.ts";
import { contains, listMarks, listSpans, type TextRange } from "./spans.ts";
import { focusSelection } from "./table/editing.ts";

export const WEB_ADDRESS = /^(https?:\/\/|mailto:)\S+$/i;

export function printWebLink(text: string, address: string): string {
  const safe = address.replace(/[ ()<>|]/g, (found) => `%${found.charCodeAt(0).toString(16).toUpperCase()}`);
  return text ? `[${text.replace(/(?<!\\)[[\]]/g, "\\$&")}](${safe})` : `<${safe}>`;
}

function printWikiLink(text: string, page: string, isTargetFirst: boolean): string {
  const parts = text && text !== page ? [text, page] : [page];
  const safe = parts.map((part) => part.replace(/[[\]|]|^!/g, ""));
  return `[[${(isTargetFirst ? safe.reverse() : safe).join("|")}]]`;
}

function createField(id: string, label: string, input: HTMLInputElement): HTMLElement {
  const field = createElement("div", { className: "field" });
  field.append(createElement("label", { htmlFor: id, textContent: label }), Object.assign(input, { id }));
  return field;
}

function suggestPages(form: EditForm, input: HTMLInputElement): HTMLElement {
  const list = createElement("datalist", { id: "link-pages" });
  input.setAttribute("list", list.id);
  input.oninput = async () => {
    const typed = input.value;
    const pages = await fetchPageNames(form, typed);
    if (input.value === typed) list.replaceChildren(...pages.map(({ link, name }) => new Option(name, link)));
  };
  return list;
}

interface Link extends TextRange {
  readonly text: string;
  /** Undefined for text that is not a link yet. */
  readonly target?: string;
  readonly isPage?: boolean;
}

/** Returns the link that the selection is in, or else the selected text. */
function readLink(state: EditorState): Link {
  const range = trimSelection(state);
  const span = listSpans(state, range.from, range.to).find(
    (found) =>
      found.name.endsWith("Link") && found.from < range.to && range.from < found.to && contains(found, range),
  );
  if (!span) return { ...range, text: state.sliceDoc(range.from, range.to).replace(/\s+/g, " ") };
  const { from, to, name } = span;
  const text = state.sliceDoc(span.text.from, span.text.to);
  const marks = listMarks(span)
    .map((mark) => state.sliceDoc(mark.from, mark.to))
    .join("");
  if (name === "Link")
    return { from, to, text, target: /\(<?([^\s>]*)>?(?:\s.*)?\)$/.exec(marks)?.[1], isPage: false };
  const target = marks.replace(/[[\]|]/g, "");
  return { from, to, text: target && text, target: target || text, isPage: true };
}

/** Opens the dialog that adds a link, or edits the link at the cursor. Both kinds of dialog accept a web address. */
export function askForLink(view: EditorView, form: EditForm, kind: "page" | "web"): boolean {
  const { state } = view;
  const link = readLink(state);
  const isPage = link.isPage ?? kind === "page";
  const target = createElement("input", {
    value: link.target ?? (isPage ? link.text : ""),
    required: true,
    autocomplete: "off",
    inputMode: isPage ? "text" : "url",
  });
  const text = createElement("input", { value: link.text });
  const dialog = createElement("dialog", { className: "editor-dialog" });
  dialog.ariaLabel = state.phrase(isPage ? "Link to a page" : "Link to a web address");
  const cancel = createElement("button", {
    type: "button",
    className: "button quiet",
    textContent: state.phrase("Cancel"),
  });
  const buttons = createElement("div", { className: "buttons" });
  buttons.append(
    createElement("button", {
      className: "button primary",
      textContent: state.phrase(link.target ? "Change link" : "Add link"),
    }),
    cancel,
  );
  const targetField = createField("link-target", state.phrase(isPage ? "Page" : "Web address"), target);
  if (isPage) {
    const hint = state.phrase("Choose a page, or type the name of a new one.");
    targetField.append(
      suggestPages(form, target),
      createElement("p", { className: "hint", textContent: hint }),
    );
  }
  const fields = createElement("form");
  fields.append(
    targetField,
    createField("link-text", state.phrase("Text to show (optional)"), text),
    buttons,
  );
  dialog.append(fields);

  const close = () => {
    dialog.close();
    dialog.remove();
    focusSelection(view);
  };
  cancel.onclick = close;
  dialog.oncancel = close;
  fields.onsubmit = (event) => {
    event.preventDefault();
    const [label, typed] = [text.value.trim(), target.value.trim()];
    const address =
      isPage || typed === link.target || /^([a-z][\w+-]*:(?!\d)|[/#.])/i.test(typed)
        ? typed
        : `https://${typed}`;
    const insert =
      form.isMarkdown && (!isPage || WEB_ADDRESS.test(address))
        ? printWebLink(label, address)
        : printWikiLink(label, address, state.facet(siteOptions).isTargetFirst);
    // An upload may have changed the text meanwhile.
    const { from, to } = readLink(view.state);
    view.dispatch({
      changes: { from, to, insert },
      selection: { anchor: from + insert.length },
      userEvent: "input",
    });
    close();
  };
  document.body.append(dialog);
  dialog.showModal();
  target.select();
  return true;
}
