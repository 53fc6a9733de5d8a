import { expect, test } from "vitest";
import { useWiki } from "../../support/wiki.ts";

const wiki = useWiki({
  files: { "__33__/about.mdwn": "", "Green_tea.mdwn": "" },
  settings: { from_ikiwiki: true },
});

test("a site from ikiwiki redirects another spelling of a page's address, and no other address", async () => {
  const visit = async (path) => {
    const { status, url } = await wiki.visitor().go(path);
    return `${status} ${url.pathname}`;
  };
  expect(await visit("/!/about/")).toBe("200 /__33__/about/");
  expect(await visit("/green%20tea")).toBe("200 /Green_tea/");
  expect(await visit("/black_tea/")).toBe("404 /black_tea/");
});
