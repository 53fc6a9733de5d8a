import { expect, test } from "vitest";
import { expectPresentable, useBrowser } from "../support/browser.ts";
import { EDITING_PLUGINS, PNG } from "../support/editing.ts";
import { PASSWORD, useWiki } from "../support/wiki.ts";

const write = (time, room, item) =>
  `# Meeting\n\nWe meet at ${time}.\n\n## Place\n\nThe ${room} is booked.\n\n## Bring\n\n- ${item}\n`;
const wiki = useWiki({
  files: { "notes.mdwn": write("four", "hall", "cups"), "photos.mdwn": "Photos.\n\n" },
  settings: { add_plugins: EDITING_PLUGINS },
});
const browser = useBrowser();
const button = (page, name) => page.getByRole("button", { name, exact: true });

async function open(name) {
  const page = await browser.open(wiki.cgi(`do=edit&page=${name}`), { expectErrors: /409/ });
  await page.fill("[name=name]", "alice");
  await page.fill("[name=password]", PASSWORD);
  await page.click("[value=Login]");
  await page.locator(".cm-content").waitFor();
  return page;
}

test("a writer hears of another's save, and settles the conflict without seeing a marker", async () => {
  const page = await open("notes");
  await button(page, "Source").click();
  await page.locator(".cm-content").press("Control+a");
  await page.keyboard.insertText(write("five", "shed", "mugs"));
  await wiki.visitor("bob").edit("notes", write("six", "attic", "spoons"));
  await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
  await page.getByText("bob has saved this page").waitFor();
  await button(page, "Save").click();

  await button(page, "Keep mine").first().waitFor();
  expect(await page.locator("body").innerText()).not.toContain("<<<");
  expect(await page.locator(".conflicts li:first-child mark").allTextContents()).toEqual(["five", "six"]);
  await expectPresentable(page);
  for (const name of ["Keep theirs", "Undo the last choice", "Keep mine", "Keep theirs", "Keep both"])
    await button(page, name).first().click();
  await button(page, "Save").click();
  await page.waitForURL(/notes\/$/);
  expect(wiki.stored("notes.mdwn")).toBe(write("five", "attic", "mugs\n- spoons").trim());
});

test("a waiting picture shows in visual mode, and comes back with a cancelled draft", async () => {
  const page = await open("photos");
  const [address, before] = [page.url(), wiki.head()];
  const expectPicture = () =>
    page.waitForFunction(() => document.querySelector(".cm-content img[src*='do=upload']")?.naturalWidth);
  await page.locator(".cm-content").press("Control+End");
  await page.setInputFiles("#attachment", { name: "cup.png", mimeType: "image/png", buffer: PNG });
  await page.locator("#attachment-list").getByText("Not saved yet").waitFor();
  await page.locator(".cm-content").press("Control+Home");
  await expectPicture();
  page.once("dialog", (dialog) => dialog.accept());
  await button(page, "Cancel").click();
  await page.waitForURL(/photos\/$/);
  expect(wiki.head()).toBe(before);

  await page.goto(address);
  await button(page, "Get that text back").click();
  await page.locator("#attachment-list").getByText("Not saved yet").waitFor();
  await expectPicture();
  await button(page, "Save").click();
  await page.waitForURL(/photos\/$/);
  expect(wiki.git("show", "--name-only", "--format=", "main")).toBe("photos.mdwn\nphotos/cup.png");
});
