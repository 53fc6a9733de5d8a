import { type FormField, type FormSection, type WebRequest, type Wiki, WikiError } from "hookwiki";
import { createWikiQueue, foldName, readGroups, SERVER, toPrintable } from "hookwiki/util";
import { adminFormAction } from "../forms.ts";

/** Changes run one at a time, because each reads all groups and then writes them. */
const enqueue = createWikiQueue();

const listGroups = ({ settings }: Wiki): Map<string, string[]> => readGroups(settings.get(SERVER.groups));

/** Saves a group's members. `undefined` removes the group. */
function saveGroup({ wiki, actor }: WebRequest, group: string, members: string[] | undefined): Promise<void> {
  return enqueue(wiki, async () => {
    const groups = listGroups(wiki);
    if (members) groups.set(group, members);
    else groups.delete(group);
    await wiki.setup.change({ [SERVER.groups.key]: Object.fromEntries(groups) });
    wiki.log.info(members ? "group.changed" : "group.removed", { group, members, by: actor.user });
  });
}

/** A line with a colon is one provider's group, whose name may have spaces and commas. */
function readMembers({ wiki, fields }: WebRequest, current: readonly string[]): string[] {
  const typed = (fields.get("members") ?? "")
    .split("\n")
    .flatMap((line) => (line.includes(":") ? line.trim() : (line.match(/[^\s,;]+/g) ?? [])));
  const members = typed.map((name) => {
    const member = name.includes(":") || current.includes(name) ? name : wiki.accounts.get(name)?.name;
    if (!member) throw new WikiError("There is no account “{name}”.", { name: toPrintable(name) });
    return member;
  });
  return [...new Set(members)];
}

function buildMembersField({ site }: WebRequest, members: readonly string[]): FormField {
  const hint = site.t("One account on each line. For a sign-in provider's group, write PROVIDER:GROUP.");
  return { name: "members", type: "textarea", label: site.t("Members"), hint, value: members.join("\n") };
}

function buildGroupSection(request: WebRequest, name: string, members: readonly string[]): FormSection {
  const { site } = request;
  async function save(): Promise<string> {
    await saveGroup(request, name, readMembers(request, members));
    return site.t("The group {name} is saved.", { name });
  }
  async function remove(): Promise<string> {
    await saveGroup(request, name, undefined);
    return site.t("The group {name} is removed.", { name });
  }
  return {
    id: `group-${name}`,
    title: name,
    fields: [buildMembersField(request, members)],
    buttons: [
      { value: `Save ${name}`, label: site.t("Save the group"), press: save },
      { value: `Remove ${name}`, label: site.t("Remove the group"), press: remove },
    ],
  };
}

async function addGroup(request: WebRequest): Promise<string> {
  const name = request.required("group").trim().normalize();
  if ([...listGroups(request.wiki).keys()].map(foldName).includes(foldName(name))) {
    throw new WikiError("The name “{name}” is taken.", { name }, "conflict");
  }
  await saveGroup(request, name, readMembers(request, []));
  return request.site.t("The group {name} is saved.", { name });
}

/** `do=groups`: edits the `groups` setting. */
export const groups = adminFormAction("admin", (request) => {
  const { wiki, site } = request;
  const form = request.form("groups", site.t("Groups"));
  form.sections.push(
    ...Array.from(listGroups(wiki), ([name, members]) => buildGroupSection(request, name, members)),
    {
      id: "newgroup",
      title: site.t("New group"),
      content: site.t("To give a group a page or a section, choose “Who may edit” on that page."),
      fields: [{ name: "group", label: site.t("Name"), required: true }, buildMembersField(request, [])],
      buttons: [{ value: "Add Group", label: site.t("Add the group"), press: addGroup }],
    },
  );
  return form;
});
