import { describe, expect, test, vi } from "vitest";
import { editSetup } from "../../src/setup/edit.ts";
import { CORE } from "../../src/setup/index.ts";
import { parseSetup } from "../../src/setup/parse.ts";
import { convertPerlSetup } from "../../src/setup/perl/convert.ts";
import { loadSetup } from "../../src/site/load-setup.ts";

const wrap = (lines) => `#!/usr/bin/perl\nuse strict;\nuse IkiWiki::Setup::Standard {\n${lines}\n}\n`;
const read = (text) => parseSetup(text, "old.setup").values;

describe("a setup file in Perl's form", () => {
  test.each([
    [String.raw`'it\'s a\\b \n # $x'`, String.raw`it's a\b \n # $x`],
    [String.raw`"a\@b \$5 \"q\"\t\x{e9}\x41\101 @ $"`, 'a@b $5 "q"\téAA @ $'],
    ["q{a {b} c} . qq(-$ENV{FRUIT}-) . 1 . q#x#", "a {b} c-fig-1x"],
    ["022", 18],
    ["-1_000", -1000],
    ["undef", null],
    ["$ENV{'FRUIT'}", "fig"],
    ["$ENV{NO_FRUIT}", null],
    ["$ENV{NO_FRUIT} || $ENV{FRUIT} . 's'", "figs"],
    ["'' // 'unused'", ""],
    ["[qw{a\n b}, # c\n ('d',, 'e'), qw//, []]", ["a", "b", "d", "e", []]],
    ["{ q => 1, 'a b' => { y => [2] }, qw(k v) }", { q: 1, "a b": { y: [2] }, k: "v" }],
    [String.raw`qr/^a\/b$|\.c$/i`, String.raw`(?^i:^a\/b$|\.c$)`],
  ])("reads %s", (perl, value) => {
    vi.stubEnv("FRUIT", "fig");
    expect(read(wrap(`key => ${perl}, last => 1`))).toEqual({ key: value, last: 1 });
    vi.unstubAllEnvs();
  });

  test.each([
    "`id`",
    "qx/id/",
    "lc('A')",
    "$home",
    '"$home/wiki"',
    '"@{[ 1 ]}"',
    '"\\Uloud"',
    "qr/$home/",
    "'a' x 3",
    "'a' rss => 1",
    "{ 'odd' }",
    "[".repeat(10_000),
  ])("refuses code by its line, with the command that converts the file (%#)", (perl) => {
    expect(() => read(wrap(`key => ${perl},`))).toThrow(/^old.setup:4: .*--dumpsetup old.setup.yaml$/);
  });

  test("refuses code around the settings, and a file that is cut short", () => {
    expect(() => read(`mkdir "x";\n${wrap("")}`)).toThrow(/^old.setup:1: .*mkdir/);
    expect(() => read(`${wrap("")};\nmkdir "x";`)).toThrow(/^old.setup:7: .*mkdir/);
    expect(() => read(wrap("a => 'b,"))).toThrow(/^old.setup:4: .*no closing '/);
    expect(() => read(wrap("a => 1").slice(0, -2))).toThrow("The file ends");
  });

  test("gives settings, and warnings at their lines", async () => {
    const text = wrap("exclude => qr/\\.BAK$/i, umask => 022, locale => undef,\r\nrss => 0,\r\nrss => 1");
    const { settings, warnings } = await loadSetup({ file: "old.setup", text });
    expect("notes.bak").toMatch(new RegExp(settings.get(CORE.exclude)));
    expect([settings.get(CORE.umask), settings.get(CORE.locale)]).toEqual(["18", ""]);
    expect(warnings).toMatchObject([{ line: 6, message: expect.stringContaining("more than once") }]);
  });

  test("stays Perl when a setting is changed, with every other line as it was", () => {
    const before = wrap(
      "\trss => 0,\n\turl => $ENV{URL}, # where\n\twikiname => 'a', # name\n\trss => 1,\n\tx => 1",
    );
    const changes = { wikiname: "Ann's $x \\", adminuser: ["ann"], private: true, rss: undefined };
    expect(editSetup(before, changes)).toBe(
      wrap(
        "\tprivate => 1,\n\tadminuser => ['ann'],\n\turl => $ENV{URL}, # where\n\twikiname => 'Ann\\'s $x \\\\', # name\n\tx => 1",
      ),
    );
  });

  test("converts to YAML with the same values, and its comments", () => {
    const perl = wrap(
      "# name\nwikiname => '007', # secret\n\n#atom => 1,\n#wrappers => [\nlocked_pages => '!*/a', b => [qw{c d}]",
    );
    const yaml = convertPerlSetup(perl, "old.setup");
    expect(read(yaml)).toEqual(read(perl));
    expect(yaml).toContain("# name\n# secret\nwikiname: '007'\n\n#atom: 1\n#wrappers => [\nlocked_pages:");
  });
});
