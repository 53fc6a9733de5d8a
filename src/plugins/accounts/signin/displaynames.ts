// Display names are stored in one internal page, so that static pages depend only on git. Only an administrator can
// change an internal page directly, so every other user's name has to pass the checks in this file.
import {
  type Account,
  type Actor,
  defineFact,
  definePlugin,
  type FormSection,
  type WebRequest,
  type Wiki,
  WikiError,
} from "hookwiki";
import { chooseFilePath, createWikiQueue, foldName, getDisplayName } from "hookwiki/util";

const PAGE = "display_names";
const FORMAT = "_names";
const MAX_LENGTH = 60;
/** No brackets, because the name is shown in brackets. Persian and Indic names need the zero-width joiners. */
const DISPLAY_NAME = /^[\p{L}\p{N}](?:[\p{L}\p{M}\p{N} .,'’·・-]|\u200c|\u200d)*$/u;
const CHANGES = { id: "displaynames", max: 5, minutes: 60 };

/** Saves run one at a time, because changes to neighbouring lines would conflict. */
const enqueue = createWikiQueue();

/** Each line is `ACCOUNT: DISPLAY NAME`. */
function parseNames(text: string): Map<string, string> {
  const lines = Array.from(text.matchAll(/^([^\s:]+): *(\S.*)$/gm));
  return new Map(lines.map(([, account = "", name = ""]) => [foldName(account), name.trim()]));
}

/** Commits an account's display name. An empty name removes it. */
export function saveDisplayName(wiki: Wiki, actor: Actor, account: string, name: string): Promise<void> {
  return enqueue(wiki, async () => {
    const { site, revision } = wiki;
    if ((getDisplayName(site, account) ?? "") === name) return;
    const file = site.file(PAGE);
    const isOurs = file?.format === FORMAT;
    const names = parseNames(isOurs ? await site.text(file.name) : "").set(foldName(account), name);
    const lines = [...names].flatMap(([key, value]) => (value ? `${key}: ${value}\n` : []));
    const path = isOurs ? file.path : chooseFilePath(site, `${PAGE}.${FORMAT}`);
    await wiki.save({
      actor: { ...actor, isAdmin: true },
      base: revision,
      message: `Change the display name of ${account}`,
      edits: [{ kind: "write", path, content: lines.sort().join("") }],
    });
  });
}

/** Returns what stays of a name without its case, accents, spaces and punctuation. */
const simplify = (name: string): string =>
  name
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]|\p{Default_Ignorable_Code_Point}/gu, "");

const mixesAlphabets = (word: string): boolean =>
  /\p{sc=Latin}/u.test(word) && /[\p{sc=Cyrillic}\p{sc=Greek}]/u.test(word);

function checkDisplayName({ accounts }: Wiki, account: Account, name: string): void {
  if (name.length > MAX_LENGTH || !DISPLAY_NAME.test(name) || name.split(" ").some(mixesAlphabets)) {
    throw new WikiError(
      "A display name can have up to {limit} letters, digits, spaces, dots, commas, apostrophes and hyphens, with one alphabet in each word.",
      { limit: MAX_LENGTH },
    );
  }
  const simple = simplify(name);
  if (simple !== simplify(account.name) && accounts.list().some((other) => simplify(other.name) === simple)) {
    throw new WikiError("“{name}” is too like the name of another account.", { name }, "conflict");
  }
}

function buildSection({ wiki, site, fields, actor }: WebRequest, account: Account): FormSection {
  async function press(): Promise<string> {
    const name = (fields.get("display_name") ?? "").normalize().replace(/\s+/g, " ").trim();
    if (name !== "") checkDisplayName(wiki, account, name);
    wiki.throttle(CHANGES, account.name);
    await saveDisplayName(wiki, actor, account.name, name);
    return site.t("Your display name is saved.");
  }
  const hint = site.t("It is shown beside {name} in history and comments, and stays in the wiki's history.", {
    name: account.name,
  });
  return {
    id: "displayname",
    title: site.t("Your name"),
    fields: [
      {
        name: "display_name",
        label: site.t("Display name"),
        hint,
        value: getDisplayName(site, account.name),
      },
    ],
    buttons: [{ value: "Save Display Name", label: site.t("Save the display name"), press }],
  };
}

export const displaynames = definePlugin({
  id: "displaynames",
  description: "Lets people choose a name that is shown beside their account's in history and comments.",
  enabled: "recommended",
  formats: {
    [FORMAT]: {
      wikitext: "nowhere",
      htmlize: () => "",
      scan({ page, content }) {
        // Each account has its own fact for `getDisplayName`, so a new name re-renders only the pages that show it.
        for (const [account, name] of parseNames(content))
          page.setFact(defineFact<string>(`displaynames.${account}`), name);
      },
    },
  },
  hooks: {
    formbuilder_setup({ form, request }) {
      if (form.name === "prefs" && request.account)
        form.sections.push(buildSection(request, request.account));
    },
  },
});
