import { crc32 } from "node:zlib";
import type { MetadataBudget } from "./budget.ts";

const SIGNATURE_SIZE = 8;
/** Text chunks that cannot be edited in place: ImageMagick's copies of metadata, and compressed XMP. */
const DROPPED =
  /^(?:(?:tEXt|zTXt|iTXt)(?:Raw profile type (?:exif|app1|xmp)\0|exif:GPS)|(?:iTXtXML:com\.adobe\.xmp\0[^\0])|zTXtXML:com\.adobe\.xmp|zxIf)/i;
const EDITED = /^(?:eXIf|iTXt|tEXt)/i;

/** Runs `erase` on the chunks that hold metadata, and corrects their checksums. It may overwrite `file`. */
export function editPngMetadata(file: Buffer, budget: MetadataBudget, erase: (data: Buffer) => void): Buffer {
  let [from, to] = [SIGNATURE_SIZE, SIGNATURE_SIZE];
  // A chunk is a length, a type, the data and a checksum.
  while (from + 12 <= file.length) {
    const end = from + 12 + file.readUInt32BE(from);
    if (end > file.length) break;
    budget.spend();
    const start = file.toString("latin1", from + 4, Math.min(end - 4, from + 40));
    if (!DROPPED.test(start)) {
      if (EDITED.test(start)) {
        erase(file.subarray(from + 8, end - 4));
        file.writeUInt32BE(crc32(file.subarray(from + 4, end - 4)), end - 4);
      }
      to += file.copy(file, to, from, end);
    }
    from = end;
    if (start === "IEND") break;
  }
  // Some programs append their own data after the last chunk.
  erase(file.subarray(from));
  return file.subarray(0, to + file.copy(file, to, from));
}
