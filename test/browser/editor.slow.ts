import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectPresentable, PHONE, useBrowser } from "../support/browser.ts";
import { EDITING_PLUGINS, PNG } from "../support/editing.ts";
import { PASSWORD, useWiki } from "../support/wiki.ts";

const TOUR = `---
title: Tour
tags: [tea]
---

# Brewing

[[!toc levels=2]]

Some **bold**, _slanted_ and \`coded\` words, [a site](https://example.org/), [[the pot|pot]] and $x^2$.

## Steps

1. Boil
1. Pour
   - slowly

- [ ] Buy tea
- [x] Warm the pot

> [!TIP]
> Use a lid.

| Tea    | Minutes |
|--------|--------:|
| **Sencha** | 1 |

[[!note """
Two

paragraphs.
"""]]

$$
a \\over b
$$

\`\`\`sh
brew **tea**
\`\`\`

![A cup](/cup.png) [[!meta author="Kim"]]
`;

const wiki = useWiki({
  files: { "index.mdwn": "Welcome.\n", "tour.mdwn": TOUR, "pot.mdwn": "Stout.\n", "cup.png": PNG },
  settings: { add_plugins: [...EDITING_PLUGINS, "toc", "math", "admonition"] },
});
const browser = useBrowser();
const button = (page, name) => page.getByRole("button", { name, exact: true });
const textOf = (page) => page.locator("#editcontent").inputValue();
const shown = (page) => page.locator(".cm-content").innerText();
const cell = (page, row, column) => page.getByLabel(`Row ${row}, column ${column}`);

async function open(name, options = {}) {
  const page = await browser.open(wiki.cgi(`do=edit&page=${name}`), options);
  await page.fill("[name=name]", "alice");
  await page.fill("[name=password]", PASSWORD);
  await page.click("[value=Login]");
  await page.locator(".cm-content").waitFor();
  return page;
}

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

function type(page, text) {
  return press(page, ...[...text].map((key) => ({ "\t": "Tab", "\n": "Enter" })[key] ?? key));
}

/** Sends the event that a browser does. `data` has text by its type, or the bytes of a picture. */
function paste(page, data) {
  return page.locator(":focus").evaluate((editor, data) => {
    const clipboardData = new DataTransfer();
    for (const [type, value] of Object.entries(data)) {
      if (type === "picture") clipboardData.items.add(new File([Uint8Array.from(value)], "image.png"));
      else clipboardData.setData(type, value);
    }
    editor.dispatchEvent(new ClipboardEvent("paste", { bubbles: true, cancelable: true, clipboardData }));
  }, data);
}

