import { getParentFolder } from "../../../names/index.ts";
import { type GateCall, type Message, message, type WikiFile } from "../../index.ts";
import { isDiscussion } from "../discussion.ts";
import { createLockTest, listAddedNames } from "./lock-test.ts";
import { findReferences } from "./references.ts";

/** Source code such as `run.py` counts too. The highlight plugin makes it a page, but its name stays its whole path. */
function isAttachment({ kind, name, path }: WikiFile): boolean {
  return kind === "attachment" || (kind === "page" && name === path.normalize());
}

/**
 * Returns why the file is locked, or undefined. A rule locks the pages that it matches, the attachments that they have
 * or use, and any new name that would become the target of one of their links. `rule` is a PageSpec. Without it, the
 * settings `locked_pages` and `page_locks` are used.
 */
export function findLockReason(
  { site, file, attempt }: Pick<GateCall, "site" | "file" | "attempt">,
  rule?: string,
): Message | undefined {
  const { name } = file;
  if (createLockTest(site, attempt, rule)(name))
    return message("{name} is locked, so you cannot change it.", { name });
  const isLocked = createLockTest(site, { ...attempt, file: undefined }, rule);

  if (isAttachment(file)) {
    const parent = site.file(getParentFolder(name));
    const users = Array.from(findReferences(site, name), ({ page }) => page);
    const page = [...(parent?.kind === "page" ? [parent.name] : []), ...users].find(isLocked);
    if (page)
      return message("{name} is part of the locked page {page}, so you cannot change it.", { name, page });
  }

  for (const added of listAddedNames(site, name)) {
    if (isDiscussion(site, added)) continue;
    for (const { page, target } of findReferences(site, added)) {
      if (target === undefined || !isLocked(page)) continue;
      const values = { name: added, target, page };
      return message(
        "{name} would take the place of {target} in the locked page {page}; choose another name.",
        values,
      );
    }
  }
  return undefined;
}
