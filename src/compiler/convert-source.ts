import { toPluginError } from "../plugin/dispatch.ts";
import type { PageReader } from "../plugin/page.ts";
import type { SiteConfig } from "./site-config.ts";

/** Returns the text and format that a page's source stands for, or undefined if its format does not convert it. */
export async function convertSource(
  config: SiteConfig,
  page: PageReader,
  content: string,
): Promise<{ readonly content: string; readonly format: string } | undefined> {
  const { plugin, value } = config.getFormat(page.file.format ?? "mdwn");
  try {
    return await value.convert?.({ page, content });
  } catch (error) {
    throw toPluginError(error, plugin, "convert");
  }
}
