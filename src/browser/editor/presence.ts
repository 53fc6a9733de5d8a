import type { EditForm } from "./form.ts";

const INTERVAL_MS = 20_000;
/** A forgotten tab stops reporting, so that others are not warned for days. */
const IDLE_MS = 15 * 60_000;

/** Tells the server that the page is open, and shows who else has it open or has saved it. */
export function watchOtherWriters(form: EditForm): void {
  const notice = form.findNotice("[data-other-writers]");
  if (!notice) return;
  let lastActive = Date.now();
  const report = async (): Promise<void> => {
    if (Date.now() - lastActive > IDLE_MS) return;
    const answer = await form.post<{ notice: string }>("presence", []).catch(() => undefined);
    // The text is set only if it changed, because a screen reader reads it aloud each time.
    if (answer && answer.notice !== notice.textContent) notice.textContent = answer.notice;
  };
  for (const type of ["keydown", "pointerdown", "input"]) {
    addEventListener(type, () => {
      lastActive = Date.now();
    });
  }
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) return;
    lastActive = Date.now();
    void report();
  });
  addEventListener("pagehide", () =>
    navigator.sendBeacon(form.endpoint, form.buildBody("presence", [["leave", "1"]])),
  );
  setInterval(report, INTERVAL_MS);
  void report();
}
