import { expect, test } from "vitest";
import { expectPresentable, useBrowser } from "../../support/browser.ts";
import { EDITING_PLUGINS, PNG } from "../../support/editing.ts";
import { PASSWORD, useWiki } from "../../support/wiki.ts";

const wiki = useWiki({
  files: {
    "index.mdwn": "See [[tea]].\n",
    "tea.mdwn": "# Tea\n\nBrew the *green* tea in a [[pots/teapot]].\n",
    "tea/cup.png": PNG,
    "tea/oolong.mdwn": "Half way.\n",
    "pots/teapot.mdwn": "Short and stout.\n",
    "draft.mdwn": "one\n\ntwo\n\nthree\n",
    "plain.mdwn": "plain\n",
  },
  settings: { add_plugins: EDITING_PLUGINS, locked_pages: "tea/oolong" },
});
const browser = useBrowser();
const eventually = (read) => expect.poll(read, { timeout: 60_000 });
const button = (page, name) => page.getByRole("button", { name, exact: true });
const textOf = (page) => page.locator("#editcontent").inputValue();

async function open(query, options = {}) {
  const page = await browser.open(wiki.cgi(query), options);
  await page.fill("[name=name]", "alice");
  await page.fill("[name=password]", PASSWORD);
  await page.click("[value=Login]");
  await page.waitForURL(/page=/);
  return page;
}

/** Sends the editor the event that a browser does when a file is pasted or dropped. */
function give(page, how, name, content) {
  return page.locator(".cm-content").evaluate(
    (editor, [how, name, bytes]) => {
      const data = new DataTransfer();
      data.items.add(new File([Uint8Array.from(bytes)], name));
      const { right, bottom } = editor.getBoundingClientRect();
      const options = { bubbles: true, cancelable: true, clientX: right - 5, clientY: bottom - 5 };
      editor.dispatchEvent(
        how === "paste"
          ? new ClipboardEvent(how, { ...options, clipboardData: data })
          : new DragEvent(how, { ...options, dataTransfer: data }),
      );
    },
    [how, name, [...content]],
  );
}

test("a page is started, formatted, linked, previewed, given pictures and saved from the keyboard", async () => {
  const page = await open("do=edit&page=index", { expectErrors: /403/ });
  await page.getByRole("link", { name: "New page" }).click();
  await page.getByLabel("Title").fill("My notes");
  await button(page, "Start writing").click();
  await button(page, "Source").click();
  await page.locator(".cm-content").click();
  await button(page, "List").click();
  await page.keyboard.press("Control+b");
  await page.keyboard.type("bold");
  await page.keyboard.press("End");
  await page.keyboard.press("Enter");
  await page.keyboard.type("[[teap");
  await eventually(() => page.locator(".cm-tooltip-autocomplete li").first().textContent()).toContain(
    "teapot",
  );
  await page.locator(".cm-tooltip-autocomplete li", { hasText: "teapot" }).click();
  expect(await textOf(page)).toBe("- **bold**\n- [[pots/teapot]]");
  await page.locator('#preview li a[href="/pots/teapot/"]').waitFor();

  await give(page, "paste", "image.png", PNG);
  await page.locator('#preview img[src*="do=upload"]').waitFor();
  await give(page, "drop", "image.png", Buffer.concat([PNG, Buffer.from("x")]));
  await page.locator("#attachment-list").getByRole("link", { name: "image-2.png", exact: true }).waitFor();
  await give(page, "paste", "virus.exe", Buffer.from("MZ"));
  await page.getByText(/virus\.exe.*is not allowed/).waitFor();

  await page.keyboard.press("Control+s");
  await page.waitForURL(/My_notes\/$/);
  expect(wiki.stored("My_notes.mdwn")).toBe(
    "- **bold**\n- [[pots/teapot]][[!img /My_notes/image.png]][[!img /My_notes/image-2.png]]",
  );
});

