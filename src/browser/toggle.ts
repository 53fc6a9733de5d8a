// Without this script, every toggleable part shows and each toggle is a link to its part.
const PARTS = ".toggleable, .toggleable-open";

/** Something else may have the same id, and `among` passes over it. */
function targetOf(hash: string, among = "*"): HTMLElement | null {
  try {
    return document.querySelector(`:is(${among})#${CSS.escape(decodeURIComponent(hash.slice(1)))}`);
  } catch {
    return null;
  }
}

const toggles = [...document.querySelectorAll<HTMLAnchorElement>("a.toggle")].flatMap((link) => {
  const part = targetOf(link.hash, PARTS);
  return part ? [{ link, part }] : [];
});

function show(part: HTMLElement, isShown: boolean): void {
  part.hidden = !isShown;
  for (const toggle of toggles) {
    if (toggle.part === part) toggle.link.setAttribute("aria-expanded", String(isShown));
  }
}

/** A link to something inside a hidden part must lead somewhere. */
function revealTarget(): void {
  const target = targetOf(location.hash);
  if (!target?.closest("[hidden]")) return;
  for (const part of document.querySelectorAll<HTMLElement>(PARTS)) {
    if (part.contains(target)) show(part, true);
  }
  target.scrollIntoView();
}

for (const part of document.querySelectorAll<HTMLElement>(PARTS))
  show(part, part.matches(".toggleable-open"));
for (const { link, part } of toggles) {
  link.setAttribute("aria-controls", part.id);
  link.addEventListener("click", (event) => {
    event.preventDefault();
    show(part, Boolean(part.hidden));
  });
}
addEventListener("hashchange", revealTarget);
revealTarget();
