import { expect, test } from "vitest";
import { useWiki } from "../../support/wiki.ts";

const LIST = `\`\`\`
- [ ] tea
\`\`\`

[[!inline pages="shared"]]

[[!inline pages="shared" raw=yes]]

- [ ] tea
- [ ] tea
  1. [X] cup

> * [ ] pot
`;

const wiki = useWiki({
  files: { "shared.mdwn": "- [ ] tea\n", "locked.mdwn": "- [ ] tea\n", "policy.mdwn": "- [ ] tea\n" },
  settings: { add_plugins: ["checklist", "proposals"], locked_pages: "locked", review_pages: "policy" },
});
const alice = wiki.visitor("alice");

async function listBoxes(page, text = undefined) {
  if (text) await wiki.commit({ [`${page}.mdwn`]: text });
  await alice.signIn();
  return (await alice.go(`${page}/`))
    .all(({ attribs }) => "data-tick" in attribs)
    .map(({ attribs }) => attribs);
}

function tick(box, ticked = "1") {
  const query = Object.fromEntries(new URL(box["data-tick"], wiki.url).searchParams);
  return alice.post({ ...query, box: box["data-box"], ticked }, { headers: { accept: "application/json" } });
}

test("a tick is one commit that changes its own box, among duplicates, code and inlined pages", async () => {
  const [inlined, raw, , second, cup, pot] = await listBoxes("list", LIST);
  const before = wiki.head();
  for (const box of [second, pot, inlined]) await tick(box);
  await tick(cup, "");
  expect((await tick(raw)).html).toContain("can only be changed there");
  expect(wiki.stored("list.mdwn")).toBe(
    LIST.replace("- [ ] tea\n  1. [X]", "- [x] tea\n  1. [ ]").replace("[ ] pot", "[x] pot").trim(),
  );
  expect(wiki.stored("shared.mdwn")).toBe("- [x] tea");
  expect(wiki.git("log", "--format=%s", `${before}..main`).trim().split("\n")).toEqual([
    "Untick: cup",
    "Tick: tea",
    "Tick: pot",
    "Tick: tea",
  ]);
});

test("a tick follows its item in a page that has changed, and is refused if the item is gone", async () => {
  const [first, second] = await listBoxes("changed", "- [ ] cup\r\n- [ ] tea\r\n");
  await wiki.commit({ "changed.mdwn": "- [ ] pot\r\n- [ ] lid\r\n- [ ] tea\r\n" });
  expect([(await tick(first)).status, (await tick(second)).status]).toEqual([409, 200]);
  expect(wiki.stored("changed.mdwn")).toBe("- [ ] pot\r\n- [ ] lid\r\n- [x] tea");
});

test.each([
  ["locked", 403],
  ["policy", 202],
])("a tick on the page %s is not published", async (page, status) => {
  const [box] = await listBoxes(page);
  expect([(await tick(box)).status, wiki.stored(`${page}.mdwn`)]).toEqual([status, "- [ ] tea"]);
});
