import { type PageName, type Site, WikiError } from "hookwiki";
import { getErrorMessage, getExtension, LIMITS } from "hookwiki/util";
import { LRUCache } from "lru-cache";
import type { Sharp } from "sharp";
import type { Size } from "./size.ts";

/** sharp chooses a decoder by a file's content, so only files with one of these signatures may reach it. */
const SIGNATURES: Readonly<Record<string, RegExp>> = {
  png: /^\x89PNG/,
  jpeg: /^\xff\xd8\xff/,
  gif: /^GIF8[79]a/,
  webp: /^RIFF.{4}WEBP/s,
  avif: /^.{4}ftypavi[fs]/s,
  tiff: /^(II\*\0|MM\0\*)/,
};

export function getImageFormat(name: string): string {
  const extension = getExtension(name);
  return { jpg: "jpeg", tif: "tiff" }[extension] ?? extension;
}

export const RASTER_FORMATS = Object.keys(SIGNATURES);

/** One picture: a whole file, or one frame of it. */
export interface Raster {
  readonly site: Site;
  readonly name: PageName;
  readonly frame: number | undefined;
  /** The formats that the file's content is allowed to have. */
  readonly formats: readonly string[];
}

export interface ImageInfo {
  /** The size of one frame, after EXIF rotation. */
  readonly size: Size;
  readonly animation: "none" | "resizable" | "unresizable";
}

async function processImage<Result>(
  raster: Raster,
  animated: boolean,
  work: (image: Sharp, bytes: Buffer) => Promise<Result>,
): Promise<Result> {
  const { site, name, frame, formats } = raster;
  const bytes = await site.bytes(name);
  const start = bytes.toString("latin1", 0, 12);
  if (!formats.some((format) => SIGNATURES[format]?.test(start))) {
    throw new WikiError("“{name}” does not hold the kind of image that its name says", { name });
  }
  const { default: sharp } = await import("sharp");
  try {
    // `resize` applies our own limit on pixels, with a message that names it.
    const input = { page: frame ?? 0, animated, autoOrient: true, limitInputPixels: false };
    return await work(sharp(bytes, { ...input, failOn: "error" }), bytes);
  } catch (error) {
    throw new WikiError("the image “{name}” cannot be read: {reason}", {
      name,
      reason: getErrorMessage(error).trim(),
    });
  }
}

// Editing the text around an image renders its page again, so the results are cached.
const infos = new LRUCache<string, ImageInfo>({ maxSize: 20_000, sizeCalculation: () => 1 });
const thumbnails = new LRUCache<string, Buffer>({
  maxSize: 64 * 1024 * 1024,
  sizeCalculation: ({ length }) => length,
});

async function getOrCompute<Value extends object>(
  cache: LRUCache<string, Value>,
  key: string,
  compute: () => Promise<Value>,
): Promise<Value> {
  const value = cache.get(key) ?? (await compute());
  cache.set(key, value);
  return value;
}

function buildCacheKey({ site, name, frame, formats }: Raster): string {
  return `${site.contentId(name)} ${name} ${frame} ${formats}`;
}

/** sharp reads only the first frame of an animated PNG or AVIF. */
function hasUnreadFrames(bytes: Buffer): boolean {
  const start = bytes.toString("latin1", 0, 12);
  if (SIGNATURES.png?.test(start)) return bytes.subarray(0, bytes.indexOf("IDAT")).includes("acTL");
  return start.endsWith("ftypavis");
}

/** Reads only the file's header. */
export function readImageInfo(raster: Raster): Promise<ImageInfo> {
  return getOrCompute(infos, buildCacheKey(raster), () =>
    processImage(raster, false, async (image, bytes) => {
      const { autoOrient: size, format, pages = 1, orientation = 1 } = await image.metadata();
      const frames = format === "gif" || format === "webp" ? pages : 1;
      // sharp cannot rotate an animation.
      const isBeyondLibrary = orientation !== 1 || size.width * size.height * frames > LIMITS.imagePixels;
      const hasFrames = frames > 1;
      if (hasUnreadFrames(bytes) || (hasFrames && isBeyondLibrary)) return { size, animation: "unresizable" };
      return { size, animation: hasFrames ? "resizable" : "none" };
    }),
  );
}

/** The same image and size always produce the same bytes, with no metadata. */
export async function resize(raster: Raster, size: Size): Promise<Buffer> {
  const { size: natural, animation } = await readImageInfo(raster);
  const animated = animation === "resizable" && raster.frame === undefined;
  if (natural.width * natural.height > LIMITS.imagePixels) {
    const values = { name: raster.name, limit: LIMITS.imagePixels };
    throw new WikiError("“{name}” is over the limit of {limit} pixels for resizing", values, "limit");
  }
  return getOrCompute(thumbnails, `${buildCacheKey(raster)} ${size.width}x${size.height}`, () =>
    processImage(raster, animated, (image) => image.resize({ ...size, fit: "fill" }).toBuffer()),
  );
}
