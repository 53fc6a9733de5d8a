import { hash } from "node:crypto";
import { Html } from "hookwiki";
import { isSafeUrl } from "hookwiki/util";
import type { Attributes, Tag } from "sanitize-html";

const splitWords = (text: string) => text.trim().split(/\s+/);

const GRADIENTS = splitWords("linearGradient radialGradient");
const TAGS = [...GRADIENTS, ...splitWords("svg g a defs stop path polygon polyline ellipse text tspan")];
const ATTRIBUTES = splitWords(`
  viewBox width height transform d points cx cy rx ry r fx fy x y x1 y1 x2 y2 offset gradientUnits
  fill fill-opacity stroke stroke-opacity stroke-width stroke-dasharray text-anchor text-decoration
  baseline-shift font-family font-size font-weight font-style font-stretch`);
const COLOUR = /^#?\w+$/;
const GRADIENT_REFERENCE = /^url\(#([\w-]+)\)$/;

/**
 * Graphviz copies parts of its input into the SVG unescaped, so the result is as untrusted as the source.
 * Only shapes, text and links are kept. Ids are kept for gradients alone, and made unique to the drawing.
 */
export async function sanitizeSvg(svg: string, label: string): Promise<Html> {
  const { default: sanitizeHtml } = await import("sanitize-html");
  const prefix = `graph-${hash("sha256", svg).slice(0, 8)}-`;

  function sanitizePaint(value: string): string {
    const gradient = GRADIENT_REFERENCE.exec(value)?.[1];
    if (gradient) return `url(#${prefix}${gradient})`;
    return COLOUR.test(value) ? value : "none";
  }

  function sanitizeTag(tagName: string, given: Attributes): Tag {
    const attribs = { ...given };
    if (given.fill) attribs.fill = sanitizePaint(given.fill);
    if (given.stroke) attribs.stroke = sanitizePaint(given.stroke);
    if (given.id) attribs.id = prefix + given.id;
    if (tagName === "svg") Object.assign(attribs, { role: "group", "aria-label": label });
    const href = given["xlink:href"] ?? "";
    if (tagName === "a") attribs.href = isSafeUrl(href) ? href : "";
    return { tagName, attribs };
  }

  return new Html(
    sanitizeHtml(svg, {
      parser: { xmlMode: true },
      allowedTags: TAGS,
      allowedAttributes: {
        "*": ATTRIBUTES,
        svg: ["role", "aria-label"],
        a: ["href"],
        stop: ["style"],
        ...Object.fromEntries(GRADIENTS.map((tag) => [tag, ["id"]])),
      },
      allowedStyles: { stop: { "stop-color": [COLOUR], "stop-opacity": [/^[\d.]+$/] } },
      // `isSafeUrl` has checked the one attribute that contains a URL.
      allowedSchemesAppliedToAttributes: [],
      nonTextTags: ["title", "script", "style"],
      transformTags: { "*": sanitizeTag },
    }).trim(),
  );
}
