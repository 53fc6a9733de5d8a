import { describe, expect, test } from "vitest";
import { buildSite } from "../support/site.ts";

const MOVED = { from_ikiwiki: true, add_plugins: ["goodstuff", "sidebar"] };

describe("a site from ikiwiki", () => {
  test("shows an indented directive's result in a toggleable, and links to a table's data", async () => {
    const site = await buildSite(
      {
        "a.mdwn": '[[!toggleable text="""\n    [[!table file=prices.csv]]\n\n    More\n"""]]',
        "prices.csv": "item,price\ntea,2",
      },
      MOVED,
    );
    expect(site.content("a")).toMatch(/<td>tea<.*<a href="..\/prices.csv">.*<p>More<\/p>/s);
  });
});
