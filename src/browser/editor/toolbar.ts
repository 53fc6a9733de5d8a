import { redo, undo } from "@codemirror/commands";
import { openSearchPanel } from "@codemirror/search";
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { Attachments } from "./attachments.ts";
import { COMMANDS } from "./commands.ts";
import type { EditForm } from "./form.ts";
import { askForLink } from "./link-dialog.ts";
import { hasStyle, STYLES } from "./styles.ts";
import { focusSelection } from "./table/editing.ts";

export type Tools = Readonly<Record<string, (view: EditorView) => unknown>>;

const FOR_ANY_FORMAT = ["undo", "redo", "wikilink", "attach", "find"];

/** Returns what the toolbar and the `/` menu can do, by name. */
export function listTools(form: EditForm, attachments: Attachments): Tools {
  return {
    ...COMMANDS,
    undo,
    redo,
    wikilink: (view) => askForLink(view, form, "page"),
    link: (view) => askForLink(view, form, "web"),
    find: openSearchPanel,
    ...(form.field("attachment") && { attach: (view) => attachments.choose(view) }),
  };
}

/** Shows Bold, Italic and Code as pressed while the text at the cursor has that style. */
export function showStyles(form: EditForm): Extension {
  return EditorView.updateListener.of(({ state }) => {
    for (const [name, style] of Object.entries(STYLES))
      form.element
        .querySelector(`[data-command=${name}]`)
        ?.setAttribute("aria-pressed", String(hasStyle(state, style)));
  });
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
