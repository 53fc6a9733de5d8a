import {
  type Account,
  definePlugin,
  message,
  type Variables,
  type ViewReply,
  type WebRequest,
} from "hookwiki";
import { buildPager, getDisplayName, listAdminTabs, readSkipCount } from "hookwiki/util";
import { ban } from "./ban.ts";
import { groups } from "./groups.ts";
import { addAccount, manageAccount } from "./manage.ts";

const PAGE_SIZE = 100;

function buildRow({ wiki, site }: WebRequest, account: Account): Variables {
  const { name, email, isAdmin } = account;
  return {
    name,
    email,
    is_admin: isAdmin,
    is_banned: wiki.isBanned({ user: name, isAdmin, ip: undefined, via: "web" }),
    is_self_registered: account.isSelfRegistered && !account.isInvited,
    display_name: getDisplayName(site, name),
    groups: account.groups?.join(", "),
    manageurl: wiki.actionUrl({ do: "account", user: name }),
    created: site.displayTime(account.created, "%Y-%m-%d"),
    changes: wiki.commits.by(name).length,
    banurl: isAdmin ? undefined : wiki.actionUrl({ do: "ban", user: name }),
  };
}

function listAccounts(request: WebRequest): ViewReply {
  const q = request.fields.get("q")?.trim() ?? "";
  const found = request.wiki.accounts
    .list()
    .filter(({ name, email = "" }) => `${name} ${email}`.toLowerCase().includes(q.toLowerCase()))
    .sort((a, b) => b.created - a.created);
  const skip = readSkipCount(request);
  return {
    title: request.site.t("Accounts"),
    view: "userlist",
    variables: {
      ...buildPager(request, { total: found.length, size: PAGE_SIZE, query: { q } }),
      tabs: listAdminTabs(request),
      q,
      inviteurl: request.site.isEnabled("invitations") && request.wiki.actionUrl({ do: "invite" }),
      addurl: request.wiki.actionUrl({ do: "addaccount" }),
      groupsurl: request.wiki.actionUrl({ do: "groups" }),
      accounts: found.slice(skip, skip + PAGE_SIZE).map((account) => buildRow(request, account)),
    },
  };
}

export const userlist = definePlugin({
  id: "userlist",
  description: "Lets administrators list the accounts, ban one and revert all its changes.",
  enabled: "recommended",
  actions: {
    userlist: { access: "admin", adminTab: { label: message("Accounts"), position: 20 }, get: listAccounts },
    ban,
    groups,
    account: manageAccount,
    addaccount: addAccount,
  },
});
