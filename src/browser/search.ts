// Suggests pages under the search box, as an ARIA combobox. Without this script the form still searches.
import { element } from "./support/element.ts";

interface Suggestion {
  readonly title: string;
  readonly place: string;
  readonly url: string;
}

const PAUSE_MS = 80;

function optionFor({ title, place, url }: Suggestion, index: number): HTMLElement {
  const link = element("a", {
    href: url,
    id: `suggestion-${index}`,
    tabIndex: -1,
  });
  link.append(title, " ", element("small", { textContent: place }));
  link.setAttribute("role", "option");
  const item = element("li");
  item.setAttribute("role", "presentation");
  item.append(link);
  return item;
}

function suggestUnder(box: HTMLInputElement, form: HTMLFormElement): void {
  const list = element("ul", { id: "suggestions", className: "suggestions" });
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", box.getAttribute("aria-label") ?? box.placeholder);
  form.append(list);
  box.autocomplete = "off";
  box.setAttribute("role", "combobox");
  box.setAttribute("aria-autocomplete", "list");
  box.setAttribute("aria-controls", list.id);

  let chosen = -1;
  let latestQuestion = 0;
  const options = () => [...list.querySelectorAll("a")];

  function choose(index: number): void {
    chosen = index;
    for (const [at, option] of options().entries())
      option.setAttribute("aria-selected", String(at === index));
    const option = options()[index];
    if (option) box.setAttribute("aria-activedescendant", option.id);
    else box.removeAttribute("aria-activedescendant");
  }

  function show(suggestions: readonly Suggestion[]): void {
    latestQuestion++;
    // A slow answer must not take away what the reader has picked in the meantime.
    const picked = options()[chosen]?.href;
    list.replaceChildren(...suggestions.map(optionFor));
    list.hidden = suggestions.length === 0;
    box.setAttribute("aria-expanded", String(!list.hidden));
    choose(options().findIndex(({ href }) => href === picked));
  }

  async function ask(): Promise<void> {
    choose(-1);
    const question = ++latestQuestion;
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    if (question !== latestQuestion) return;
    const suggestions = box.value.trim() === "" ? [] : await fetchSuggestions(form.action, box.value);
    if (question === latestQuestion) show(suggestions);
  }

  box.addEventListener("input", ask);
  box.addEventListener("blur", () => show([]));
  // Pressing on a suggestion must not take the focus, which would close the list before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  box.addEventListener("keydown", (event) => {
    if (list.hidden || event.isComposing) return;
    // The box itself, at -1, is one more stop in the round.
    const stops = options().length + 1;
    if (event.key === "ArrowDown") choose(((chosen + 2) % stops) - 1);
    else if (event.key === "ArrowUp") choose(((chosen + stops) % stops) - 1);
    else if (event.key === "Escape") show([]);
    else if (event.key === "Enter" && chosen >= 0) options()[chosen]?.click();
    else return;
    event.preventDefault();
  });
  show([]);
}

async function fetchSuggestions(endpoint: string, q: string): Promise<Suggestion[]> {
  const url = `${endpoint}?${new URLSearchParams({ do: "suggest", q })}`;
  try {
    const reply = await fetch(url, { headers: { accept: "application/json" } });
    return reply.ok ? await reply.json() : [];
  } catch {
    // Suggestions are a convenience: submitting the form will say what is wrong.
    return [];
  }
}

// A sidebar may come first and use the same id.
for (const box of document.querySelectorAll<HTMLInputElement>("input#searchbox")) {
  if (box.form) suggestUnder(box, box.form);
}
