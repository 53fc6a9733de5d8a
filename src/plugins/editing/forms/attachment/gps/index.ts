import { runTask, type Task } from "hookwiki/util";
import { MetadataBudget } from "./budget.ts";
import { eraseExifGps } from "./exif.ts";
import { editPngMetadata } from "./png.ts";
import { eraseXmpGps } from "./xmp.ts";

const PNG = /^\x89PNG.{4}/s;
/** JPEG, GIF, WebP, TIFF, and HEIC or AVIF. */
const OTHER_IMAGE =
  /^(?:\xff\xd8\xff|GIF8|RIFF.{4}WEBP|II\*\0|MM\0\*|.{4}ftyp(?:hei[cmsx]|hev[cx]|m[is]f1|avi[fs]))/s;
const VIDEO_LOCATION = /\xa9xyz/g;

/** A phone's motion photo has a video after the picture. The video stores its location in a `©xyz` box. */
function eraseVideoGps(file: Buffer, budget: MetadataBudget): void {
  for (const { index: at } of file.toString("latin1").matchAll(VIDEO_LOCATION)) {
    budget.spend();
    if (at < 4) continue;
    const size = file.readUInt32BE(at - 4);
    const end = at - 4 + size;
    if (size > 100 || end > file.length || !/^[+-]\d/.test(file.toString("latin1", at + 8, end))) continue;
    file.fill(0, at, end).write("free", at);
  }
}

/** Searching a file for metadata is about this many times faster, per byte, than parsing Markdown. */
const BYTES_PER_COST = 100;

function copyWithoutGps(content: Uint8Array): Buffer {
  const file = Buffer.from(content);
  const budget = new MetadataBudget();
  const erase = (data: Buffer) => {
    eraseExifGps(data, budget);
    eraseXmpGps(data, budget);
    eraseVideoGps(data, budget);
  };
  if (PNG.test(file.toString("latin1", 0, 12))) return editPngMetadata(file, budget, erase);
  erase(file);
  return file;
}

export const REMOVE_GPS: Task<Uint8Array, Uint8Array> = {
  name: "gps",
  skipsCache: true,
  cost: ({ length }) => length / BYTES_PER_COST,
  load: async () => copyWithoutGps,
};

/**
 * Returns an image without its GPS data, and any other file unchanged. The data is overwritten in place, so the picture
 * is not compressed again, and keeps its orientation, colour profile and other metadata.
 */
export async function removeGpsData(content: Buffer): Promise<Buffer> {
  const start = content.toString("latin1", 0, 12);
  if (!PNG.test(start) && !OTHER_IMAGE.test(start)) return content;
  const { buffer, byteOffset, length } = await runTask(REMOVE_GPS, content);
  return Buffer.from(buffer, byteOffset, length);
}
