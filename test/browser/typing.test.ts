// Visual mode's keys, on the editor's state alone. In these texts ‹ and › are the selection, and ¦ is the cursor.
import { deleteCharBackward, deleteCharForward, insertNewline } from "@codemirror/commands";
import { EditorState } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { expect, test } from "vitest";
import { markdownKeys } from "../../src/browser/editor/keys.ts";
import { wikiMarkdown } from "../../src/browser/editor/syntax.ts";
import { visualTyping } from "../../src/browser/editor/visual/typing.ts";

const KEYS = {
  "⌫": "Backspace",
  "⌦": "Delete",
  "⏎": "Enter",
  "⇧": "Enter",
  "Ⓑ": "Mod-b",
  "Ⓘ": "Mod-i",
  "Ⓔ": "Mod-e",
};
const DEFAULTS = { "⌫": deleteCharBackward, "⌦": deleteCharForward, "⏎": insertNewline };

function edit(marked, keys) {
  const anchor = marked.search(/[¦‹]/);
  const head = marked.includes("›") ? marked.indexOf("›") - 1 : anchor;
  const editor = {
    state: EditorState.create({
      doc: marked.replace(/[¦‹›]/g, ""),
      selection: { anchor, head },
      extensions: [visualTyping, wikiMarkdown, markdownKeys],
    }),
    dispatch(change) {
      editor.state = change.state;
    },
  };
  const bindings = editor.state.facet(keymap).flat();
  for (const key of keys) {
    const commands = bindings
      .filter((binding) => binding.key === KEYS[key])
      .map(({ run, shift }) => (key === "⇧" ? shift : run));
    if (!KEYS[key])
      editor.dispatch(editor.state.update(editor.state.replaceSelection(key), { userEvent: "input.type" }));
    else expect([...commands, DEFAULTS[key]].some((run) => run?.(editor))).toBe(true);
  }
  return editor.state.doc.toString();
}

const TABLE = "| a | b |\n|---|---|\n| c | d |";

test.each([
  ["¦", "Ⓑvery good Ⓑthen", "**very good** then"],
  ["¦", "ⒷⒾone twoⒾⒷ.", "**_one two_**."],
  ["x ¦", "Ⓑ", "x "],
  ["¦", "Ⓑone⏎two", "**one**\n\ntwo"],
  ["¦", "Ⓔa b Ⓔ.", "`a b `."],
  ["**a b¦**", "⌫c", "**a c**"],
  ["a **bold**¦", "⌫", "a **bol**"],
  ["a **_bo_**¦", "⌫⌫x", "a x"],
  ["**a 👍🏽**¦", "⌫", "**a** "],
  ["¦**a b**", "⌦", " **b**"],
  ["[site](https://example.org/)¦", "⌫", "[sit](https://example.org/)"],
  ["[site](https://example.org/¦)", "⌫", "[site](https://example.org)"],
  ["[my¦](https://example.org/)", " site", "[my site](https://example.org/)"],
  ["a ¦[[!img a.png]] b", "⌦", "a  b"],
  ["**one ¦two**", "⏎", "**one** \n\n**two**"],
  ["1. **a¦b**\n2. c", "⏎", "1. **a**\n2. **b**\n3. c"],
  ["[[a pa¦ge]]", "⏎x", "[[a page]]\n\nx"],
  ["**one ‹two** x\n\n## _Head ›line_", "⌫", "**one** _line_"],
  ["a ‹b [c ›d](e)", "x", "a x[d](e)"],
  ["‹one\n\n## Two\n\n- a **b**\n- c›", "Ⓑ", "**one**\n\n## **Two**\n\n- **a b**\n- **c**"],
  ["‹one\n\n- two›", "ⒷⒷ", "one\n\n- two"],
  ["**one ‹two› three**", "Ⓑ", "**one** two **three**"],
  ["un‹believ›able", "Ⓘ", "un*believ*able"],
  ["‹a\nb›", "Ⓔ", "```\na\nb\n```"],
  ["```\n‹a\nb›\n```", "Ⓔ", "a\nb"],
])("marks stay in pairs: %j, then %s", (before, keys, after) => {
  expect(edit(before, keys)).toBe(after);
});

test.each([
  ["one\n\n## ¦Two", "⌫", "one\n\nTwo"],
  ["one\n\n## ¦Two", "⌫⌫", "oneTwo"],
  ["one¦\n\n## Two", "⌦", "oneTwo"],
  ["one¦", "⏎⌫x", "onex"],
  ["o‹n›e", "⏎", "o\n\ne"],
  ["[[!img a.png]]¦", "⏎x", "[[!img a.png]]\n\nx"],
  ["- [ ] a¦\n- [ ] b", "⌦", "- [ ] ab"],
  ["- [ ] a\n- [ ] ¦b\n- [ ] c", "⌫", "- [ ] a\n\nb\n\n- [ ] c"],
  ["- a\n  - ¦b", "⌫", "- a\n- b"],
  [`${TABLE}\n\n¦x`, "⌫", `${TABLE}\n\nx`],
  [`x¦\n\n${TABLE}`, "⌦", `x\n\n${TABLE}`],
  ["```\nab\n```\n\n¦x", "⌫⌫", "```\na\n```\n\nx"],
  ["x¦\n\n```\nab\n```", "⌦⌦", "x\n\n```\nb\n```"],
  ["```\n- ¦\n```", "⏎", "```\n- \n\n```"],
  ["```\na\n\n¦b\n```", "⌫", "```\na\nb\n```"],
  ["one\n¦\nthree", "two", "one\n\ntwo\n\nthree"],
  ["- one\n¦", "two", "- one\n\ntwo"],
  ["one¦", "⇧two", "one  \ntwo"],
  ["> - [ ] one¦", "⇧two", "> - [ ] one  \n>   two"],
])("blocks stay whole: %j, then %s", (before, keys, after) => {
  expect(edit(before, keys)).toBe(after);
});

test("an asterisk within a word is a character, and marks that are typed by hand still work", () => {
  expect(edit("¦", "2*3*4")).toBe("2\\*3\\*4");
  for (const text of [
    "*a*s and **b c**d",
    "`a*b*c` $a*b$",
    "[[!map pages=a*b]]",
    "[a b](c) [[d e]] [sic] a|b",
  ])
    expect(edit("¦", text)).toBe(text);
});
