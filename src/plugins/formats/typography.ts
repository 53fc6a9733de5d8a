import { definePlugin, defineSetting, WikiError } from "hookwiki";
import { replaceProse } from "hookwiki/util";

/** The option letters that each of SmartyPants's numbered presets stands for. */
const PRESETS: Readonly<Record<string, string>> = { 0: "", 1: "qbde", 2: "qbDe", 3: "qbie" };

const ATTRIBUTES = defineSetting("typographyattributes", {
  type: "string",
  default: "3",
  description:
    "What to change, as in SmartyPants: `0` to `3`, `-1` for ASCII, or letters: `q` quotes, `b` and `B` backticks, `d`, `D` or `i` dashes, `e` ellipses.",
  safe: true,
  check(value) {
    if (!/^(-1|[0-3]|[qbBdDiew]*)$/.test(value))
      throw new WikiError("it must be -1 to 3, or letters of “qbBdDiew”");
  },
});

type Rule = readonly [RegExp, string];

const RULES: Readonly<Record<string, readonly Rule[]>> = {
  d: [[/--/g, "—"]],
  D: [
    [/---/g, "—"],
    [/--/g, "–"],
  ],
  i: [
    [/---/g, "–"],
    [/--/g, "—"],
  ],
  e: [[/\.\.\.|\. \. \./g, "…"]],
  b: [
    [/``/g, "“"],
    [/''/g, "”"],
  ],
  B: [
    [/``/g, "“"],
    [/''/g, "”"],
    [/`/g, "‘"],
    [/'/g, "’"],
  ],
};

const TO_ASCII: readonly Rule[] = [
  [/–/g, "-"],
  [/—/g, "--"],
  [/…/g, "..."],
  [/[‘’]/g, "'"],
  [/[“”]/g, '"'],
];

const INLINE_END = /^<\/(a|abbr|b|cite|code|del|em|i|kbd|mark|math|q|s|samp|small|span|strong|sub|sup|tt|u)>/;

/** A quote opens after a space or bracket, and closes elsewhere, as after the end of emphasis or a link. */
function curlQuotes(text: string, tagBefore: string): string {
  let previous = { end: 0, opens: !INLINE_END.test(tagBefore) };
  return text.replace(/["']/g, (quote, at: number) => {
    const mayOpen = at === previous.end ? previous.opens : /[\s([{–—“‘-]/.test(text.charAt(at - 1));
    const opens = mayOpen && !/^(["']\s|'\d\ds)/.test(text.slice(at, at + 4));
    previous = { end: at + 1, opens };
    if (quote === '"') return opens ? "“" : "”";
    return opens ? "‘" : "’";
  });
}

function applyTypography(content: string, attributes: string): Promise<string> {
  const letters = PRESETS[attributes] ?? attributes;
  const rules = attributes === "-1" ? TO_ASCII : [...letters].flatMap((letter) => RULES[letter] ?? []);
  return replaceProse(content, (text, tagBefore) => {
    const replaced = rules.reduce((result, [pattern, mark]) => result.replace(pattern, mark), text);
    // Markdown writes a double quote as an entity, which remains in a page that is not sanitised.
    return letters.includes("q") ? curlQuotes(replaced.replaceAll("&quot;", '"'), tagBefore) : replaced;
  });
}

export const typography = definePlugin({
  id: "typography",
  description: "Turns straight quotes, `--` and `...` into curly quotes, dashes and ellipses.",
  settings: [ATTRIBUTES],
  hooks: {
    sanitize: ({ page, content }) => applyTypography(content, page.site.setting(ATTRIBUTES)),
  },
});
