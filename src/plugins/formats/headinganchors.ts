import { CORE, definePlugin } from "hookwiki";
import { changeHeadings, linkOwnAnchors, renameReservedId, stripTags, toForgeSlug } from "hookwiki/util";

/** At most this many characters of a heading are used for its id. */
const MAX_HEADING_LENGTH = 10_000;

/**
 * Returns an id in ikiwiki's form, so that old links to a section still work. ikiwiki drops a first character that is
 * not an ASCII letter. Other sites keep its code, which tells more headings apart.
 */
function toIkiwikiId(text: string, fromIkiwiki: boolean): string {
  const bare = text.replace(/\s/g, "_").replaceAll('"', "");
  const escaped = (fromIkiwiki ? bare.replace(/^[^a-zA-Z]/u, "z-") : bare).replace(/[^\w.~-]+/g, (run) =>
    Buffer.from(run).toString("hex").toUpperCase().replace(/../g, ".$&"),
  );
  return escaped.replace(/^[^a-z]/i, "z-");
}

/** Returns a function that adds a number to repeated names: `a`, `a-1`, `a-2`. */
function createUniqueNamer(
  taken: Set<string>,
  isReserved = (_name: string) => false,
): (name: string) => string {
  const repeats = new Map<string, number>();
  return (name) => {
    let unique = name;
    while (taken.has(unique) || isReserved(unique)) {
      const count = (repeats.get(name) ?? 0) + 1;
      repeats.set(name, count);
      unique = `${name}-${count}`;
    }
    taken.add(unique);
    return unique;
  };
}

function addAnchors(content: string, fromIkiwiki: boolean): Promise<string> {
  const ids = [...content.matchAll(/ id="([^"<>]*)"/g)].map(([, id = ""]) => id);
  const uniqueId = createUniqueNamer(new Set(ids), (id) => renameReservedId(id) !== id);
  const uniqueSlug = createUniqueNamer(new Set());
  return changeHeadings(content, (heading) => {
    const text = stripTags(heading.inner).trim().slice(0, MAX_HEADING_LENGTH);
    if (text === "" || heading.inner.includes('class="headinganchor"')) return heading;
    const id = heading.id ?? uniqueId(toIkiwikiId(text, fromIkiwiki) || "section");
    const slug = uniqueSlug(toForgeSlug(text));
    const name = slug === "" || slug === id ? "" : ` name="${slug}"`;
    return {
      ...heading,
      attributes: heading.id === undefined ? `${heading.attributes} id="${id}"` : heading.attributes,
      inner: `${heading.inner}<a class="headinganchor" href="#${id}"${name} aria-hidden="true" tabindex="-1"></a>`,
    };
  });
}

export const headinganchors = definePlugin({
  id: "headinganchors",
  description: "Gives each heading an id, and a link to itself.",
  enabled: "always",
  hooks: {
    sanitize: async ({ content, page }) =>
      /<h[1-6]/.test(content)
        ? linkOwnAnchors(await addAnchors(content, page.site.setting(CORE.from_ikiwiki)))
        : content,
  },
});
