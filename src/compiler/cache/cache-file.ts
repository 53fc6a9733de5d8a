import { mkdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { digest } from "../../base/digest.ts";
import { writeStateFile } from "../../base/files.ts";
import { pause } from "../../base/pacing.ts";
import type { ExternalInputs } from "../external-inputs.ts";
import { stepThrough } from "../pacing.ts";
import type { Read } from "../reads.ts";
import { parseReadTable, ReadTable } from "./read-table.ts";
import { type CachedEntry, restoreFile, type StoredFile, storeFile } from "./stored-files.ts";

const VERSION = 3;
const FILE_NAME = "compiler-cache";

type Digests<Key> = readonly (readonly [read: Key, digest: string])[];

/** The state that lets the next run render only what changed. The file can always be deleted. */
export interface CacheContents {
  readonly externalInputs: ExternalInputs;
  readonly files: readonly CachedEntry[];
  readonly queryDigests: Digests<Read>;
  readonly scanQueryDigests: Digests<Read>;
}

/** The file has a header line, then this object as one line of JSON, and then the text of the reads. */
interface StoredContents {
  readonly externalInputs: ExternalInputs;
  readonly files: readonly StoredFile[];
  readonly queryDigests: Digests<number>;
  readonly scanQueryDigests: Digests<number>;
  readonly readLengths: readonly number[];
}

const toJsonLine = (value: unknown): Buffer => Buffer.from(`${JSON.stringify(value)}\n`);

function splitParts(bytes: Buffer): [header: Buffer, json: Buffer, text: Buffer] {
  const jsonStart = bytes.indexOf("\n") + 1;
  const textStart = bytes.indexOf("\n", jsonStart) + 1;
  return [bytes.subarray(0, jsonStart), bytes.subarray(jsonStart, textStart), bytes.subarray(textStart)];
}

/** The header contains a digest of each other part, so that damage is found before the parts are parsed. */
function createHeader(key: string, parts: readonly Buffer[]): Buffer {
  return toJsonLine({ version: VERSION, key, parts: parts.map(digest) });
}

/** Returns an id that changes whenever the cache file is written, or undefined if there is no file. */
export function readCacheFileId(folder: string): string | undefined {
  const stats = statSync(join(folder, FILE_NAME), { throwIfNoEntry: false });
  return stats && `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

/** Returns undefined if the file is missing, damaged, or saved under another key. */
export function loadCache(folder: string, key: string): CacheContents | undefined {
  try {
    const [header, json, text] = splitParts(readFileSync(join(folder, FILE_NAME)));
    if (!header.equals(createHeader(key, [json, text]))) return undefined;
    const stored: StoredContents = JSON.parse(json.toString());
    const getRead = parseReadTable(text.toString(), stored.readLengths);
    const restoreDigests = (digests: Digests<number>): Digests<Read> =>
      digests.map(([number, digest]) => [getRead(number), digest]);
    return {
      externalInputs: stored.externalInputs,
      files: stored.files.map((file) => restoreFile(file, getRead)),
      queryDigests: restoreDigests(stored.queryDigests),
      scanQueryDigests: restoreDigests(stored.scanQueryDigests),
    };
  } catch {
    return undefined;
  }
}

/** Pauses regularly, so that a server can answer requests meanwhile. */
export async function saveCache(folder: string, key: string, contents: CacheContents): Promise<void> {
  const table = new ReadTable();
  const files: StoredFile[] = [];
  await stepThrough(contents.files, (file) => files.push(storeFile(file, table)));
  // A result that no page reads has no number in the table, and is not saved.
  const storeDigests = (digests: Digests<Read>): Digests<number> =>
    digests.flatMap(([read, digest]) => {
      const number = table.findNumber(read);
      return number === undefined ? [] : [[number, digest] as const];
    });
  const { text, lengths } = table.serialize();
  await pause();
  const stored: StoredContents = {
    externalInputs: contents.externalInputs,
    files,
    queryDigests: storeDigests(contents.queryDigests),
    scanQueryDigests: storeDigests(contents.scanQueryDigests),
    readLengths: lengths,
  };
  const parts = [toJsonLine(stored), Buffer.from(text)];
  await pause();
  mkdirSync(folder, { recursive: true });
  writeStateFile(join(folder, FILE_NAME), Buffer.concat([createHeader(key, parts), ...parts]));
}
