// Enables the boxes of checklists, and saves each tick as a commit.

import { createElement } from "./support/element.ts";

interface Session {
  readonly sid: string;
  readonly proposed: string;
  readonly link: string;
}

const notice = createElement("p", { role: "alert" });
/** Ticks are sent one at a time, so that they arrive in order and do not conflict with each other. */
let queue = Promise.resolve();

async function fetchJson<Answer>(url: string, options?: RequestInit): Promise<Answer> {
  const answer = await (await fetch(url, { ...options, headers: { accept: "application/json" } })).json();
  if ("error" in answer) throw new Error(answer.error);
  return answer;
}

/** Sets the box back to its published state, and says why. */
function undoTick(box: HTMLInputElement, className: string, ...reason: (string | Node)[]): void {
  box.checked = box.defaultChecked;
  notice.className = className;
  notice.replaceChildren(...reason);
  box.parentElement?.after(notice);
}

async function saveTick(box: HTMLInputElement, isTicked: boolean): Promise<void> {
  const url = new URL(box.dataset.tick ?? "", location.href);
  const { sid, proposed, link } = await fetchJson<Session>(url.href);
  const body = new URLSearchParams(url.search);
  body.set("sid", sid);
  body.set("box", box.dataset.box ?? "");
  body.set("ticked", isTicked ? "1" : "");
  const proposal = await fetchJson<{ url?: string }>(url.pathname, { method: "POST", body, keepalive: true });
  if (proposal.url) {
    const anchor = createElement("a", { href: proposal.url, textContent: link });
    undoTick(box, "notice", `${proposed} `, anchor);
  } else box.defaultChecked = isTicked;
}

function enableBox(box: HTMLInputElement): void {
  box.disabled = false;
  // Firefox would otherwise restore the box's state after a reload.
  box.autocomplete = "off";
  box.addEventListener("change", () => {
    const isTicked = box.checked;
    notice.remove();
    queue = queue
      .then(() => saveTick(box, isTicked))
      .catch((error: Error) => undoTick(box, "notice danger", error.message));
  });
  // A click on the label's text does not tick the box, because the reader may only want to select the text.
  box.parentElement?.addEventListener("click", (event) => {
    if (event.target instanceof Element && !event.target.closest("a, input")) event.preventDefault();
  });
}

for (const box of document.querySelectorAll<HTMLInputElement>("body:not(.dynamic) input[data-tick]")) {
  if (new URL(box.dataset.tick ?? "", location.href).origin === location.origin) enableBox(box);
}
