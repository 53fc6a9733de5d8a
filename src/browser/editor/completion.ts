import type { Completion, CompletionSource } from "@codemirror/autocomplete";
import type { EditForm } from "./form.ts";

/** Matches the target of an unclosed wiki link, after any `text|`. It does not match a directive. */
const OPEN_LINK = /\[\[(?!!)(?:[^[\]|]*\|)?([^[\]|#]*)$/;

interface Suggestion {
  readonly link: string;
  readonly name: string;
}

function createOption({ link, name }: Suggestion): Completion {
  const label = name.slice(name.lastIndexOf("/") + 1);
  return {
    label,
    detail: name.slice(0, Math.max(0, name.lastIndexOf("/"))),
    apply(view, _, from, to) {
      // If the link is already closed, the text up to its `]]` is replaced too.
      const rest = /^[^[\]\n]*\]\]/.exec(view.state.sliceDoc(to, view.state.doc.lineAt(to).to))?.[0] ?? "";
      const insert = `${link}${/#[^\]]*/.exec(rest)?.[0] ?? ""}]]`;
      view.dispatch({
        changes: { from, to: to + rest.length, insert },
        selection: { anchor: from + insert.length },
      });
    },
  };
}

/** The server ranks the names, so the reply is small however large the wiki is. */
export async function fetchPageNames(form: EditForm, typed: string): Promise<Suggestion[]> {
  const query = new URLSearchParams({ do: "pagenames", q: typed, from: form.value("page") });
  const reply = await fetch(`${form.endpoint}?${query}`, { headers: { accept: "application/json" } }).catch(
    () => {},
  );
  return reply?.ok ? reply.json() : [];
}

/** Offers page names after `[[`. */
export function createPageNameCompletion(form: EditForm): CompletionSource {
  return async (context) => {
    const [link = "", typed] = OPEN_LINK.exec(context.matchBefore(OPEN_LINK)?.text ?? "") ?? [];
    if (typed === undefined) return null;
    const suggestions = await fetchPageNames(form, link.slice("[[".length));
    return { from: context.pos - typed.length, options: suggestions.map(createOption), filter: false };
  };
}
