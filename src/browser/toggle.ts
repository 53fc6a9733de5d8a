// Without this script, every toggleable part shows and each toggle is a link to its part.
const PARTS = ".toggleable, .toggleable-open";

/** Finds the element that a URL fragment names. The selector `among` excludes other elements with the same id. */
function findTarget(hash: string, among = "*"): HTMLElement | null {
  try {
    return document.querySelector(`:is(${among})#${CSS.escape(decodeURIComponent(hash.slice(1)))}`);
  } catch {
    return null;
  }
}

const parts = [...document.querySelectorAll<HTMLElement>(PARTS)];
const toggles = [...document.querySelectorAll<HTMLAnchorElement>("a.toggle")].flatMap((link) => {
  const part = findTarget(link.hash, PARTS);
  return part ? [{ link, part }] : [];
});

const isHidden = (part: HTMLElement): boolean => part.style.display === "none";

/** This sets `display` and not `hidden`, because sites' own scripts show a part by changing `display`. */
function show(part: HTMLElement, isShown: boolean): void {
  part.style.display = isShown ? "" : "none";
  for (const toggle of toggles) {
    if (toggle.part === part) toggle.link.setAttribute("aria-expanded", String(isShown));
  }
}

/** Shows the hidden parts that contain the target of the URL's fragment. */
function revealTarget(): void {
  const target = findTarget(location.hash);
  const hiding = parts.filter((part) => part.contains(target) && isHidden(part));
  for (const part of hiding) show(part, true);
  if (hiding.length > 0) target?.scrollIntoView();
}

// The site's own script may have shown or hidden some parts already.
for (const part of parts.filter(({ style }) => style.display === ""))
  show(part, part.matches(".toggleable-open"));
for (const { link, part } of toggles) {
  link.setAttribute("aria-controls", part.id);
  link.addEventListener("click", (event) => {
    event.preventDefault();
    show(part, isHidden(part));
  });
}
addEventListener("hashchange", revealTarget);
revealTarget();
