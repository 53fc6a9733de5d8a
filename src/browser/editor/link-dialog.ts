import type { EditorView } from "@codemirror/view";
import { createElement } from "../support/element.ts";
import { trimSelection } from "./commands.ts";
import { fetchPageNames } from "./completion.ts";
import type { EditForm } from "./form.ts";
import { siteOptions } from "./site.ts";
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

/** Asks where a link leads, and puts it in place of the selection. Either kind of link takes a web address. */
export function askForLink(view: EditorView, form: EditForm, kind: "page" | "web"): boolean {
  const { state } = view;
  const range = trimSelection(state);
  const isPage = kind === "page";
  const target = createElement("input", {
    required: true,
    autocomplete: "off",
    inputMode: isPage ? "text" : "url",
  });
  const text = createElement("input", { value: state.sliceDoc(range.from, range.to).replace(/\s+/g, " ") });
  const dialog = createElement("dialog", { className: "editor-dialog" });
  dialog.ariaLabel = state.phrase(isPage ? "Link to a page" : "Link to a web address");
  const cancel = createElement("button", {
    type: "button",
    className: "button quiet",
    textContent: state.phrase("Cancel"),
  });
  const buttons = createElement("div", { className: "buttons" });
  buttons.append(
    createElement("button", { className: "button primary", textContent: state.phrase("Add link") }),
    cancel,
  );
  const targetField = createField("link-target", state.phrase(isPage ? "Page" : "Web address"), target);
  if (isPage) {
    const hint = state.phrase("Choose a page, or type the name of a new one.");
    targetField.append(
      suggestPages(form, target),
      createElement("p", { className: "hint", textContent: hint }),
    );
    target.value = text.value;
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
    const address = isPage || /^([a-z][\w+-]*:(?!\d)|[/#.])/i.test(typed) ? typed : `https://${typed}`;
    const insert =
      form.isMarkdown && (!isPage || WEB_ADDRESS.test(address))
        ? printWebLink(label, address)
        : printWikiLink(label, address, state.facet(siteOptions).isTargetFirst);
    // An upload may have changed the text meanwhile.
    const { from, to } = trimSelection(view.state);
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
