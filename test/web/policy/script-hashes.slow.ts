// Which inline script a real browser runs under the server's policy.
import { expect, test } from "vitest";
import { useBrowser } from "../../support/browser.ts";
import { useWiki } from "../../support/wiki.ts";

const mark = (name) => `(window.ran ??= []).push('${name}')`;
const template = (
  name,
) => `<!doctype html><html lang="en"><head><title>wiki</title><link rel="icon" href="data:,">
<script type="text/javascript"><!--
if (1 < 2 && true) ${mark(name)}
//--></script>
<script>${mark("<TMPL_VAR TITLE>")}</script>
</head><body <TMPL_IF TITLE>onload="true &amp;&amp; ${mark("onload")}"</TMPL_IF>>
<a href="javascript:void ${mark("link")}">run</a><TMPL_VAR CONTENT></body></html>`;

const browser = useBrowser();
const wiki = useWiki({
  files: {
    "templates/page.tmpl": template("template").replaceAll("\n", "\r\n"),
    "plain.mdwn": `<script>${mark("plain")}</script>`,
    "trusted.mdwn": `<script>\n${mark("trusted")}\n</script>`,
    "list.mdwn": '[[!inline pages="trusted" feeds=no]]',
    "raw.html": `<link rel="icon" href="data:,"><script>\r\n${mark("raw")}</script>`,
  },
  settings: { htmlscrubber_skip: "trusted", add_plugins: ["rawhtml"] },
});
const open = (address) =>
  browser.open(new URL(address, wiki.url).href, { expectErrors: /Content Security Policy/ });
const listRun = async (address) => (await open(address)).evaluate("window.ran");

test("a template's script, handlers and links run, but not script with a variable in it", async () => {
  const page = await open("plain/");
  await page.getByText("run").click();
  await expect.poll(() => page.evaluate("window.ran")).toEqual(["template", "onload", "link"]);
  expect(wiki.log.filter(({ event }) => event === "script.blocked")).toMatchObject([
    { file: "templates/page.tmpl", line: 5 },
  ]);
});

test("the template's script runs around a form too", async () => {
  expect(await listRun(wiki.cgi("do=signin"))).toEqual(["template", "onload"]);
});

test("script runs in a raw file, in an unsanitised page, and where that page is included", async () => {
  expect(await listRun("raw.html")).toEqual(["raw"]);
  expect(await listRun("trusted/")).toContain("trusted");
  expect(await listRun("list/")).toContain("trusted");
});

test("changed script runs at once", async () => {
  await wiki.commit({ "templates/page.tmpl": template("changed") });
  expect(await listRun("plain/")).toEqual(["changed", "onload"]);
});
