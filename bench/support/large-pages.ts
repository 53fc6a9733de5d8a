/** As many pieces as fit in `size` bytes, between a start and an end. A piece may depend on its number. */
const fill =
  (piece, start = "", end = "") =>
  (size) => {
    const pieces = [start];
    for (let left = size - Buffer.byteLength(start + end), number = 0; ; number++) {
      const next = typeof piece === "string" ? piece : piece(number);
      left -= Buffer.byteLength(next);
      if (left < 0) return pieces.join("") + end;
      pieces.push(next);
    }
  };

const SENTENCE =
  'A word or two, "quoted" -- and it\'s *stressed* here; then the sentence goes on for a while. ';
const PARAGRAPH = `${SENTENCE.repeat(6)}\n\n`;
const padded = (text, length) => text.padEnd(length, " word");

/** Each is a name, a format, and a function that makes a text of a given size. Some stay just within a limit. */
export const LARGE_PAGES = [
  [
    "prose",
    "mdwn",
    fill((n) => (n % 10 ? PARAGRAPH : `## Part ${n}\n\nSee [[page${n}]].\n\n`), "[[!toc]]\n\n"),
  ],
  ["a table", "mdwn", fill("|1|2|3|4|\n", "|a|b|c|d|\n|-|-|-|-|\n")],
  ["a table within the limits", "mdwn", fill(`${padded("|x", 32).repeat(4)}|\n`, "|a|b|c|d|\n|-|-|-|-|\n")],
  ["a list", "mdwn", fill("* a\n")],
  ["nested quotes", "mdwn", fill(`${">".repeat(40)} a\n\n`)],
  ["blank lines", "mdwn", fill("\n", "a", "b")],
  ["links", "mdwn", fill((n) => `[a](b${n}.md) `)],
  ["links within the limits", "mdwn", fill((n) => `${padded(`[a](b${n}.md)`, 110)}\n\n`)],
  ["wiki links", "mdwn", fill((n) => `[[a${n}]] `)],
  ["wiki links within the limits", "mdwn", fill((n) => `${padded(`[[*a*|b${n}]]`, 110)}\n\n`)],
  ["code spans", "mdwn", fill("`a` ", "[[a]] [[!toc]] [a](a.md)")],
  ["directives", "mdwn", fill("[[!a]]")],
  ["parameters", "mdwn", fill("a ", "[[!tag ", "]]")],
  ["emphasis", "mdwn", fill("*a* **b ")],
  ["headings", "mdwn", fill("# a\n", "[[!toc]]\n\n")],
  ["headings within the limits", "mdwn", fill((n) => `# Part ${n}\n${padded("a", 210)}\n`, "[[!toc]]\n\n")],
  ["footnotes", "mdwn", fill((n) => `a[^${n}]\n\n[^${n}]: b\n\n`)],
  ["HTML tags", "mdwn", fill("<b>a</b>", "<div>", "</div>")],
  ["HTML headings", "html", fill("<h1>a", "[[!toc]]")],
  ["HTML links", "html", fill("<a href=a>b</a>")],
  ["entities", "mdwn", fill("&&amp;<")],
  ["quotes and smileys", "mdwn", fill(`"' :) `)],
  ["code", "mdwn", fill(`\`\`\`js\n${"let a = [1, 'b'];\n".repeat(50)}\`\`\`\n`)],
  ["formulas", "mdwn", fill((n) => `${padded(`$x^{${n}}$`, 60)}\n`)],
  ["plain text", "txt", fill("http://a.example/ <\n")],
  ["CSV", "mdwn", fill("1,2,3,4\n", '[[!table data="""\n', '"""]]')],
  [
    "different words",
    "mdwn",
    fill((n) => `${n.toString(26).replace(/\d/g, (digit) => "qrstuvwxyz"[digit])}ing `),
  ],
  ["short lines", "mdwn", fill("[\n", "[[a]] [a](a.md) {{$title}}\n\n[TOC]\n\n```\n```\n")],
  ["front matter", "mdwn", fill((n) => `a${n}: b\n`, "---\n", "---\n")],
];
