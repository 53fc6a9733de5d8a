import type { WebRequest } from "../index.ts";

type AdminTab = Readonly<Record<"plugin" | "action" | "label" | "url", string> & { current: boolean }>;

/** Returns `tabs` for the partial `admin-tabs`: one for each action that has an `adminTab`. */
export function listAdminTabs({ site, wiki, fields }: WebRequest): AdminTab[] {
  return wiki.setup.plugins
    .filter(({ id }) => site.isEnabled(id))
    .flatMap(({ id, actions = {} }) =>
      Object.entries(actions).flatMap(([action, { adminTab }]) =>
        adminTab ? [{ plugin: id, action, ...adminTab }] : [],
      ),
    )
    .sort((a, b) => a.position - b.position)
    .map(({ plugin, action, label }) => ({
      plugin,
      action,
      label: site.t(label.text, label.values),
      url: wiki.actionUrl({ do: action }),
      current: action === fields.get("do"),
    }));
}
