import type { GateCall } from "hookwiki";
import { decodeText, getExtension } from "hookwiki/util";

const OFFICE = "application/vnd.openxmlformats-officedocument";
const OPEN_DOCUMENT = "application/vnd.oasis.opendocument";

/** The type that each extension's content must have. Formats with macros, such as `.xlsm`, have other types. */
const ARCHIVE_TYPES = new Map([
  ["docx", `${OFFICE}.wordprocessingml.document`],
  ["xlsx", `${OFFICE}.spreadsheetml.sheet`],
  ["pptx", `${OFFICE}.presentationml.presentation`],
  ["odt", `${OPEN_DOCUMENT}.text`],
  ["ods", `${OPEN_DOCUMENT}.spreadsheet`],
  ["odp", `${OPEN_DOCUMENT}.presentation`],
  ["odg", `${OPEN_DOCUMENT}.graphics`],
]);

const END_RECORD = { signature: "PK\x05\x06", size: 22 };
const DIRECTORY_ENTRY = { signature: "PK\x01\x02", size: 46 };

/** Returns the names in a ZIP file's central directory, or undefined if the directory is damaged. */
function listZipEntries(zip: Buffer): string[] | undefined {
  const end = zip.lastIndexOf(END_RECORD.signature);
  if (end < 0 || end + END_RECORD.size > zip.length) return undefined;
  const names: string[] = [];
  let at = end - zip.readUInt32LE(end + 12);
  if (at !== zip.readUInt32LE(end + 16)) return undefined;
  while (at < end) {
    const start = at + DIRECTORY_ENTRY.size;
    if (start > end || zip.toString("latin1", at, at + 4) !== DIRECTORY_ENTRY.signature) return undefined;
    const nameEnd = start + zip.readUInt16LE(at + 28);
    names.push(zip.toString("latin1", start, nameEnd));
    // An extra field and a comment follow the name.
    at = nameEnd + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
  }
  return names;
}

function isMacroEntry(name: string): boolean {
  // OpenDocument lists its macro libraries in these two files even if they are empty.
  if (/\/(script-l[bc]\.xml)?$/.test(name)) return false;
  return /(^|\/)(Basic\/|Scripts\/|macrosheets\/|vbaProject)/i.test(name);
}

/** Spreadsheets export CSV as UTF-8, UTF-16 or a Windows code page. `type` says text only for UTF-8. */
function isCsv(content: Buffer, type: string): boolean {
  return !/html|xml/.test(type) && !/[^\P{Cc}\s\x7f-\x9f]/u.test(decodeText(content).text);
}

/** Returns whether the file's content is the kind of office document that its extension claims, with no macros. */
export async function isOfficeDocument({ file, attempt, read }: GateCall): Promise<boolean> {
  const [extension, type] = [getExtension(file.path), attempt.file?.mimeType ?? ""];
  if (!read) return false;
  if (extension === "csv") return isCsv(await read(), type);
  if (ARCHIVE_TYPES.get(extension) !== type) return false;
  const entries = listZipEntries(await read());
  return entries !== undefined && !entries.some(isMacroEntry);
}
