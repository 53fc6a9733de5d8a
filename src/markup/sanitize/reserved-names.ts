// The ids and classes that the theme and its scripts use for the parts of the site around a page's text.
// test/markup/theme-names.test.ts compares these lists with the views, stylesheets and scripts.

const words = (list: string): ReadonlySet<string> => new Set(list.trim().split(/\s+/));

const RESERVED_IDS = words(`
  attachment backlinks blogform comments content draft-notice edit-attachments editcontent editor enclosure
  entries footer otherlanguages pagebody pagecopyright pageinfo pagelicense searchbox searchform sidebar sitemenu
  staticsearchbox`);

const RESERVED_CLASSES = words(`
  accountmenu actions addcomment comment comment-avatar comment-header comment-subject dynamic menubutton notice outline
  page pagefooter pageheader pagetree pagetree-all pagetree-more parentlinks sidebar sitebar sitename skiplink
  suggestions to-account to-changes to-edit to-history to-new to-section to-source`);

const PREFIX = "user-";

/** Returns the id to use in a page's text: a reserved id gets a prefix. */
export function renameReservedId(id: string): string {
  return RESERVED_IDS.has(id) ? PREFIX + id : id;
}

/** Adds the prefix to each reserved name in the value of a `class` attribute. */
export function renameReservedClasses(classes: string): string {
  return classes.replace(/\S+/g, (name) => (RESERVED_CLASSES.has(name) ? PREFIX + name : name));
}

const ID_CHOICE = [...RESERVED_IDS].join("|");
const TAG_WITH_ATTRIBUTES = /<([a-z][a-z0-9]*)(?= )[^<>]*>/g;
const ATTRIBUTE = / ([\w:-]+)="([^"]*)"/g;
const MAY_BE_RESERVED = new RegExp(` (?:id|name)="(?:${ID_CHOICE})"| class="`);
const NAMED_ANCHOR = new RegExp(`<a(?= )(?![^<>]* id=")([^<>]*? name="(${ID_CHOICE})")`, "g");
const RENAMED_ID = new RegExp(` id="${PREFIX}(${ID_CHOICE})"`, "g");
const FRAGMENT_LINK = /(<a(?= )[^<>]*? href="#)([\w-]+)"/g;
const TAKES_ANCHOR = /^(h[1-6]|p|div|span|section|article|aside|blockquote|li|dt|dd|td|th|pre)$/;

function renameInTag(tag: string, element: string): string {
  let id = "";
  // Attributes are read in order, since another one's value may end in ` id=`.
  const renamed = tag.replace(ATTRIBUTE, (attribute, name: string, value: string) => {
    if (name === "class") return ` class="${renameReservedClasses(value)}"`;
    if (name !== "id") return attribute;
    id = value;
    return ` id="${renameReservedId(id)}"`;
  });
  if (!RESERVED_IDS.has(id)) return renamed;
  // The original id is kept as a `name`, which no stylesheet matches. Links reach it unless the page also has that id.
  if (element === "a" && !tag.includes(' name="')) return `${renamed.slice(0, -1)} name="${id}">`;
  return TAKES_ANCHOR.test(element) ? `${renamed}<a name="${id}"></a>` : renamed;
}

/** Makes links such as `#content` lead to the text's own anchor of that name, and not to the theme's. */
export function linkOwnAnchors(html: string): string {
  const renamed = new Set(Array.from(html.matchAll(RENAMED_ID), ([, id]) => id));
  const anchored = html.replace(NAMED_ANCHOR, (start, attributes: string, name: string) => {
    if (renamed.has(name)) return start;
    renamed.add(name);
    return `<a id="${renameReservedId(name)}"${attributes}`;
  });
  if (renamed.size === 0) return html;
  return anchored.replace(FRAGMENT_LINK, (link, start: string, id: string) =>
    renamed.has(id) ? `${start}${renameReservedId(id)}"` : link,
  );
}

/** Gives reserved ids and classes a prefix. `html` must be normalised, as the sanitiser's output is. */
export function renameReservedNames(html: string): string {
  return MAY_BE_RESERVED.test(html) ? linkOwnAnchors(html.replace(TAG_WITH_ATTRIBUTES, renameInTag)) : html;
}
