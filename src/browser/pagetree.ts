// A page contains only its own branch of the page tree. This script loads the rest, one folder at a time.

import { fetchList, type PageTreeItem } from "./pagetree/lists.ts";
import { createElement } from "./support/element.ts";

/** A folder with more than `LARGE_FOLDER` entries shows only `SHOWN_OF_LARGE`, until the reader asks for all. */
const LARGE_FOLDER = 100;
const SHOWN_OF_LARGE = 30;

const tree = document.querySelector<HTMLElement>(".pagetree");

const findList = (branch: Element) => branch.querySelector<HTMLElement>(":scope > ul");
const findLink = (item: Element) => item.querySelector<HTMLAnchorElement>(":scope > a");

function addToggle(item: HTMLElement): void {
  const link = findLink(item);
  const label = tree?.dataset.toggle?.replace("{name}", () => link?.textContent ?? "");
  const button = createElement("button", {
    type: "button",
    ariaLabel: label,
    ariaExpanded: String(!!findList(item)),
  });
  button.addEventListener("click", async () => {
    const list = findList(item);
    if (list) list.hidden = !list.hidden;
    else await loadFolder(item);
    button.ariaExpanded = String(findList(item)?.hidden === false);
  });
  link?.after(button);
}

function createItem({ title, url, list }: PageTreeItem): HTMLElement {
  const item = createElement("li");
  item.append(createElement("a", { href: url, textContent: title }));
  if (list) {
    item.dataset.list = list;
    addToggle(item);
  }
  return item;
}

/** Lists a folder's entries, reusing the existing items. A large folder shows only the entries around those items. */
async function loadFolder(branch: HTMLElement, showsAll = false): Promise<void> {
  const address = branch.dataset.list ?? "";
  const fetched = await fetchList(address);
  if (!fetched) return;
  const { entries, moreLabel } = fetched;
  const list = findList(branch) ?? branch.appendChild(createElement("ul"));
  const present = new Map([...list.children].map((item) => [findLink(item)?.href, item]));

  const most = showsAll || entries.length <= LARGE_FOLDER ? entries.length : SHOWN_OF_LARGE;
  const kept = entries.findIndex(({ url }) => present.has(url));
  const start = Math.max(0, Math.min(kept - most / 2, entries.length - most));
  list.replaceChildren(
    ...entries.slice(start, start + most).map((entry) => present.get(entry.url) ?? createItem(entry)),
  );
  if (entries.length <= most) return;
  const more = createElement("a", { className: "pagetree-more", href: address, textContent: moreLabel });
  list.appendChild(createElement("li")).append(more);
}

async function showAll(event: MouseEvent): Promise<void> {
  const more = event.target instanceof Element ? event.target.closest(".pagetree-more") : null;
  const branch = more?.closest<HTMLElement>("[data-list]");
  const previous = more?.parentElement?.previousElementSibling;
  if (!branch || !previous) return;
  event.preventDefault();
  await loadFolder(branch, true);
  findLink(previous)?.focus();
}

async function loadTree(root: HTMLElement): Promise<void> {
  const branches = [...root.querySelectorAll<HTMLElement>("[data-list]")];
  branches.forEach(addToggle);
  root.addEventListener("click", showAll);
  await Promise.all([root, ...branches.filter(findList)].map((branch) => loadFolder(branch)));

  // scrollIntoView would move the page as well as the menu.
  const [menu, current] = [root.parentElement, root.querySelector("[aria-current]")];
  if (!menu || !current) return;
  const offset = current.getBoundingClientRect().top - menu.getBoundingClientRect().top;
  if (offset > menu.clientHeight * 0.8) menu.scrollTop += offset - menu.clientHeight / 2;
}

// Browsers block `fetch` in a page opened from disk. On a phone, nothing is fetched until the menu is opened.
if (tree && location.protocol !== "file:") {
  const observer = new IntersectionObserver((observations) => {
    if (!observations.some(({ isIntersecting }) => isIntersecting)) return;
    observer.disconnect();
    void loadTree(tree);
  });
  observer.observe(tree);
}
