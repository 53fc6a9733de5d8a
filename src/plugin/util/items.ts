import { setAsyncVariable, setLazyVariable } from "../../markup/variables.ts";
import {
  CORE,
  type Html,
  html,
  type Page,
  type PageName,
  type Site,
  type Variables,
  WikiError,
} from "../index.ts";
import { isDiscussion } from "./discussion.ts";

export interface ItemOptions {
  readonly view: string;
  /** Adds links to edit and discuss each page. */
  readonly actions?: boolean;
  readonly timeformat?: string;
}

/**
 * Returns an item's enclosure: the item itself if it is an attachment, or else the file that its `meta` names.
 */
export function findEnclosure(site: Site, name: PageName): PageName | undefined {
  if (site.file(name)?.kind === "attachment") return name;
  const link = site.field(name, "enclosure").at(-1);
  return link === undefined ? undefined : site.resolve(name, link);
}

/**
 * Returns an item's body and its cost. An item that fails, as in a loop of inlines, shows its error and the others still
 * render.
 */
export async function includeItem(page: Page, name: PageName): Promise<{ content?: Html; steps: number }> {
  if (page.site.file(name)?.kind === "attachment") return { steps: 0 };
  try {
    return await page.include(name);
  } catch (error) {
    if (!(error instanceof WikiError) || error.kind === "limit") throw error;
    page.warn(error);
    return { content: html`<p class="error">${page.site.t(error.text, error.values)}</p>`, steps: 0 };
  }
}

function buildActionVariables(page: Page, name: PageName): Variables {
  const { site } = page;
  const canEdit = site.isEnabled("editpage");
  const editurl = canEdit ? site.actionUrl({ do: "edit", page: name }) : undefined;
  const discussion = `/${name}/${site.setting(CORE.discussionpage)}`;
  const canDiscuss =
    site.setting(CORE.discussion) && !isDiscussion(site, name) && (editurl || page.resolve(discussion));
  const discussionlink = canDiscuss ? page.link(discussion, { from: name }) : undefined;
  return { editurl, discussionlink, have_actions: Boolean(editurl || discussionlink) };
}

interface Position {
  readonly name: PageName;
  readonly previous: PageName | undefined;
  readonly isLast: boolean;
}

/** Stock views that show no content. For these, an item's content is rendered only if a site's own version reads it. */
const VIEWS_WITHOUT_CONTENT = ["archivepage", "titlepage"];

async function renderItem(
  page: Page,
  position: Position,
  options: ItemOptions,
  showsContent: boolean,
): Promise<Html> {
  const { site } = page;
  const { name, previous, isLast } = position;
  const { view, timeformat } = options;
  const file = site.file(name);
  const variables: Variables = {
    inlinepage: name,
    file: file?.path,
    title: site.title(name),
    pageurl: file?.kind === "internal" ? undefined : page.url(name),
    first: previous === undefined,
    last: isLast,
    previouspage: previous,
    ...(options.actions && file?.kind === "page" ? buildActionVariables(page, name) : {}),
  };
  setLazyVariable(variables, "ctime", () => site.displayTime(site.created(name), timeformat));
  setLazyVariable(variables, "mtime", () => site.displayTime(site.modified(name), timeformat));
  setLazyVariable(variables, "enclosure", () => {
    const enclosure = file?.kind === "page" ? findEnclosure(site, name) : undefined;
    return enclosure && page.url(enclosure);
  });
  const renderContent = async () => (await includeItem(page, name)).content;
  if (showsContent) variables.content = await renderContent();
  else setAsyncVariable(variables, "content", renderContent);
  return page.view(view, variables, name);
}

/**
 * Fills the view once for each page, as in a blog. Each item is cached until something that it read changes.
 */
export async function renderItems(
  page: Page,
  names: readonly PageName[],
  options: ItemOptions,
): Promise<Html> {
  // `viewUses` throws if the view is missing, so that error is reported even for an empty list.
  const showsContent =
    (await page.viewUses(options.view, "content")) && !VIEWS_WITHOUT_CONTENT.includes(options.view);
  const list = JSON.stringify([options, showsContent]);
  const items: Html[] = [];
  for (const [index, name] of names.entries()) {
    const position = { name, previous: names[index - 1], isLast: index === names.length - 1 };
    const key = `${list}\n${name}\n${position.previous ?? ""}\n${position.isLast}`;
    items.push(await page.remember(key, (inner) => renderItem(inner, position, options, showsContent)));
  }
  return html`${items}`;
}
