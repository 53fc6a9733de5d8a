// Suggests pages under the search box, as an ARIA combobox. Without this script the form still searches.
import { createElement } from "./support/element.ts";

interface Suggestion {
  readonly title: string;
  readonly place: string;
  readonly url: string;
}

const PAUSE_MS = 80;

function createOption({ title, place, url }: Suggestion, index: number): HTMLElement {
  const link = createElement("a", {
    href: url,
    id: `suggestion-${index}`,
    tabIndex: -1,
  });
  link.append(title, " ", createElement("small", { textContent: place }));
  link.setAttribute("role", "option");
  const item = createElement("li");
  item.setAttribute("role", "presentation");
  item.append(link);
  return item;
}

function addSuggestions(box: HTMLInputElement, form: HTMLFormElement): void {
  const list = createElement("ul", { id: "suggestions", className: "suggestions" });
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", box.getAttribute("aria-label") ?? box.placeholder);
  form.append(list);
  box.autocomplete = "off";
  box.setAttribute("role", "combobox");
  box.setAttribute("aria-autocomplete", "list");
  box.setAttribute("aria-controls", list.id);

  let chosen = -1;
  let latestRequest = 0;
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
    latestRequest++;
    // A late reply must not clear the option that the reader has selected in the meantime.
    const picked = options()[chosen]?.href;
    list.replaceChildren(...suggestions.map(createOption));
    list.hidden = suggestions.length === 0;
    box.setAttribute("aria-expanded", String(!list.hidden));
    choose(options().findIndex(({ href }) => href === picked));
  }

  async function updateSuggestions(): Promise<void> {
    choose(-1);
    const request = ++latestRequest;
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    if (request !== latestRequest) return;
    const suggestions = box.value.trim() === "" ? [] : await fetchSuggestions(form.action, box.value);
    if (request === latestRequest) show(suggestions);
  }

  box.addEventListener("input", updateSuggestions);
  box.addEventListener("blur", () => show([]));
  // Pressing on a suggestion must not take the focus, which would close the list before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  box.addEventListener("keydown", (event) => {
    if (list.hidden || event.isComposing) return;
    // The arrow keys cycle through the options and the search box, whose index is -1.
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
    // The error is ignored: suggestions are optional, and submitting the form shows what is wrong.
    return [];
  }
}

// A sidebar may contain a second search box with the same id.
for (const box of document.querySelectorAll<HTMLInputElement>("input#searchbox")) {
  if (box.form) addSuggestions(box, box.form);
}
