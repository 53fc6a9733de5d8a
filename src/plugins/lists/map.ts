import { type DirectiveCall, definePlugin, type Html, html, type PageName, pageName } from "hookwiki";
import { getOrCreate, pause, selectForReport } from "hookwiki/util";

interface Branch {
  readonly name: string;
  /** False for a folder that is shown only because it contains listed pages. */
  isListed: boolean;
  readonly children: Map<string, Branch>;
}

/** Returns the names as a tree whose root is the deepest folder that contains them all. */
function buildTree(names: readonly string[]): Branch {
  const createBranch = (name: string): Branch => ({ name, isListed: false, children: new Map() });
  let root = createBranch("");
  for (const name of names) {
    let branch = root;
    for (const part of name.split("/")) {
      const path = `${branch.name}/${part}`;
      branch = getOrCreate(branch.children, part, () => createBranch(path));
    }
    branch.isListed = true;
  }
  for (;;) {
    const [only] = root.children.values();
    if (!only || only.isListed || root.children.size > 1) return root;
    root = only;
  }
}

/** Orders the branches of one folder. A folder without a page has no date or title, so it comes last. */
function sortBranches({ params, page: { site } }: DirectiveCall, { children }: Branch): Branch[] {
  const byName = new Map([...children.values()].map((branch) => [pageName(branch.name.slice(1)), branch]));
  const names = site.sort([...byName.keys()], "");
  const order = params.get("sort");
  const hasPage = (name: PageName) => site.file(name) !== undefined;
  const sorted = order ? site.sort(names.filter(hasPage), order) : [];
  return [...new Set([...sorted, ...names])].flatMap((name) => byName.get(name) ?? []);
}

function renderTree(call: DirectiveCall, root: Branch): Promise<Html | undefined> {
  const { params, page } = call;
  const field = params.get("show");
  const renderLink = ({ name, isListed }: Branch): Html =>
    page.link(name, {
      text: field && isListed ? page.site.field(name.slice(1), field).at(-1) || undefined : undefined,
      class: isListed ? "mapitem" : "mapparent",
      noImage: true,
    });
  const renderChildren = async (parent: Branch): Promise<Html | undefined> => {
    if (parent.children.size === 0) return undefined;
    const items: Html[] = [];
    const branches = sortBranches(call, parent);
    for (const branch of params.flag("reverse") ? branches.reverse() : branches) {
      await pause();
      items.push(html`<li>${renderLink(branch)}\n${await renderChildren(branch)}</li>\n`);
    }
    return html`<ul>\n${items}</ul>\n`;
  };
  return renderChildren(root);
}

export const map = definePlugin({
  id: "map",
  description: "Lists pages as a tree.",
  enabled: "recommended",
  directives: {
    map: {
      params: ["pages", "show", "sort", "reverse"],
      async render(call) {
        const { params, page } = call;
        const tree = buildTree(selectForReport(page, params.get("pages") ?? "*"));
        return page.seal(html`<div class="map">\n${await renderTree(call, tree)}</div>`);
      },
    },
  },
});
