import { attributes, type Html, html } from "hookwiki";
import { baseName, isSafeUrl } from "hookwiki/util";
import type { NoteLink } from "./links.ts";
import { getMediaKind } from "./vault.ts";

/** The end of a label such as `A teapot|640x480`. */
const SIZE = /(?:^|\\?\|) *(\d{1,5})(?: ?x ?(\d{1,5}))?$/;
/** Obsidian frames these pages. Here they are links, so that a page loads no script from another site. */
const FRAMED_SITE = /^https:\/\/(?:www\.)?(?:youtube\.com|youtu\.be|twitter\.com|x\.com)\//;

/** Returns the HTML that shows an image, a recording or a PDF, or undefined for any other file. */
export function renderMedia({ path, subpath, label = "" }: NoteLink, url: string): Html | undefined {
  const [size = "", width, height] = SIZE.exec(label) ?? [];
  const text = label.slice(0, label.length - size.length) || baseName(path);
  const address = subpath ? `${url}#${encodeURI(subpath)}` : url;
  const src = isSafeUrl(address) ? address : "";
  switch (getMediaKind(path)) {
    case "image":
      return html`<img${attributes({ src, alt: text, width, height })} />`;
    case "audio":
      return html`<audio controls${attributes({ src, preload: "metadata", title: text })}></audio>`;
    case "video":
      return html`<video controls${attributes({ src, preload: "metadata", title: text, width, height })}></video>`;
    case "pdf": {
      const frame = { src, title: text, height: /(?:^|&)height=(\d+)/.exec(subpath ?? "")?.[1] ?? "600" };
      // Most phones show no PDF in a frame.
      return html`<div class="embed-pdf"><iframe loading="lazy"${attributes(frame)}></iframe><a href="${src}">${text}</a></div>`;
    }
    default:
      return undefined;
  }
}

/** Returns the HTML for an embed of a URL, or undefined if Markdown's own image is right. */
export function renderExternalMedia({ label = "", path }: NoteLink, url: string): Html | undefined {
  if (FRAMED_SITE.test(url)) return html`<a href="${url}">${label || url}</a>`;
  const [size, width, height] = SIZE.exec(label) ?? [];
  const [src, kind] = [isSafeUrl(url) ? url : "", getMediaKind(path)];
  if (kind === "audio") return html`<audio controls preload="none" src="${src}"></audio>`;
  if (kind === "video") return html`<video controls preload="none"${attributes({ src, width })}></video>`;
  return size
    ? html`<img${attributes({ src, alt: label.slice(0, -size.length), width, height })} />`
    : undefined;
}
