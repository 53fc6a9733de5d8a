// The form at the top of the setup page: the questions, and the logo.
import { type Json, type Variables, type WebRequest, type Wiki, WikiError } from "hookwiki";
import { readEditedField, readFieldState, refuseFixedName, switchPlugins } from "./changes.ts";
import { saveLogo } from "./logo.ts";
import { WEBSETUP } from "./offer.ts";
import { listQuestions, type Question } from "./questions.ts";

const LOGO = { keys: ["site_logo"] };

/** Returns a setting or plugin that the question would change but that may not be changed in the browser, if any. */
function findFixedName({ settings }: Wiki, { keys, plugins = [] }: Pick<Question, "keys" | "plugins">) {
  return (
    keys.find((key) => settings.get(WEBSETUP.unsafe).includes(key)) ??
    plugins.find((id) => settings.get(WEBSETUP.forced).includes(id))
  );
}

export function buildBasicsVariables(request: WebRequest): Variables {
  const { wiki } = request;
  const questions = listQuestions(request).map((question) => {
    const { id, type, label, hint, options, extra } = question;
    const [state, fixed] = [
      readFieldState(request, `basic.${id}`, question.value),
      findFixedName(wiki, question),
    ];
    return { ...state, id, type, label, hint, options, extras: extra ? [extra] : [], fixed };
  });
  return {
    questions,
    has_logo: Boolean(wiki.settings.raw("site_logo")),
    logo_fixed: findFixedName(wiki, LOGO),
  };
}

/** Returns the answer if it, or the field that goes with it, was changed. */
function readAnswer(
  { fields }: WebRequest,
  { id, value, extra, options, label }: Question,
): string | undefined {
  const name = `basic.${id}`;
  const edited =
    readEditedField(fields, name, value) ?? (extra && fields.get(extra.name) ? fields.get(name) : undefined);
  if (edited !== undefined && options?.every((option) => option.value !== edited)) {
    throw new WikiError("Choose one of the answers to “{label}”.", { label });
  }
  return edited?.trim();
}

/** Commits a new logo, if there is one. Returns the values to write to `wiki.setup`. */
export async function readBasicChanges(request: WebRequest): Promise<Record<string, Json | undefined>> {
  const { wiki, fields, uploads } = request;
  const values: Record<string, Json | undefined> = {};
  const plugins: Record<string, boolean | undefined> = {};
  for (const question of listQuestions(request)) {
    const answer = readAnswer(request, question);
    if (answer === undefined) continue;
    refuseFixedName(findFixedName(wiki, question));
    const change = question.answer(answer);
    Object.assign(values, change.values);
    Object.assign(plugins, change.plugins);
  }
  const upload = uploads.find(({ field, filename }) => field === "logo" && filename !== "");
  if (upload || fields.get("remove_logo")) {
    refuseFixedName(findFixedName(wiki, LOGO));
    values.site_logo = upload && (await saveLogo(request, upload));
  }
  return { ...values, ...switchPlugins(wiki, plugins) };
}
