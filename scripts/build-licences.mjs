// The licences of bundled packages ask that their notices go with every copy.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";

const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice|copying)/i.test(file))
    .map((file) => readFileSync(`${folder}/${file}`, "utf8").trim());
  return [`==== ${name} ${version}${license ? ` (${license})` : ""}`, ...texts].join("\n\n");
}

/** Writes the notice of each package that any of the files belongs to. */
export function writeLicences(files, target) {
  const folders = new Set(files.flatMap((file) => PACKAGE_FOLDER.exec(file) ?? []));
  writeFileSync(target, `${[...folders].sort().map(noticeOf).join("\n\n")}\n`);
}
