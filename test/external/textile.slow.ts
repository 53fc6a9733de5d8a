import { expect, test } from "vitest";
import { folderWith, node, PROGRAM, readIn } from "../support/plugins.ts";

test("links and directives survive the installed textile, which rewrites control characters", async () => {
  const folder = folderWith({
    "wiki.setup": "add_plugins: [textile, more]",
    "src/a.txtl": 'See *[[b]]* and &#xF8F0;99&#xF8F1;.\n\n[[!more text="The _rest_"]]',
    "src/b.mdwn": "",
  });
  await node(folder, PROGRAM, "build", "src", "out", "--setup", "wiki.setup");
  expect(readIn(folder, "out/a/index.html")).toMatch(
    /<strong><a href="..\/b\/">b<\/a><\/strong> and \uf8f099\uf8f1.*<div id="more">.*The <em>rest</s,
  );
});
