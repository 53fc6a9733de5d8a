import { definePlugin, html, type Page } from "hookwiki";
import { LIMITS, replaceProse } from "hookwiki/util";

/** Each emoji, and the ways to type it. */
const SPELLINGS = {
  "🙂": ":) :-)",
  "😃": ":D :-D",
  "😎": "B) B-)",
  "😄": ":)) :-))",
  "😉": ";) ;-)",
  "😕": ":/ :-/ :\\ :-\\",
  "😐": ":| :-|",
  "😈": ">:>",
  "😠": "X-(",
  "😟": "<:(",
  "🙁": ":( :-(",
  "😛": ":-P :-?",
  "😳": ":o",
  "😴": "|) |-)",
  "👍": "{OK}",
  "❌": "{X}",
  ℹ️: "{i}",
  "✅": "(./)",
  "💡": "(!)",
  "❗": "[!]",
  "⚠️": "/!\\",
  "❓": "(?)",
  "⭐": "{x} {*}",
  "☆": "{o}",
  "1️⃣": "{1}",
  "2️⃣": "{2}",
  "3️⃣": "{3}",
};

const EMOJI = new Map(
  Object.entries(SPELLINGS).flatMap(([emoji, ways]) => ways.split(" ").map((way) => [way, emoji] as const)),
);

const DEFINITION = /^[ \t]*\*[ \t]+\\\\(\S+)[ \t]+\[\[([^[\]\n]+)\]\]/gm;
/** Matches short words that contain punctuation. No other word can be a smiley. */
const CANDIDATE = /(?<!\S)(?![a-zA-Z][a-z]*[,.]?(?!\S))(\\?)(\S{2,32})(?!\S)/g;

/** A word with a character that is typed as a number, such as `&#123;1}`. */
const WITH_ENTITY = /(?<!\S)(?=\S{0,8}&#)\S{4,40}(?!\S)/g;
/** This invisible character keeps a word from being a smiley, also in a page that includes this one. */
const WORD_JOINER = "\u2060";

/** Smileys are found in HTML, where entities have been decoded. Authors type one to keep a smiley as text. */
function keepEscapedSmileys(source: string): string {
  if (!source.includes("&#")) return source;
  return source.replace(WITH_ENTITY, (word) => {
    const decoded = word.replace(/&#(x[\da-f]{2}|\d{2,3});/gi, (_, code) =>
      String.fromCharCode(Number(`0${code}`)),
    );
    return EMOJI.has(decoded) ? WORD_JOINER + word : word;
  });
}

/** Caches the parsed `smileys` page, because every page needs it and any editor can make it long. */
let lastRead: { readonly contentId: string; readonly images: Map<string, string> } | undefined;

/** Returns the image links that the wiki's `smileys` page defines, by the typed smiley. */
async function readCustomSmileys({ site }: Page): Promise<Map<string, string>> {
  const file = site.file("smileys");
  if (file?.kind !== "page" || site.size(file.name) > LIMITS.pageSize) return new Map();
  const contentId = site.contentId(file.name);
  if (lastRead?.contentId === contentId) return lastRead.images;
  const definitions = [...(await site.text(file.name)).matchAll(DEFINITION)];
  const images = new Map(definitions.map(([, typed = "", image = ""]) => [typed, image]));
  lastRead = { contentId, images };
  return images;
}

async function showSmileys(page: Page, content: string): Promise<string> {
  const own = await readCustomSmileys(page);
  const renderSmiley = (typed: string): string | undefined => {
    const link = own.get(typed);
    const image = link && page.site.resolve("smileys", link);
    return image ? html`<img src="${page.url(image)}" alt="${typed}" />`.markup : EMOJI.get(typed);
  };
  return replaceProse(content, (text) =>
    text.replace(CANDIDATE, (whole, backslash: string, word: string) => {
      const picture = renderSmiley(word.replaceAll("&lt;", "<").replaceAll("&gt;", ">"));
      if (picture === undefined) return whole;
      return backslash ? WORD_JOINER + word : picture;
    }),
  );
}

export const smiley = definePlugin({
  id: "smiley",
  description: "Shows `:-)` and its kin as emoji, or as the images that a `smileys` page lists.",
  hooks: {
    filter: ({ content }) => keepEscapedSmileys(content),
    sanitize: ({ page, content }) => showSmileys(page, content),
  },
});
