import {
  type Action,
  CORE,
  type Form,
  type FormField,
  formAction,
  type PageName,
  pageName,
  type Reply,
  type WebRequest,
  WikiError,
} from "hookwiki";
import {
  chooseFilePath,
  FRONT_PAGE,
  findPageLock,
  foldName,
  PAGE_LOCKS,
  readGroups,
  readPageLocks,
  SERVER,
  toPrintable,
} from "hookwiki/util";
import { isInLockedPages, lockPage, unlockPage } from "./change.ts";
import { describeSection, explainAccess } from "./explain.ts";

/** With more accounts than this, their names are typed instead of ticked. */
const MAX_CHECKBOXES = 30;

function readPage(request: WebRequest): PageName {
  const typed = request.required("page");
  return request.site.file(typed)?.name ?? pageName(typed);
}

function listTicked({ fields }: WebRequest, prefix: string): string[] {
  return [...fields].flatMap(([key, value]) =>
    key.startsWith(prefix) && value ? key.slice(prefix.length) : [],
  );
}

function readUsers(request: WebRequest): string[] {
  const typed = request.fields.get("users")?.match(/[^\s,;]+/g) ?? [];
  return [...listTicked(request, "user."), ...typed].map((name) => {
    const account = request.wiki.accounts.get(name);
    if (!account) throw new WikiError("There is no account “{name}”.", { name: toPrintable(name) });
    return account.name;
  });
}

async function saveLock(request: WebRequest, isLocked: boolean): Promise<Reply> {
  const { wiki, actor, fields } = request;
  const scope = { page: readPage(request), subpages: fields.get("scope") === "section" };
  const editors = isLocked && { users: readUsers(request), groups: listTicked(request, "group.") };
  await (editors ? lockPage(wiki, scope, editors) : unlockPage(wiki, scope));
  wiki.log.info(editors ? "page.locked" : "page.unlocked", { ...scope, ...editors, by: actor.user });
  return { redirect: wiki.actionUrl({ do: "access", page: scope.page }) };
}

function buildCheckbox(name: string, label: string, isTicked: boolean): FormField {
  return { name, type: "checkbox", label, value: isTicked ? "1" : "" };
}

function buildEditorFields(
  { wiki, site }: WebRequest,
  users: readonly string[],
  groups: readonly string[],
): FormField[] {
  const has = (names: readonly string[], name: string): boolean =>
    names.map(foldName).includes(foldName(name));
  const groupFields = [...readGroups(site.setting(SERVER.groups)).keys()].map((name) =>
    buildCheckbox(`group.${name}`, site.t("the group {name}", { name }), has(groups, name)),
  );
  const names = wiki.accounts
    .list()
    .flatMap(({ name, isAdmin }) => (isAdmin && !has(users, name) ? [] : name));
  if (names.length <= MAX_CHECKBOXES) {
    return [...groupFields, ...names.map((name) => buildCheckbox(`user.${name}`, name, has(users, name)))];
  }
  const hint = site.t("Names of accounts, separated by commas.");
  return [...groupFields, { name: "users", label: site.t("People"), hint, value: users.join(", ") }];
}

function buildForm(request: WebRequest): Form {
  const { site } = request;
  const page = readPage(request);
  const lock = findPageLock(readPageLocks(site.setting(PAGE_LOCKS)), page);
  const isSection = lock?.page === page ? lock.subpages : page !== FRONT_PAGE;
  const title = site.title(page);
  const form = request.form("access", site.t("Who may edit {page}", { page: title }));
  const scope: FormField = {
    name: "scope",
    type: "select",
    label: site.t("Applies to"),
    value: isSection ? "section" : "page",
    options: [
      { value: "page", label: site.t("Only this page") },
      { value: "section", label: describeSection(site, page) },
    ],
  };
  const isLocked = lock?.unlocked === false || isInLockedPages(site, page);
  form.hidden.set("page", page);
  form.sections.push({
    id: "lock",
    title: site.t("Lock"),
    content: site.t("Administrators can always edit. Choose who else may."),
    fields: [...buildEditorFields(request, lock?.users ?? [], lock?.groups ?? []), scope],
    buttons: [
      {
        value: "Lock",
        label: isLocked ? site.t("Save the lock") : site.t("Lock"),
        press: () => saveLock(request, true),
      },
      ...(isLocked
        ? [{ value: "Unlock", label: site.t("Unlock"), press: () => saveLock(request, false) }]
        : []),
    ],
  });
  return form;
}

/** `do=access&page=`: says who may edit a page and why, and locks or unlocks it. */
export const access: Action = {
  ...formAction("admin", buildForm),
  async get(request) {
    const { site } = request;
    const page = readPage(request);
    const path =
      site.file(page)?.path ?? chooseFilePath(site, `${page}.${site.setting(CORE.default_pageext)}`);
    const { title, variables } = (await buildForm(request).build()).reply();
    return {
      title,
      about: page,
      view: "access",
      variables: { ...variables, ...(await explainAccess(request, page, path)) },
    };
  },
};
