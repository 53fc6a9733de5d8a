import { readFileSync } from "node:fs";
import { installedPath } from "../../base/installation.ts";
import { memoize } from "../../base/memoize.ts";
import { type OutputPath, outputPath } from "../../names/index.ts";
import type { Page } from "../index.ts";

const readScript = memoize(16, (name) => ({
  path: outputPath(`ikiwiki/${name}.js`),
  content: readFileSync(installedPath("dist", "browser", `${name}.js`)),
}));

/** Publishes one of hookwiki's browser scripts as `ikiwiki/NAME.js`, and returns the path for `page.addScript`. */
export function publishScript(page: Page, name: string): OutputPath {
  const { path, content } = readScript(name);
  page.emit(path, content);
  return path;
}
