import { beforeAll, expect, test } from "vitest";
import { expectPresentable, useBrowser } from "../../support/browser.ts";
import { PASSWORD, useWiki } from "../../support/wiki.ts";

const browser = useBrowser();
const wiki = useWiki({
  files: { "index.mdwn": "Welcome.", "plans.mdwn": "Our plans." },
  settings: { private: true },
});
/** Browsers offer no passkeys to an IP address. */
const getRoot = () => wiki.url.replace("127.0.0.1", "localhost");
beforeAll(() => wiki.set({ url: getRoot() }));

async function press(page, name) {
  await page.waitForLoadState();
  await Promise.all([page.waitForEvent("load"), page.getByRole("button", { name, exact: true }).click()]);
}

async function enterPassword(page, address) {
  await page.context().clearCookies();
  await page.goto(getRoot() + address);
  await page.getByLabel("Name", { exact: true }).fill("alice");
  await page.getByLabel("Password", { exact: true }).fill(PASSWORD);
  await press(page, "Sign in");
}

test("a passkey is added, signs in, cannot be replayed, and is removed", async () => {
  const page = await browser.open(getRoot(), { expectErrors: /403/ });
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("WebAuthn.enable");
  const { authenticatorId } = await devtools.send("WebAuthn.addVirtualAuthenticator", {
    options: {
      protocol: "ctap2",
      transport: "internal",
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
  await enterPassword(page, "wiki.cgi?do=secondfactors");
  await page.getByLabel("Name of the device").fill("Laptop");
  await press(page, "Add a passkey");
  expect(await page.getByRole("status").innerText()).toMatch(/recovery codes/);

  await enterPassword(page, "plans/");
  await expectPresentable(page);
  const sent = page.waitForRequest((request) => /credential=%7B/.test(request.postData() ?? ""));
  await press(page, "Use a passkey");
  expect(await page.locator("#content").innerText()).toBe("Our plans.");

  const credential = new URLSearchParams((await sent).postData()).get("credential");
  const other = wiki.visitor("alice");
  const form = await other.open("do=prefs");
  expect((await other.press(form, "Use Passkey")).alert).toMatch(/^Passkeys need JavaScript/);
  for (const bad of [credential, "null", "{"]) {
    await other.press(form, "Use Passkey", { options: "1" });
    expect((await other.press(form, "Use Passkey", { credential: bad })).alert).toMatch(/not accepted/);
  }

  await page.goto(`${getRoot()}wiki.cgi?do=secondfactors`);
  await page.getByRole("button", { name: "Add a passkey" }).click();
  expect(await page.getByRole("alert").innerText()).toMatch(/gave no passkey/);
  await press(page, "Set up an app");
  const qrCode = await page.getByRole("img", { name: "The key as a QR code" }).locator("svg").boundingBox();
  expect(qrCode).toMatchObject({ width: 240, height: 240 });
  await expectPresentable(page);
  await press(page, "Remove");
  await devtools.send("WebAuthn.removeVirtualAuthenticator", { authenticatorId });
  await enterPassword(page, "plans/");
  expect(await page.locator("#content").innerText()).toBe("Our plans.");
});
