import { nameToTitle, type Site, type Wiki } from "hookwiki";
import { FRONT_PAGE } from "hookwiki/util";
import type { PageEvent } from "./notifications.ts";

function writeHeadline(site: Site, { kind, page, author }: PageEvent): string {
  const values = {
    name: author || site.t("Someone"),
    title: site.file(page) ? site.title(page) : nameToTitle(page),
  };
  const headlines: Record<PageEvent["kind"], string> = {
    added: site.t("{title} was created by {name}", values),
    modified: site.t("{title} was changed by {name}", values),
    renamed: site.t("{title} was renamed by {name}", values),
    removed: site.t("{title} was removed by {name}", values),
    comment: site.t("{name} commented on {title}", values),
    reply: site.t("{name} replied to your comment on {title}", values),
    mention: site.t("{name} mentioned you in a comment on {title}", values),
  };
  return headlines[kind];
}

export const describeSection = (site: Site, page: string): string =>
  page === FRONT_PAGE
    ? site.t("The whole wiki")
    : site.t("{page} and all below it", { page: site.title(page) });

/** Returns a sentence about the event, and where to see it. `url` is undefined if the page is gone. */
export function describeEvent(
  wiki: Wiki,
  event: PageEvent,
): { headline: string; url?: string; diffUrl?: string } {
  const { site } = wiki;
  const { page, comment, revision } = event;
  const anchor = comment && site.field(`${page}/${comment}`, "permalink").at(-1)?.match(/#.*/)?.[0];
  return {
    headline: writeHeadline(site, event),
    url: site.file(page) && wiki.pageUrl(page) + (anchor ?? ""),
    diffUrl:
      revision && site.isEnabled("diff") ? wiki.actionUrl({ do: "diff", rev: revision, page }) : undefined,
  };
}
