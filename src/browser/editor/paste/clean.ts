// Rewrites the HTML of word processors, which use inline styles where other HTML uses elements.

const getStyle = (element: Element): string => element.getAttribute("style") ?? "";

/** The innermost element comes first. */
const STYLES = [
  ["code", /(^|[;\s])font-family:\s*["']?(Courier|Consolas|Menlo|[\w ]+ Mono\b)/i],
  ["del", /text-decoration[^;]*line-through/],
  ["em", /(^|[;\s])font-style:\s*italic/],
  ["strong", /(^|[;\s])font-weight:\s*(bold|[6-9]00)/],
] as const;

function unwrap(element: Element): void {
  element.replaceWith(...element.childNodes);
}

function wrapContent(element: Element, tag: string): void {
  const wrapper = element.ownerDocument.createElement(tag);
  wrapper.append(...element.childNodes);
  element.append(wrapper);
}

/** Word writes a list as paragraphs, each with its level in a style and its bullet or number as text. */
function rebuildWordLists(body: HTMLElement): void {
  let open: Element[] = [];
  for (const paragraph of body.querySelectorAll("p[style*=mso-list]")) {
    const level = Number(/mso-list:\s*l\d+\s+level(\d)/.exec(getStyle(paragraph))?.[1]);
    if (!level) continue;
    const marker = paragraph.querySelector("[style*=Ignore]");
    const tag = /^\s*\(?(\d|\w+[.)])/.test(marker?.textContent ?? "") ? "OL" : "UL";
    marker?.remove();
    open = paragraph.previousElementSibling === open[0] ? open.slice(0, level) : [];
    if (open.length === level && open.at(-1)?.tagName !== tag) open.pop();
    if (open.length < level) {
      const list = body.ownerDocument.createElement(tag);
      if (open.length > 0) open.at(-1)?.lastElementChild?.append(list);
      else paragraph.before(list);
      open.push(list);
    }
    open.at(-1)?.appendChild(body.ownerDocument.createElement("li")).append(paragraph);
  }
}

function convertStyles(body: HTMLElement): void {
  // Google Docs wraps everything in a `<b>` that is not bold.
  for (const bold of body.querySelectorAll("b"))
    if (/(^|[;\s])font-weight:\s*normal/.test(getStyle(bold))) unwrap(bold);
  for (const span of body.querySelectorAll("span[style]:not(pre *, code *)"))
    for (const [tag, style] of STYLES) if (style.test(getStyle(span))) wrapContent(span, tag);
  for (const code of body.querySelectorAll("code:not(pre *)")) if (!code.textContent?.trim()) unwrap(code);
  for (const span of body.querySelectorAll("span:not([style*=Ignore])")) unwrap(span);
  // Markdown cannot express nested or adjacent emphasis of the same kind, so such elements are merged.
  for (const tags of ["b, strong", "i, em", "s, del", "code"]) {
    for (const element of body.querySelectorAll(tags)) {
      const previous = element.previousSibling;
      if (element.parentElement?.closest(tags)) unwrap(element);
      else if (previous instanceof Element && previous.matches(tags)) unwrap(previous.appendChild(element));
    }
  }
  for (const bold of body.querySelectorAll(":is(h1, h2, h3, h4, h5, h6, th) :is(b, strong)")) unwrap(bold);
}

function isCodeLine(element: Element): boolean {
  const code = element.matches("p:not(li *, td *, th *)") ? [...element.querySelectorAll("code")] : [];
  const squeeze = (nodes: readonly Node[]) =>
    nodes.map((node) => node.textContent?.replace(/\s/g, "")).join("");
  return code.length > 0 && squeeze(code) === squeeze([element]);
}

/** A word processor's code is paragraphs in a monospaced font, one for each line. */
function rebuildCodeBlocks(body: HTMLElement): void {
  const isBlank = (element: Element) =>
    element.matches("br, p:not(:has(img))") && !element.textContent?.trim();
  // A single monospaced paragraph is probably part of a sentence, so it does not become a code block.
  if (body.querySelectorAll("p, br, li, h1, h2, h3").length < 2) return;
  for (const first of body.querySelectorAll("p")) {
    if (!first.isConnected || !isCodeLine(first)) continue;
    const lines: Element[] = [];
    for (
      let line: Element | null = first;
      line && (isBlank(line) || isCodeLine(line));
      line = line.nextElementSibling
    )
      lines.push(line);
    const pre = body.ownerDocument.createElement("pre");
    first.before(pre);
    for (const line of lines) {
      line.remove();
      // In HTML, a newline is only a space. Only `<br>` starts a new line.
      line.innerHTML = line.innerHTML.replace(/\r?\n/g, " ").replace(/<br[^>]*>/g, "\n");
      pre.append(isBlank(line) ? "" : (line.textContent ?? ""), "\n");
    }
    pre.textContent = pre.textContent?.trimEnd() ?? "";
  }
}

export function cleanHtml(body: HTMLElement): void {
  const junk = "style, script, meta, title, button, svg, [hidden], a[href^='#'][aria-hidden], .headinganchor";
  for (const element of body.querySelectorAll(
    `${junk}, [style*='mso-element:comment'], .MsoCommentReference`,
  ))
    element.remove();
  // Google Docs puts a picture of a checkbox in each item of a checklist.
  for (const box of body.querySelectorAll("li[aria-checked] > img")) box.remove();
  for (const title of body.querySelectorAll("p.MsoTitle")) wrapContent(title, "h1");
  rebuildWordLists(body);
  convertStyles(body);
  rebuildCodeBlocks(body);
  // Google Docs puts a nested list beside the item that it belongs to.
  for (const list of body.querySelectorAll(":is(ul, ol) > :is(ul, ol)"))
    list.previousElementSibling?.append(list);
  for (const link of body.querySelectorAll("a"))
    if (!/^(https?|mailto|tel):/i.test(link.getAttribute("href") ?? "")) unwrap(link);
  // In Markdown a link or emphasis cannot end with a line break, so the break is moved after it.
  for (const lineBreak of body.querySelectorAll("br"))
    while (
      !lineBreak.nextSibling &&
      lineBreak.parentElement?.matches("a, b, strong, i, em, del, code:not(pre *)")
    )
      lineBreak.parentElement.after(lineBreak);
}