test("a draft survives a closed tab, merges with what was saved meanwhile, and is gone once saved", async () => {
  const first = await open("do=edit&page=draft");
  const address = first.url();
  await first.locator(".cm-content").press("Control+End");
  await first.keyboard.type("mine");
  const page = await first.context().newPage();
  await first.close();
  await wiki.commit({ "draft.mdwn": "theirs\n\ntwo\n\nthree\n" });

  await page.goto(address);
  expect(await page.locator("#draft-notice").isVisible()).toBe(true);
  await button(page, "Save").click();
  await page.waitForURL(/draft\/$/);
  expect(wiki.stored("draft.mdwn")).toBe("theirs\n\ntwo\n\nthree\n\nmine");

  await page.goto(address);
  expect(await page.locator("#draft-notice").isVisible()).toBe(false);
  await page.locator(".cm-content").press("x");
  await page.reload();
  await button(page, "Discard it").click();
  expect(await textOf(page)).toBe("theirs\n\ntwo\n\nthree\n\nmine");
});

test("several lines that are dictated at once change nothing else in the text", async () => {
  const text = "Some *words*.\n\n    code\n\n## Heading\n\n".repeat(12);
  await wiki.commit({ "long.mdwn": text });
  const page = await open("do=edit&page=long");
  await page.locator(".cm-content").press("Control+End");
  await page.keyboard.insertText("\nMore.\n");
  expect(await textOf(page)).toBe(`${text}\nMore.\n`);
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText("All\n\nnew.");
  expect(await textOf(page)).toBe("All\n\nnew.");
  await page.locator(".cm-content").fill("Once\nmore.");
  expect(await textOf(page)).toBe("Once\nmore.");
});

test("without script, a page is previewed, given a file, saved, renamed and removed", async () => {
  const page = await open("do=edit&page=plain", { javaScript: false });
  await page.getByLabel("Text", { exact: true }).fill("*typed*");
  await button(page, "Preview").click();
  await page.locator("#preview em").waitFor();
  await page.getByLabel("Add files").setInputFiles({ name: "a.png", mimeType: "image/png", buffer: PNG });
  await button(page, "Attach").click();
  await page.getByText("The file is attached").waitFor();
  await button(page, "Save").click();
  await page.locator('#content img[src="a.png"]').waitFor();

  await page.getByRole("link", { name: "Edit", exact: true }).click();
  await page.getByRole("link", { name: "Rename", exact: true }).click();
  await page.getByLabel("New name").fill("simple");
  await button(page, "Rename").click();
  await page.waitForURL(/simple\/$/);
  expect(wiki.stored("simple.mdwn")).toBe("*typed*\n\n[[!img a.png]]");

  await page.goto(wiki.cgi("do=remove&page=simple"));
  await button(page, "Remove").click();
  await page.waitForURL(wiki.url);
  expect(wiki.stored("simple.mdwn")).toBeUndefined();
});

test("each view is accessible and fits a phone", async () => {
  const page = await open("do=edit&page=tea", { expectErrors: /409/ });
  await button(page, "Source").click();
  await page.locator(".cm-content").press("Control+End");
  await page.keyboard.type("Mine.");
  await button(page, "Show changes").click();
  await page.locator("#changes ins").waitFor();
  await page.locator("#preview em").waitFor();
  await expectPresentable(page);

  await wiki.commit({ "tea.mdwn": `${wiki.stored("tea.mdwn")}\nTheirs.\n` });
  await button(page, "Save").click();
  await button(page, "Edit the text myself").click();
  await page.locator(".cm-conflict").first().waitFor();
  await page.getByText("once the conflict is settled").waitFor();
  await expectPresentable(page);

  for (const query of [
    "newpage",
    "create&page=new&from=tea",
    "attachments&page=tea",
    "rename&page=tea",
    "remove&page=tea",
  ]) {
    await page.goto(wiki.cgi(`do=${query}`));
    await expectPresentable(page);
  }

  await page.goto(wiki.cgi("do=rename&page=tea"));
  await page.getByLabel("New name").fill("chai");
  await button(page, "Rename").click();
  await page.getByText("These stayed where they were").waitFor();
  await expectPresentable(page);
});
