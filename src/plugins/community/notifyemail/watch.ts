import {
  type Action,
  type Form,
  type FormButton,
  type FormField,
  formAction,
  html,
  type PageName,
  pageName,
  SignInNeeded,
  type WebRequest,
} from "hookwiki";
import { foldName } from "hookwiki/util";
import { describeSection } from "./describe.ts";
import { updateNotifications } from "./notify.ts";
import { Subscriptions } from "./subscriptions.ts";
import { addWatch, isWatched, listWatches, removeWatch } from "./watches.ts";

function describeWatch({ site }: WebRequest, isWatching: boolean, hasSubpages: boolean): string {
  if (hasSubpages) return site.t("You watch this page and all below it.");
  if (isWatching) return site.t("You watch this page.");
  return site.t("Watch this page to be told when it changes or gets a comment.");
}

function buildScopeField({ site }: WebRequest, page: PageName, value: string): FormField {
  const options = [
    { value: "page", label: site.t("Only this page") },
    { value: "section", label: describeSection(site, page) },
  ];
  return { name: "scope", type: "select", label: site.t("Applies to"), value, options };
}

async function buildWatchForm(request: WebRequest): Promise<Form> {
  const { wiki, site, account, fields } = request;
  if (!account) throw new SignInNeeded();
  // Apply any recent rename to the watches before showing them.
  await updateNotifications(wiki);
  const typed = request.required("page");
  const page = site.file(typed)?.name ?? pageName(typed);
  const subscriptions = new Subscriptions(wiki);
  const readPageSpec = (): string => subscriptions.get(account.name).pagespec;
  const own = listWatches(readPageSpec()).watches.find((watch) => foldName(watch.page) === foldName(page));
  const isWatching = own !== undefined || isWatched(site, readPageSpec(), page);
  const hasSubpages = own?.subpages === true;

  const watchButton: FormButton = {
    value: "Watch",
    label: site.t("Watch"),
    press() {
      const subpages = fields.get("scope") === "section";
      subscriptions.set(account.name, addWatch(site, readPageSpec(), { page, subpages }));
      return site.t("The list of pages that you watch is saved.");
    },
  };
  const unwatchButton: FormButton = {
    value: "Unwatch",
    label: site.t("Stop watching"),
    press() {
      subscriptions.set(account.name, removeWatch(site, readPageSpec(), page));
      return site.t("You no longer watch this page.");
    },
  };
  const title = site.title(page);
  const form = request.form("watch", site.t("Watch {title}", { title }));
  form.hidden.set("page", page);
  form.sections.push({
    id: "scope",
    content: describeWatch(request, isWatching, hasSubpages),
    fields: hasSubpages ? [] : [buildScopeField(request, page, isWatching ? "section" : "page")],
    buttons: [...(hasSubpages ? [] : [watchButton]), ...(isWatching ? [unwatchButton] : [])],
    footer: html`<a href="${wiki.pageUrl(page)}">${site.t("Back to {title}", { title })}</a> ·
<a href="${wiki.actionUrl({ do: "watchlist" })}">${site.t("Watched pages")}</a>`,
  });
  return form;
}

/** `do=watch&page=`: starts or ends a watch. The page need not exist yet. */
export const watch: Action = formAction("account", buildWatchForm);
