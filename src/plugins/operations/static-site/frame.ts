import { type OutputPath, outputPath, type Page, type Variables } from "hookwiki";

export const SEARCH_PAGE = outputPath("ikiwiki/search.html");

/**
 * Publishes a view as a document with the site's stylesheets. Call it from the front page's last `pagetemplate` hook,
 * after the other hooks have chosen the stylesheets. The variable `baseurl` must lead to the site's root.
 */
export async function publishView(
  page: Page,
  path: OutputPath,
  view: string,
  variables: Variables,
): Promise<void> {
  const { favicon, stock_icon, local_css } = page.variables;
  const document = await page.view(view, { favicon, stock_icon, local_css, dynamic: true, ...variables });
  page.emit(path, document.markup);
}
