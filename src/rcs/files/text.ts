import { decodeText } from "../../base/decode.ts";
import { LIMITS } from "../../base/limits.ts";
import { diffLines, hasTooManyLines } from "../../markup/diff/lines.ts";
import type { FileChange, FileDiff, FileVersion, History } from "../rcs.ts";

function decodeUnlessBinary(content: Buffer): string | undefined {
  const { text } = decodeText(content);
  return text.includes("\0") ? undefined : text;
}

/** Returns the decoded lines with their line ends, or undefined if the file is binary or has too many lines. */
export function decodeLines(content: Buffer): string[] | undefined {
  const text = decodeUnlessBinary(content);
  if (text === undefined || hasTooManyLines(text)) return undefined;
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

export const stripLineEnd = (line: string): string => (line.endsWith("\n") ? line.slice(0, -1) : line);

export async function diffVersions(
  { before, after }: Pick<FileChange, "before" | "after">,
  source: Pick<History, "read" | "size">,
): Promise<FileDiff> {
  for (const version of [before, after]) {
    if (version && (await source.size(version)) > LIMITS.pageSize) return { kind: "large" };
  }
  const read = async (version: FileVersion | undefined) =>
    version ? decodeUnlessBinary(await source.read(version)) : "";
  const [oldText, newText] = await Promise.all([read(before), read(after)]);
  if (oldText === undefined || newText === undefined) return { kind: "binary" };
  if (hasTooManyLines(oldText) || hasTooManyLines(newText)) return { kind: "large" };
  return { kind: "text", hunks: diffLines(oldText, newText) };
}
