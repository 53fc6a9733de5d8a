import fc from "fast-check";
import { expect, test } from "vitest";
import { renderCheckedMarkdown } from "../../src/markup/markdown/render.ts";
import { toSanitizedForm } from "../../src/markup/sanitize/normal-form.ts";
import { sanitizeSync } from "../../src/markup/sanitize/scrub.ts";
import { sanitizeHtml } from "../../src/markup/sanitize.ts";

test.each([
  ["script", "a<script>alert(1)</script>b", "ab"],
  ["CSS", '<style>p{}</style><p style="color:red">a</p>', "<p>a</p>"],
  ["event handlers", '<img src="a.png" onerror="alert(1)">', '<img src="a.png" />'],
  ["script URLs", '<a href="javascript:alert(1)">a</a>', "<a>a</a>"],
  ["disguised script URLs", '<a href=" jav&#x09;ascript&colon;alert(1)">a</a>', "<a>a</a>"],
  ["script URLs in forms", '<form action="javascript:alert(1)"></form>', "<form></form>"],
  ["SVG in a data URL", '<img src="data:image/svg+xml;base64,AAAA">', "<img />"],
  ["frames and objects", '<iframe src="a"></iframe><object data="a">b</object><embed src="a">', "b"],
  ["SVG and MathML", "<svg><a>x</a></svg><math><mi>y</mi></math>", "<a>x</a>y"],
  ["comments", "a<!-- <b> -->b<![CDATA[c]]><?d?>", "ab"],
  ["markup hidden in raw text", "<textarea><img src=x></textarea>", "&lt;img src=x&gt;"],
  [
    "controls that join another form",
    '<button form="edit" formaction="//a">b</button>',
    "<button>b</button>",
  ],
  [
    "names that would hide the document's own",
    '<form name="body"><img name="head" /></form>',
    "<form><img /></form>",
  ],
  ["password fields", '<input type="PASSWORD" name="p">', '<input name="p" />'],
  ["an end tag that would close the page's frame", "a</div>b", "ab"],
  ["an attribute that holds a placeholder", '<b title="\x911\x92">\x912\x92</b>', "<b>\x912\x92</b>"],
])("the sanitiser removes %s", async (_, html, expected) => {
  expect(await sanitizeHtml(html)).toBe(expected);
});

test.each([
  '<a href="../a?b=1&amp;c#d" rel="me" class="x" id="y">a</a>',
  '<a href="irc://irc.example/#wiki">a</a>',
  '<img src="data:image/png;base64,AAAA" alt="" />',
  '<video controls="" poster="a.png"><source src="a.webm" type="video/webm" /></video>',
  '<details open=""><summary>a</summary><font color="red">b</font></details>',
  '<form action="https://example.org/" method="get"><input type="text" name="q" /></form>',
])("the sanitiser keeps %s", async (html) => {
  expect(await sanitizeHtml(html)).toBe(html);
});

test("sloppy HTML comes out balanced and plainly written", async () => {
  expect(await sanitizeHtml("<UL Class=a title='\"<>'><li>1 < 2<li><b>&eacute;<br>")).toBe(
    '<ul class="a" title="&quot;&lt;&gt;"><li>1 &lt; 2</li><li><b>é<br /></b></li></ul>',
  );
});

test.each(["title", "script", "textarea", "iframe", "noembed", "noframes", "plaintext"])(
  "a mention of <%s> does not swallow the rest of the page",
  async (name) => {
    expect(await sanitizeHtml(`<p>the <${name}> tag</p><p>more</p>`)).toBe(
      `<p>the &lt;${name}&gt; tag</p><p>more</p>`,
    );
  },
);

test("no entity forges a placeholder", async () => {
  expect(await sanitizeHtml("&#145;0&#146; &#x91;0&#x92; &#1450&#146")).not.toMatch(/[\x91\x92]/);
});

test.each(["<b>", "<svg>", "<iframe><b>x</iframe><b>"])(
  "endless nesting of %s is refused, naming the limit",
  async (start) => {
    await expect(sanitizeHtml(start.repeat(100_000))).rejects.toThrow("limit of 512");
  },
);

test("elements that a parent's end tag closes do not count as nested", async () => {
  expect(await sanitizeHtml("<b><svg></b>".repeat(1000))).toBe("<b></b>".repeat(1000));
});

const ATTACK = '<img src="x" onerror="alert(1)">';

// Each is of a kind that got through sanitize-html 2.17.5 with some options.
test.each([
  ["a textarea in SVG", `<svg><textarea>${ATTACK}</textarea></svg>`],
  ["an xmp in MathML", `<math><xmp>${ATTACK}</xmp></math>`],
  ["a textarea whose end tag has a slash", `<textarea></textarea/>${ATTACK}</textarea>`],
  ["a style in MathML", `<math><annotation-xml><style>${ATTACK}</style></annotation-xml></math>`],
  ["a noscript that its parent closes", `<div><noscript></div><p title="</noscript>${ATTACK}">`],
  ["a noscript hidden in CDATA", `<![CDATA[><noscript>]]><p title='</noscript>${ATTACK}'>`],
  ["nested iframes", `${"<iframe>".repeat(20)}${ATTACK}</iframe>`],
  ["an animated link", '<svg><a><animate attributeName="href" values="#a;javascript:alert(1)" />a</a></svg>'],
  [
    "a prefixed animation",
    '<svg><a><svg:set attributeName="xlink:href:x" to="javascript:alert(1)" /></a></svg>',
  ],
  ["a refresh", '<meta http-equiv="refresh" content="0;url=javascript:alert(1)">'],
  ["a srcset", '<img srcset="a.png 1x, javascript:alert(1) 2x">'],
])("no script gets through in %s", async (_, html) => {
  const harmlessTag = /<\/?(a|div|p|img)( (src="x"|title="[^"<>]*"))?( \/)?>/g;
  expect((await sanitizeHtml(html)).replace(harmlessTag, "")).not.toMatch(/[<>]/);
});

test("Markdown that skips the sanitiser is exactly what the sanitiser would return", async () => {
  const unit = fc.constantFrom(
    ..."a \n\"'&<>*`[]!\\|",
    "\n\n",
    "\n- ",
    "\n2. ",
    "\n> ",
    "\n# ",
    "\n: ",
    "\n    ",
    "\n```\n",
    "\n-|-\n",
    "~~",
    "  \n",
    "](a 'b\"')",
    "](javascript:a)",
    "](a/b c.png =1x2)",
    "![",
    "<http://a/>",
    "http://a/",
    "&quot;",
    "&#39;",
    "<b>",
    "\x910\x92",
  );
  const link = '<a href="a&#39;">&quot;b&#39;</a>';
  let skipped = 0;
  const property = fc.asyncProperty(
    fc.string({ unit, maxLength: 14, size: "max" }),
    fc.boolean(),
    async (text, classic) => {
      const { markup, isSafe } = renderCheckedMarkdown(text, { classic });
      if (!isSafe) return;
      skipped++;
      const linked = markup.replaceAll("\x910\x92", link);
      expect(await toSanitizedForm(linked)).toBe(sanitizeSync(linked));
    },
  );
  await fc.assert(property, { numRuns: 4000 });
  expect(skipped).toBeGreaterThan(2000);
});
