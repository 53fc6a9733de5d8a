// A page's author chooses its ids and names, which the wiki's scripts must not take for their own.
import { expect, test } from "vitest";
import { useBrowser } from "../../support/browser.ts";
import { useWiki } from "../../support/wiki.ts";

const IDS = "searchbox editor draft-notice editform editcontent preview a.part mermaid-0".split(" ");
const NAMES = "querySelector querySelectorAll getElementById createElement documentElement".split(" ");
const DECOYS = [
  ...IDS.map((id) => `<div id="${id}">decoy</div>`),
  ...NAMES.map((name) => `<img name="${name}" alt=""><form name="${name}"></form>`),
].join("\n");

const wiki = useWiki({
  files: {
    "templates/page.tmpl": `<!DOCTYPE html><html><head><link rel="icon" href="<TMPL_VAR BASEURL>ikiwiki/icon.svg"></head>
<body><aside><TMPL_VAR SIDEBAR></aside><TMPL_VAR SEARCHFORM><main><TMPL_VAR CONTENT></main></body></html>`,
    "sidebar.mdwn": DECOYS,
    "a.mdwn": '[[!toggle id=part text=more]] [[!toggleable id=part text="Hidden at first."]]',
    "diagram.mdwn": "```mermaid\ngraph LR; a-->b\n```",
  },
  settings: { add_plugins: ["sidebar", "search", "toggle"], disable_plugins: ["signinedit"] },
});
const browser = useBrowser();

test("toggles and search suggestions work beside a sidebar that uses their ids", async () => {
  const page = await browser.open(`${wiki.url}a/`);
  expect(await page.getByRole("combobox").count()).toBe(1);
  await page.getByText("more").click();
  expect(await page.getByText("Hidden at first.").isVisible()).toBe(true);
});

test("a diagram is drawn without removing anything from the page", async () => {
  const page = await browser.open(`${wiki.url}diagram/`);
  await page.locator(".diagram svg").waitFor();
  expect(await page.getByText("decoy").count()).toBe(IDS.length);
});

test("the editor works beside such a sidebar, and with such a page in its preview", async () => {
  const page = await browser.open(wiki.cgi("do=edit&page=sidebar"));
  await page.getByRole("button", { name: "Source" }).click();
  await page.locator(".editor-page").getByText("decoy").first().waitFor();
  await page.locator(".cm-content").pressSequentially("typed ");
  await page.locator(".editor-page").getByText("typed").waitFor();
  await page.reload();
  expect(await page.getByRole("button", { name: "Discard it" }).isVisible()).toBe(true);
});
