import { type DirectiveCall, type Html, html, WikiError } from "hookwiki";
import { typeset } from "hookwiki/util";
import { sanitizeSvg } from "./svg.ts";

/** The parameters `width` and `height`, in inches, count only together. */
function readSizeLimit({ params }: DirectiveCall): Record<string, string> {
  const sides = [params.get("width"), params.get("height")];
  if (!sides.every(Boolean)) return {};
  if (!sides.every((side) => Number(side) > 0))
    throw new WikiError("“width” and “height” must be numbers of inches");
  return { size: sides.map(Number).join(","), ratio: "compress" };
}

/** Returns a string literal in Graphviz's language. */
export function quoteString(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** Graphviz can crash as it frees a label whose first line is empty, so that line is given a space. */
const EMPTY_FIRST_LINE = /(?<=label"?\s{0,8}=\s{0,8})"(?=\\[nlr]|\n)/g;

/** Draws Graphviz source as inline SVG, for a directive to return. */
export async function drawGraph(
  call: DirectiveCall,
  source: string,
  engine: string,
  label: string,
): Promise<Html> {
  const { page } = call;
  const outcome = await typeset(page, {
    kind: "graph",
    source: source.replace(EMPTY_FIRST_LINE, '" '),
    engine,
    graphAttributes: readSizeLimit(call),
  });
  if ("error" in outcome) throw new WikiError("Graphviz says: {reason}", { reason: outcome.error });
  return page.seal(html`<span class="diagram graphviz">${await sanitizeSvg(outcome.markup, label)}</span>`);
}
