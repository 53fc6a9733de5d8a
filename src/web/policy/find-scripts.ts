import { Parser } from "htmlparser2";

export interface FoundScript {
  /** `file` is a `<script src>`. `attribute` is an event handler or a `javascript:` link. */
  readonly kind: "file" | "element" | "attribute";
  /** The file's URL, or else the code as a browser hashes it. */
  readonly text: string;
  /** Where the tag starts in the markup. */
  readonly offset: number;
}

/** A `<script>` of any other type is data, which a browser does not run. */
const RUNNABLE_TYPE = /^(|module|importmap|speculationrules|(text|application)\/(x-)?(java|ecma|j)script)$/i;

/** A quick test, false for most pages. It ignores the tags that load hookwiki's own scripts. */
export function mayHaveScript(markup: string): boolean {
  return /<script(?! defer src="(?!https?:|\/\/))|\son[a-z]{3,30}\s?=|javascript:/i.test(markup);
}

/** Finds the script in HTML, or in SVG if `xmlMode` is set. */
export function findScripts(markup: string, xmlMode = false): FoundScript[] {
  const found: FoundScript[] = [];
  let open: { kind: "element"; text: string; offset: number } | undefined;
  const add = (script: FoundScript): void => {
    // A browser turns every line end into LF before it parses.
    if (script.text.trim() !== "") found.push({ ...script, text: script.text.replace(/\r\n?/g, "\n") });
  };
  const parser: Parser = new Parser(
    {
      onopentag(tag, attributes) {
        const offset = parser.startIndex;
        for (const [name, text] of Object.entries(attributes)) {
          const isCode = name.startsWith("on") || (name === "href" && text.startsWith("javascript:"));
          if (isCode) add({ kind: "attribute", text, offset });
        }
        if (tag !== "script" || !RUNNABLE_TYPE.test(attributes.type?.trim() ?? "")) return;
        if (attributes.src === undefined) open = { kind: "element", text: "", offset };
        else add({ kind: "file", text: attributes.src, offset });
      },
      ontext(text) {
        if (open) open.text += text;
      },
      onclosetag() {
        if (open) add(open);
        open = undefined;
      },
    },
    { xmlMode },
  );
  parser.end(markup);
  return found;
}
