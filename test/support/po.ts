export const PO_SETTINGS = {
  add_plugins: ["po", "rename", "remove"],
  po_slave_languages: ["fr|Français", "pt_BR"],
  po_translatable_pages: "index or tea*",
};

/** Writes a `.po` file from each msgid's translation, which is a text or `{ fuzzy: text }`. */
export function toPo(translations) {
  const entries = Object.entries(translations).map(
    ([msgid, msgstr]) =>
      `${msgstr.fuzzy ? "#, fuzzy\n" : ""}msgid ${JSON.stringify(msgid)}\nmsgstr ${JSON.stringify(msgstr.fuzzy ?? msgstr)}\n`,
  );
  return ['msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n', ...entries].join("\n");
}
