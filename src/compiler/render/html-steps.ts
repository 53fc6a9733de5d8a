import { consumeSafeOutput } from "../../markup/markdown/index.ts";
import { toSanitizedForm } from "../../markup/sanitize/normal-form.ts";
import { sanitizeHtml } from "../../markup/sanitize.ts";
import { toPluginError } from "../../plugin/dispatch.ts";
import { requireFewTags, requireFewUrls } from "./limits.ts";
import { isBlock } from "./placeholders.ts";
import { followSourceLinks } from "./source-links.ts";
import type { StepContext } from "./step-context.ts";

export async function htmlize(page: StepContext, content: string): Promise<string> {
  const { plugin, value: format } = page.format;
  try {
    return requireFewTags(await format.htmlize({ content, page }));
  } catch (error) {
    throw toPluginError(error, plugin, "htmlize");
  }
}

/** Restores the placeholders in a format's output, and sanitises the result unless it is safe by construction. */
export async function finishHtml(page: StepContext, content: string): Promise<string> {
  requireFewUrls(content);
  const { placeholders, url } = page.rendering;
  const isMarkdown = page.syntax.markdown ?? false;
  const linked = isMarkdown ? await followSourceLinks(page, url, content) : content;
  const isSafe = consumeSafeOutput(page.variables) === linked && placeholders.areAllWikiLinks(linked);
  const restored = placeholders.restore(linked, isMarkdown);
  if (isSafe && !page.isTrusted())
    return requireFewTags(placeholders.unseal(await toSanitizedForm(restored)));
  return sanitizeUnlessTrusted(page, restored);
}

export async function sanitizeUnlessTrusted(page: StepContext, content: string): Promise<string> {
  const { placeholders } = page.rendering;
  const restored = placeholders.restore(content, false);
  return requireFewTags(placeholders.unseal(page.isTrusted() ? restored : await sanitizeHtml(restored)));
}

export function unwrapParagraph(markup: string): string {
  const trimmed = markup.trim();
  const inner = trimmed.slice("<p>".length, -"</p>".length);
  return trimmed.startsWith("<p>") && trimmed.endsWith("</p>") && !isBlock(inner) ? inner : trimmed;
}
