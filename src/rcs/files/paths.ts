import { formatInEnglish, type Message, message } from "../../base/messages.ts";
import { findPathError, isSourcePath, type SourcePath, toPrintable } from "../../names/index.ts";
import type { SkippedFile } from "../rcs.ts";

/** Bytes that are not UTF-8 all decode to this character, so two such names could not be told apart. */
const REPLACEMENT_CHARACTER = "\ufffd";

export function isWikiPath(path: string): path is SourcePath {
  return !path.includes(REPLACEMENT_CHARACTER) && isSourcePath(path, { dotFiles: true });
}

/** Returns the reason why `isWikiPath` rejects the path. */
export function describeBadName(path: string): Message {
  const reason = findPathError(path, { dotFiles: true }) ?? message("it is not UTF-8");
  return message("its name is not valid: {reason}", { reason });
}

export const IS_SYMLINK = message("it is a symbolic link");
export const IS_SUBMODULE = message("it is a submodule");

export function createSkippedFile(path: string, reason: Message): SkippedFile {
  return { path: toPrintable(path), reason: formatInEnglish(reason) };
}
