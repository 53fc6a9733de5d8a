import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Html, outputPath, type Page, WikiError } from "hookwiki";
import { memoize, typeset } from "hookwiki/util";

const readAsset = memoize(2, (name) => ({
  path: outputPath(`ikiwiki/${name}`),
  content: readFileSync(createRequire(import.meta.url).resolve(`temml/dist/${name}`)),
}));

/** Temml's stylesheet and font make MathML look the same in all browsers. */
function addStyles(page: Page): void {
  const [stylesheet, font] = [readAsset("Temml-Local.css"), readAsset("Temml.woff2")];
  for (const { path, content } of [stylesheet, font]) page.emit(path, content);
  page.addStylesheet(stylesheet.path);
}

export interface Formula {
  readonly tex: string;
  readonly display?: boolean;
  /** The operator's macro definitions. */
  readonly preamble?: string;
}

/** The result needs no sanitising: Temml escapes text, and refuses links, classes and styles from the author. */
export async function toMathml(page: Page, { tex, display = false, preamble = "" }: Formula): Promise<Html> {
  const outcome = await typeset(page, { kind: "formula", source: tex, displayMode: display, preamble });
  if ("error" in outcome) {
    // The rest of Temml's message repeats the formula.
    const [reason = ""] = outcome.error.trim().split(/ at (?:position \d+|end of input):/);
    throw new WikiError("the formula has a fault: {reason}", { reason });
  }
  addStyles(page);
  return new Html(outcome.markup);
}
