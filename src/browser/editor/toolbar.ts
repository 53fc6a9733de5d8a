import { openSearchPanel } from "@codemirror/search";
import type { EditorView } from "@codemirror/view";
import type { Attachments } from "./attachments.ts";
import { COMMANDS } from "./commands.ts";
import type { EditForm } from "./form.ts";
import { askForLink } from "./link-dialog.ts";
import { focusSelection } from "./table/editing.ts";

export type Tools = Readonly<Record<string, (view: EditorView) => unknown>>;

const FOR_ANY_FORMAT = ["wikilink", "attach", "find"];

/** Returns what the toolbar and the `/` menu can do, by name. */
export function listTools(form: EditForm, attachments: Attachments): Tools {
  return {
    ...COMMANDS,
    wikilink: (view) => askForLink(view, form, "page"),
    link: (view) => askForLink(view, form, "web"),
    find: openSearchPanel,
    ...(form.field("attachment") && { attach: (view) => attachments.choose(view) }),
  };
}

export function showToolbar(form: EditForm, view: EditorView, tools: Tools): void {
  const toolbar = form.find("#editor-tools");
  toolbar.hidden = false;
  for (const button of toolbar.querySelectorAll<HTMLElement>("button[data-command]")) {
    const name = button.dataset.command ?? "";
    button.hidden = !form.isMarkdown && !FOR_ANY_FORMAT.includes(name);
    // The text keeps the focus, and so a phone keeps its keyboard open.
    button.onmousedown = (event) => event.preventDefault();
    button.onclick = () => {
      focusSelection(view);
      tools[name]?.(view);
    };
  }
}
