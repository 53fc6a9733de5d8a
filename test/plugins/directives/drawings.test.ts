import { expect, test } from "vitest";
import { buildSite } from "../../support/site.ts";

const build = (files, settings = {}) =>
  buildSite(files, { add_plugins: ["math", "teximg", "graphviz", "linkmap"], ...settings });
const graph = (source, params = "") => `[[!graph ${params} src=<<END\n${source}\nEND]]`;
const labelsIn = (markup) => [...markup.matchAll(/<text[^>]*>([^<]*)/g)].map(([, label]) => label).sort();

test("TeX between dollar signs becomes MathML, and prices and code stay text", async () => {
  const site = await build({
    "a.md": "$a<b$ costs $5 and $10, `$c$`\n\n$$\\newcommand{\\n}{7}\\frac{\\n}{2}$$",
    "b.md": "",
  });
  const content = site.content("a");
  expect(content).toMatch(
    /<math>.*<mi>a<\/mi><mo>&lt;<\/mo>.*<\/math><\/span> costs \$5 and \$10, <code>\$c\$/,
  );
  expect(content).toMatch(/<math display="block".*<mfrac><mn>7<\/mn>/);
  expect(site.page("a")).toContain("Temml-Local.css");
  expect(site.page("b")).not.toContain("Temml");
});

test("teximg takes its height, its alt text and the operator's macros", async () => {
  const teximg_prefix = "\\documentclass{article}\n\\newcommand{\\half}{\\frac12}\n\\begin{document}";
  const site = await build({ "a.md": '[[!teximg code="\\half" height=18 alt="a half"]]' }, { teximg_prefix });
  expect(site.content("a")).toMatch(/teximg-17" role="img" aria-label="a half"><math.*<mfrac>/);
});

test("an invalid formula shows an error in its place, and no formula can add a link or markup", async () => {
  const site = await build({
    "a.md": "$\\nosuch$ $\\href{javascript:alert(1)}{x}$ $\\text{<img src=x>}$ $y$",
  });
  const content = site.content("a");
  expect(content.match(/class="error"/g)).toHaveLength(2);
  expect(content).not.toMatch(/href=|<img/);
  expect(content).toContain("<mi>y</mi>");
  expect(site.diagnostics[0]).toMatch(/^a\.md:.*\\nosuch/);
});

test("a formula that would never finish is stopped, and what follows is still drawn", async () => {
  const site = await build({
    "a.md": `$$\\begin{alignat}{99999999}a&b\\end{alignat}$$\n\n$z$\n\n${graph("still -> here")}`,
  });
  expect(site.content("a")).toContain("too complex to draw within the limit of 4 seconds");
  expect(site.content("a")).toContain("<mi>z</mi>");
  expect(labelsIn(site.content("a"))).toEqual(["here", "still"]);
});

test("a graph's nodes link to pages, which count the link, and to the form for a missing page", async () => {
  const site = await build({ "d/a.md": graph("b [href=[[b]]]; c [href=[[new page]]]; b -> c"), "b.md": "" });
  expect(site.content("d/a")).toContain('<a href="../../b/">');
  expect(site.content("d/a")).toMatch(/<a href="\/wiki.cgi\?do=create&amp;from=d%2Fa&amp;page=new_page">/);
  expect(site.page("b")).toMatch(/id="backlinks"[\s\S]*>d\/a</);
});

test("a graph comes from a file, follows it, and takes a type, a program and a size", async () => {
  const site = await build({
    "a.md": '[[!graph file="plan.dot"]]',
    "plan.dot": "// A whole graph\ndigraph plan {\n one -> two\n}",
    "b.md": graph("a -- b -- c -- d -- a", "type=graph prog=circo width=1 height=1"),
  });
  expect(labelsIn(site.content("a"))).toEqual(["one", "two"]);
  expect(site.content("b")).toMatch(/<svg width="72pt" height="[1-6]\dpt"/);
  await site.update({ "plan.dot": "one -> three" });
  expect(labelsIn(site.content("a"))).toEqual(["one", "three"]);
});

test("a faulty graph says what is wrong", async () => {
  const site = await build({
    "a.md": `${graph("a -> ->")}\n\n${graph("a", "prog=rm")}\n\n[[!graph file=gone]]`,
  });
  expect(site.diagnostics).toEqual([
    expect.stringContaining("syntax error in line 1"),
    expect.stringContaining("“prog” must be one of dot, neato"),
    expect.stringContaining("there is no file “gone”"),
  ]);
});

test("a graph can bring no script, style, outside picture or id into the page", async () => {
  const source = `a [href="javascript:alert(1)", id=content, class="sitebar", target="_top"];
    b [fontname="x\\"><script>alert(1)</script><text onclick=\\"alert(1)", label="<img src=x>"];
    c [label=<<font face="x&quot; onload=&quot;alert(1)">c</font>>, image="/etc/passwd"];
    d [style=filled, fillcolor="red:blue"]; stylesheet="x.css"`;
  const content = (await build({ "a.md": graph(source) })).content("a");
  expect(content).toContain("<svg");
  expect(content).not.toMatch(/<script|<im|\son\w+="|javascript:|id="content"|sitebar|target=|x\.css/);
  const [, gradient] = /<linearGradient id="([^"]+)"/.exec(content);
  expect(content).toContain(`fill="url(#${gradient})"`);
});

test("a link map shows the chosen pages and follows their links", async () => {
  const files = {
    "map.md": '[[!linkmap pages="p/*" connected=yes]]',
    "p/a.md": "[[b]] [[map]]",
    "p/b.md": "",
    "p/c.md": "",
  };
  const site = await build(files);
  expect(labelsIn(site.content("map"))).toEqual(["p/a", "p/b"]);
  expect(site.content("map")).toContain('<a href="../p/a/">');
  await site.update({ "p/c.md": "[[a]]" });
  expect(labelsIn(site.content("map"))).toEqual(["p/a", "p/b", "p/c"]);
});

test("Mermaid's script is published and loaded only for pages that show a fence", async () => {
  const fence = "```mermaid\nflowchart LR\n a --> b\n```";
  const site = await build({ "a.md": fence, "blog.md": '[[!inline pages="a" feeds=no]]', "b.md": "mermaid" });
  expect(["a", "blog", "b"].map((name) => site.page(name).includes("mermaid.js"))).toEqual([
    true,
    true,
    false,
  ]);
  await site.update({ "a.md": "gone" });
  expect(site.file("ikiwiki/mermaid.js")).toBeUndefined();
});

test("a graph whose label starts with an empty line is drawn", async () => {
  // Graphviz crashed on this only when the memory had been used before, as the tables do.
  const rows = '<tr><td port="p" bgcolor="#eeeeee" align="left">row</td></tr>'.repeat(8);
  const nodes = ["a", "b", "c", "d"].map((name) => `${name} [label=<<table>${rows}</table>>]`);
  const site = await build({ "a.md": graph(`label="\\nPlan"; ${nodes.join("; ")}`) });
  expect(labelsIn(site.content("a"))).toContain("Plan");
});
