// Extracts the pictures that are embedded in pasted content, so that they can be attached.
import { PICTURE_MARK } from "./text.ts";

const DATA_URL = /^data:image\/(png|jpeg|gif|webp|avif);base64,([a-z\d+/\s]*)=*$/i;
const RTF_PICTURE = /\{\\pict\b/g;

interface Picture {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly format: string;
}

/** The files of one upload need different names. */
const createFile = ({ bytes, format }: Picture, index: number): File =>
  new File([bytes], `picture${index + 1}.${format === "jpeg" ? "jpg" : format}`, { type: `image/${format}` });

/** Returns the text of the RTF group that opens at a position, without the groups inside it. */
function readGroup(rtf: string, start: number): string {
  const parts = /[{}]|[^{}]+/g;
  parts.lastIndex = start;
  let [depth, text] = [0, ""];
  for (const [part] of rtf.matchAll(parts)) {
    if (part === "{") depth++;
    else if (part === "}" && --depth === 0) break;
    else if (depth === 1) text += part === "}" ? " " : part;
  }
  return text;
}

/** Word's HTML names files on the writer's disk, which a page cannot read. Its RTF has the same pictures, in order. */
function readRtfPictures(rtf: string): Picture[] {
  return [...rtf.matchAll(RTF_PICTURE)].flatMap(({ index }) => {
    const group = readGroup(rtf, index);
    const format = /\\(png|jpeg)blip/.exec(group)?.[1];
    if (!format) return [];
    const hex = group.replace(/\\[a-z]+-?\d*|\s+/g, "");
    const bytes = new Uint8Array(hex.length >> 1).map((_, at) =>
      Number.parseInt(hex.slice(at * 2, at * 2 + 2), 16),
    );
    return [{ bytes, format }];
  });
}

function decodePicture(address: string): Picture | undefined {
  const [, format, base64] = DATA_URL.exec(address) ?? [];
  if (!format || !base64 || base64.replace(/\s/g, "").length % 4 === 1) return undefined;
  return { bytes: Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)), format: format.toLowerCase() };
}

/** Replaces each picture that has no web address with a mark, or its alt text if it has no data. Returns the files. */
export function takePictures(body: HTMLElement, rtf: string): File[] {
  const local = [...body.querySelectorAll("img[src^='file:']")];
  const fromRtf = readRtfPictures(rtf);
  return [...body.querySelectorAll("img:not([src^=http])")].flatMap((image, index) => {
    // The pictures are matched by position. That is impossible if the counts differ, as with a chart.
    const fromWord = fromRtf.length === local.length ? fromRtf[local.indexOf(image)] : undefined;
    const picture = fromWord ?? decodePicture(image.getAttribute("src") ?? "");
    image.replaceWith(picture ? PICTURE_MARK : (image.getAttribute("alt") ?? ""));
    return picture ? createFile(picture, index) : [];
  });
}
