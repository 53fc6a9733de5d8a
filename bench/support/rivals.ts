import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Shown } from "../../test/support/visitor.ts";
import { timed } from "./figures.ts";
import { git, measured, run, scratch } from "./processes.ts";
import { cloneOf, setupFile } from "./site.ts";

const ikiwikis = new WeakMap();

/** Sets a site up under ikiwiki, once. Anyone may edit it, which spares ikiwiki the cost of a sign-in. */
export function ikiwikiFor(site) {
  if (!ikiwikis.has(site)) ikiwikis.set(site, setUpIkiwiki(site));
  return ikiwikis.get(site);
}

function setUpIkiwiki({ source, settings }) {
  const repository = cloneOf(source, "--bare");
  const srcdir = cloneOf(
    repository,
    "-c",
    "pull.rebase=false",
    "-c",
    "user.name=wiki",
    "-c",
    "user.email=wiki@example.org",
  );
  const [output, wrapper] = [scratch(), path.join(scratch(), "ikiwiki.cgi")];
  const setup = setupFile({
    ...settings,
    add_plugins: [...(settings.add_plugins ?? []), "anonok"],
    srcdir,
    destdir: output,
    rcs: "git",
    gitorigin_branch: "origin",
    gitmaster_branch: "main",
    cgi_wrapper: wrapper,
    cgi_wrappermode: "0755",
    git_wrapper: path.join(repository, "hooks/post-update"),
    git_wrappermode: "0755",
  });
  const build = measured(["ikiwiki", "--setup", setup, "--rebuild", "--gettime"]);
  run(["ikiwiki", "--setup", setup, "--wrappers"]);

  const request = (query, input = "") => {
    const method = { REQUEST_METHOD: input ? "POST" : "GET", QUERY_STRING: query, REMOTE_ADDR: "127.0.0.1" };
    const body = { CONTENT_TYPE: "application/x-www-form-urlencoded", CONTENT_LENGTH: String(input.length) };
    return run([wrapper], { input, env: { ...method, ...body } });
  };
  return {
    build,
    repository,
    output,
    async save(page, change, expected) {
      const form = new Shown(
        new URL("http://localhost"),
        200,
        new Headers(),
        request(`do=edit&page=${encodeURIComponent(page)}`),
      );
      const { fields } = form.form("Save Page");
      const body = new URLSearchParams({
        ...fields,
        _submit: "Save Page",
        editcontent: change(fields.editcontent),
      });
      return timed(() => {
        request("", body.toString());
        if (!readFileSync(path.join(output, page, "index.html"), "utf8").includes(expected))
          throw new Error("not saved");
      });
    },
  };
}

/** The command that has Hugo render the site's Markdown, with no links, directives, history or sanitising. */
export function hugoCommandFor({ source }) {
  const root = scratch();
  const write = (name, text) => {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), text);
  };
  write(
    "config.toml",
    'disableKinds = ["taxonomy", "term", "RSS", "sitemap", "section"]\n[markup.goldmark.renderer]\nunsafe = true\n',
  );
  write("layouts/_default/single.html", "<!DOCTYPE html><title>{{ .Title }}</title>{{ .Content }}");
  const pages = git(source, "ls-files", "-z", "*.mdwn", "*.md", "*._comment").split("\0").filter(Boolean);
  for (const [number, name] of pages.entries()) {
    // Two braces would start one of Hugo's shortcodes.
    const text = readFileSync(path.join(source, name), "utf8").replaceAll("{{", "{ {");
    write(`content/page${number}.md`, `---\ntitle: Page ${number}\n---\n${text}`);
  }
  return () => ["hugo", "--quiet", "--source", root, "--destination", scratch()];
}