describe("visual mode", () => {
  test("shows a page as it will look, with marks only at the cursor, and changes nothing", async () => {
    const page = await open("tour");
    // CodeMirror draws only the lines near those in view, so the editor is made tall enough for all of them.
    await page.locator(".cm-editor").evaluate(({ style }) => {
      style.height = style.minHeight = "1500px";
    });
    await page.setViewportSize({ width: 1360, height: 2000 });
    for (const part of [".toc a", "math mfrac", "math msup", ".note p", "img[alt='A cup']", "td strong"])
      await page.locator(`.cm-content ${part}`).first().waitFor();
    const text = await shown(page);
    expect(text).toContain("Some bold, slanted and coded words, a site, the pot and");
    expect(text).toMatch(/Properties: title, tags.*2\.\s*Pour.*Tip.*brew \*\*tea\*\*/s);
    expect(text.replace("**tea**", "")).not.toMatch(/[#*_`|$>[\]]/);
    await expectPresentable(page);

    await page.getByText("bold", { exact: true }).click();
    await expect.poll(() => shown(page)).toContain("Some **bold**, slanted");
    await page.getByText("paragraphs.", { exact: true }).click();
    await expect.poll(() => shown(page)).toContain('[[!note """');
    await page.getByText("Properties").click();
    await expect.poll(() => shown(page)).toContain("title: Tour");
    expect(await textOf(page)).toBe(TOUR);
  });

  test("source and preview are one click away, and the choice is remembered", async () => {
    const page = await open("tour");
    expect(await page.locator("#preview").isVisible()).toBe(false);
    await button(page, "Source").click();
    await page.reload();
    await page.locator("#preview h1").waitFor();
    expect(await shown(page)).toContain("Some **bold**");
    await button(page, "Visual").click();
    await button(page, "Preview").click();
    expect(await page.locator("#preview").isVisible()).toBe(true);
  });

  test("meeting notes are written on a phone without seeing any syntax", async () => {
    const page = await open("notes");
    await page.setViewportSize(PHONE);
    await button(page, "Heading").click();
    await page.keyboard.type("Monday\nWe met.\n");
    await button(page, "Checklist").click();
    await page.keyboard.type("Order cups\nBook a room\n\nSee ");
    await page.getByRole("checkbox", { name: "Order cups" }).check();
    await button(page, "Link to a page").click();
    await page.getByLabel("Page", { exact: true }).fill("Next meeting");
    await expectPresentable(page);
    await press(page, "Enter", "Enter");
    await paste(page, { "text/plain": "Who\tWhat\r\nKim\tTea | cake\r\n" });
    await cell(page, 2, 2).waitFor();
    await paste(page, { picture: [...PNG] });
    await page.locator(".cm-rendered img").waitFor();
    expect((await shown(page)).replace("Tea | cake", "")).not.toMatch(/[#*|[\]]/);

    await page.evaluate(() => scrollTo(0, 0));
    const { y, height } = await button(page, "Save").boundingBox();
    expect(y + height).toBeLessThanOrEqual(PHONE.height);
    await button(page, "Save").click();
    await page.waitForURL(/notes\/$/);
    expect(wiki.stored("notes.mdwn")).toBe(`## Monday

We met.

- [x] Order cups
- [ ] Book a room

See [[Next meeting]]

| Who | What |
| --- | --- |
| Kim | Tea \\| cake |

[[!img /notes/image.png]]`);
  });

  test("a link to a missing page is red, and is changed in the dialog that made it", async () => {
    await wiki.commit({ "links.mdwn": "[[pot]] and [[the lid|lid]] for" });
    const page = await open("links");
    await expect.poll(() => page.locator(".cm-missing").allInnerTexts()).toEqual(["the lid"]);
    await page.locator(".cm-missing").click();
    await button(page, "Link to a page").click();
    expect(await page.getByLabel("Page", { exact: true }).inputValue()).toBe("lid");
    await page.keyboard.type("tour\n");
    await press(page, "End");
    await page.keyboard.type(" <your name><br>");
    expect(await textOf(page)).toBe("[[pot]] and [[the lid|tour]] for \\<your name><br>");
    expect(await page.locator(".cm-missing").count()).toBe(0);
  });

  test("a table is made and edited as a grid", async () => {
    const page = await open("grid");
    await page.keyboard.type("/tab");
    await page.getByRole("option", { name: "Table", exact: true }).click();
    await type(page, "Green tea\tb\tc\t1\t2|\t3\t4\t5\t6\t7");
    await button(page, "Align right").click();
    await cell(page, 3, 2).click();
    await button(page, "Remove row").click();
    await cell(page, 1, 3).click();
    await button(page, "Remove column").click();
    await button(page, "Add column").click();
    await page.keyboard.type("new");
    await press(page, "Control+a", "Control+b");
    await expectPresentable(page);
    const table = "| Green tea | b | **new** |\n| ---: | --- | --- |\n| 1 | 2\\| |  |\n| 7 |  |  |\n";
    expect(await textOf(page)).toBe(table);
    await press(page, "Control+z");
    expect(await cell(page, 1, 3).inputValue()).toBe("new");
    await press(page, "Control+y", "Escape");
    await page.keyboard.type("After");
    expect(await textOf(page)).toBe(`${table}\nAfter`);
    await press(page, "ArrowUp", "ArrowUp");
    expect(await page.locator(":focus").getAttribute("aria-label")).toMatch(/^Row 3/);
    await paste(page, { "text/plain": "p\tq\nr\ts\n" });
    expect(await textOf(page)).toContain("| 7 |  | p | q |\n|  |  | r | s |\n\nAfter");
  });

  test("a slash offers the wiki's directives, with their parameters", async () => {
    const page = await open("slash");
    await page.keyboard.type("/toc");
    await page.getByRole("option", { name: /^toc/ }).click();
    await page.keyboard.type("3 st");
    await page.getByRole("option", { name: "startlevel" }).click();
    await page.keyboard.type("2");
    expect(await textOf(page)).toBe('[[!toc levels=3 startlevel="2"]]');
  });

  test("an input method composes in a heading and in a cell", async () => {
    await wiki.commit({ "ime.mdwn": "## **a**\n\n| b |\n|---|\n" });
    const page = await open("ime");
    const session = await page.context().newCDPSession(page);
    async function compose() {
      for (const text of ["ち", "ちゃ"])
        await session.send("Input.imeSetComposition", {
          text,
          selectionStart: text.length,
          selectionEnd: text.length,
        });
      await session.send("Input.insertText", { text: "茶" });
    }
    for (const target of [page.locator(".cm-h2"), cell(page, 1, 1)]) {
      await target.click();
      await press(page, "End");
      await compose();
    }
    await expect.poll(() => textOf(page)).toBe("## **a**茶\n\n| b茶 |\n|---|\n");

    // A phone's keyboard composes every word.
    await press(page, "Escape");
    for (const [keys, end] of [
      [[], "|\n\n茶"],
      [["Space", "Control+b"], "|\n\n茶 **茶**"],
      [["Space"], "|\n\n茶 **茶 茶**"],
    ]) {
      await press(page, ...keys);
      await compose();
      await expect.poll(() => textOf(page)).toBe(`## **a**茶\n\n| b茶 |\n|---${end}`);
    }
    expect(await button(page, "Bold").getAttribute("aria-pressed")).toBe("true");
  });

  test("a saved edit changes only its own range, whatever the file's line ends and spaces", async () => {
    const blocks = [
      "Title\n=====",
      "#  Loose heading ##  ",
      "*\tstar\t\n    + plus  ",
      "7) __seven__ \\* &amp;",
      "> quoted  \nlazy",
      "\tcode\t",
      "[[!meta  title='x' ]] <b>html</b>",
      "x|y\n-|:-\n1",
      "* * *",
    ];
    const targets = ["Some *prose*\there. \t", "* [ ]  task  ", "|a\t|  cell   |\n|-|-|  "];
    const edits = [
      [(page) => page.getByRole("checkbox").check(), "[ ]", "[x]"],
      [(page) => page.locator("th:has-text('cell') textarea").fill("cells"), "cell ", "cells "],
      [
        (page) =>
          page
            .locator("th:has-text('cell')")
            .click()
            .then(() => button(page, "Centre").click()),
        "|-|-|",
        "|-|:-:|",
      ],
      [
        (page) =>
          page
            .getByText("prose", { exact: true })
            .dblclick()
            .then(() => page.keyboard.type("verse")),
        "prose",
        "verse",
      ],
      [
        (page) =>
          page
            .getByText("prose", { exact: true })
            .click()
            .then(() => button(page, "Heading").click()),
        "Some",
        "## Some",
      ],
    ];
    const page = await open("index");
    await page.setViewportSize({ width: 1360, height: 2800 });
    const order = fc.shuffledSubarray([...blocks, ...targets], { minLength: blocks.length + targets.length });
    const lineEnds = fc.constantFrom(["\r\n"], ["\n"], ["\n", "\r\n", "\r\n"]);
    await fc.assert(
      fc.asyncProperty(order, lineEnds, fc.subarray(edits, { minLength: 1 }), async (parts, ends, chosen) => {
        const source = parts.join("\n\n.\n \n").replace(/\n/g, (_, index) => ends[index % ends.length]);
        await wiki.commit({ "bytes.mdwn": source });
        await page.goto(wiki.cgi("do=edit&page=bytes"));
        // CodeMirror draws only the lines in view.
        await page.addStyleTag({ content: "#editor { --editor-height: 2400px }" });
        let expected = source;
        for (const [edit, before, after] of chosen.filter(
          ([, before]) => before !== "Some" || !chosen.includes(edits[3]),
        )) {
          await edit(page);
          expected = expected.replace(before, after);
        }
        await button(page, "Save").click();
        await page.waitForURL(/bytes\/$/);
        expect(execFileSync("git", ["-C", wiki.paths.repo, "show", "main:bytes.mdwn"]).toString()).toBe(
          expected,
        );
      }),
      { numRuns: 5, endOnFailure: true },
    );
  });
});

test("a paste becomes what was meant", async () => {
  const page = await open("pasted");
  const wordItem = (level, marker, text) =>
    `<p style='mso-list:l0 level${level} lfo1'><![if !supportLists]><span style='mso-list:Ignore'>${marker}<span>&nbsp;</span></span><![endif]>${text}<o:p></o:p></p>`;
  const mono = (text) => `<span style="font-family:'Roboto Mono',monospace">${text}</span>`;
  for (const [html, markdown] of [
    [
      '<h2>Tea</h2><p>A <a href="https://example.org/">snake_case</a> 2*3 [[no]] <a href="javascript:x">&lt;b></a></p><pre class="language-sh">a\n\n\nb</pre>',
      "## Tea\n\nA [snake_case](https://example.org/) 2\\*3 \\[[no]] \\<b>\n\n```sh\na\n\n\nb\n```\n",
    ],
    [
      wordItem(1, "1", "<b style='mso-bidi-font-weight:normal'>One</b>") +
        wordItem(2, "o", "Inner") +
        wordItem(1, "2.", "Two"),
      "1. **One**\n   - Inner\n2. Two\n",
    ],
    [
      '<b style="font-weight:normal"><ul><li><p><span style="font-weight:700">Very </span><span style="font-weight:700;font-style:italic">hot</span></p></li><ul><li aria-checked="true"><p>Done</p></li></ul></ul></b>',
      "- **Very _hot_**\n  - [x] Done\n",
    ],
    [
      "<table><tr><td colspan=2>Sum<td>c<tr><td>-1<td>a|b<td>x<br>y</table>",
      "| Sum |  | c |\n| --- | --- | --- |\n| -1 | a\\|b | x<br>y |\n",
    ],
    [
      `<p>Run:</p><p>${mono("if ")}${mono("a*b:")}</p><br><p>${mono("&nbsp; go()")}</p><br><p>Then ${mono("stop")}</p>`,
      "Run:\n\n```\nif a*b:\n\n  go()\n```\n\nThen `stop`\n",
    ],
    ['<span style="color:red">*plain*</span>', "*plain*"],
  ]) {
    await press(page, "Control+a", "Delete");
    await paste(page, { "text/html": html, "text/plain": "*plain*" });
    await expect.poll(() => textOf(page), { timeout: 10_000 }).toBe(markdown);
  }
  await press(page, "Control+a");
  await paste(page, { "text/plain": "https://example.org/a_(b)" });
  expect(await textOf(page)).toBe("[*plain*](https://example.org/a_%28b%29)");
  await press(page, "Control+a");
  await page.keyboard.down("Shift");
  await paste(page, { "text/html": "<h1>Title</h1>", "text/plain": "Title" });
  expect(await textOf(page)).toBe("Title");
});

test("the pictures in a pasted document are attached where they stood", async () => {
  const page = await open("report");
  const bytes = Buffer.from(PNG);
  const picture = (format, hex) =>
    `{\\pict{\\*\\picprop{\\sp{\\sn a}}}\\picw1\\${format}{\\*\\blipuid 0f}${hex}}`;
  await paste(page, {
    "text/plain": "One Two",
    "text/html": `<p>One</p><p><img src="file:///C:/clip_image001.png"></p><p>Two <img src="data:image/png;base64,${bytes.toString("base64")}">.</p>`,
    "text/rtf": `{\\rtf1{\\*\\shppict${picture("pngblip", bytes.toString("hex").replace(/.{64}/g, "$&\r\n"))}}{\\nonshppict${picture("wmetafile8", "0100")}}}`,
  });
  await expect.poll(() => textOf(page)).toMatch(/^One\n\n\[\[!img \S+\]\]\n\nTwo \[\[!img \S+\]\]\.\n$/);
  const files = new Set((await textOf(page)).match(/report\/[^\]]+/g));
  await button(page, "Save").click();
  await page.waitForURL(/report\/$/);
  const stored = [...files].map((file) =>
    execFileSync("git", ["-C", wiki.paths.repo, "show", `main:${file}`]),
  );
  expect(stored).toEqual([bytes, bytes]);
});

test("Tab indents, Escape lets it leave, and Enter in find and replace does not save", async () => {
  const page = await open("keys");
  await type(page, "1. tea\n\tpot");
  expect(await textOf(page)).toBe("1. tea\n   1. pot");
  await press(page, "Escape", "Tab");
  expect(await page.locator(":focus").getAttribute("name")).toBe("editmessage");
  await button(page, "Find and replace").click();
  await page.keyboard.type("tea\n");
  await page.getByRole("textbox", { name: "Replace" }).pressSequentially("chai");
  await page.getByLabel("Match case").press("Enter");
  await button(page, "Replace all").click();
  expect(await textOf(page)).toBe("1. chai\n   1. pot");
  await expectPresentable(page);
  expect(wiki.stored("keys.mdwn")).toBeUndefined();
});

test("Cancel asks, and the text can be got back", async () => {
  const page = await open("pot");
  await page.keyboard.type("Short. ");
  page.once("dialog", (dialog) => dialog.dismiss());
  await button(page, "Cancel").click();
  page.once("dialog", (dialog) => dialog.accept());
  await button(page, "Cancel").click();
  await page.waitForURL(/pot\/$/);
  await page.goto(wiki.cgi("do=edit&page=pot"));
  expect(await textOf(page)).toBe("Stout.\n");
  await button(page, "Get that text back").click();
  expect(await textOf(page)).toBe("Short. Stout.\n");
});

test("the preview keeps in step with text whose parts differ in height", async () => {
  const hidden = `<!--\n${"unseen\n".repeat(150)}-->`;
  await wiki.commit({ "long.mdwn": `${hidden}\n\n## Middle\n\n${"Words.\n\n".repeat(100)}` });
  const page = await open("long");
  await button(page, "Source").click();
  await page.locator("#preview h2").waitFor();
  await page.locator(".cm-scroller").evaluate((text) => text.scrollTo(0, 150 * 24));
  await page.locator(".cm-line", { hasText: "Middle" }).evaluate((line) => line.scrollIntoView());
  const getTop = async (selector) => (await page.locator(selector).boundingBox()).y;
  await expect
    .poll(async () => Math.abs((await getTop("#preview h2")) - (await getTop(".editor-page"))))
    .toBeLessThan(30);
});
