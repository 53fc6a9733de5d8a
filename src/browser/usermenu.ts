// Replaces the link “Account” with the signed-in user's menu. Pages are static and scripts cannot read the session
// cookie, so the server must be asked. It is asked only if a flag in local storage says that this browser may be signed
// in.

interface Menus {
  readonly name: string;
  readonly account: string;
  readonly page: string;
}

function showMenus(link: HTMLElement, menus: Menus): void {
  document.querySelector(".pageheader .actions ul")?.insertAdjacentHTML("beforeend", menus.page);
  for (const own of document.querySelectorAll<HTMLElement>(".comment [data-account]")) {
    own.hidden = own.dataset.account !== menus.name;
  }
  link.insertAdjacentHTML("afterend", menus.account);
  const menu = link.nextElementSibling;
  link.remove();
  if (!(menu instanceof HTMLDetailsElement)) return;
  document.addEventListener("click", (event) => {
    if (!event.composedPath().includes(menu)) menu.open = false;
  });
  menu.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    menu.open = false;
    menu.querySelector("summary")?.focus();
  });
}

async function loadMenus(link: HTMLElement): Promise<void> {
  const url = new URL(link.dataset.menu ?? "", location.href);
  if (url.origin !== location.origin) return;
  const key = `hookwiki.signedin ${url.pathname}`;
  // Any form that is posted may sign the visitor in, and then lead straight to a static page.
  document.addEventListener("submit", ({ target }) => {
    if (target instanceof HTMLFormElement && target.method === "post") localStorage.setItem(key, "1");
  });
  if (!("signedIn" in link.dataset) && !localStorage.getItem(key)) return;
  url.searchParams.set("do", "menudata");
  const response = await fetch(url, { headers: { accept: "application/json" } });
  const menus: Menus | null = response.ok ? await response.json() : null;
  if (menus) {
    showMenus(link, menus);
    localStorage.setItem(key, "1");
  } else if (response.status < 500) localStorage.removeItem(key);
}

const accountLink = document.querySelector<HTMLElement>("a.to-account[data-menu]");
// If storage is blocked or the server cannot be reached, the plain link stays.
if (accountLink) loadMenus(accountLink).catch(() => undefined);
