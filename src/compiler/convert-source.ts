import { toPluginError } from "../plugin/dispatch.ts";
import type { PageReader } from "../plugin/page.ts";
import type { SiteConfig } from "./site-config.ts";

/** Runs the `convert` function of the page's format. Returns undefined if the source is not converted. */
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
