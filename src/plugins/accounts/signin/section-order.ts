import type { Form } from "hookwiki";

/** Stands for the sections of every plugin that is not named here. */
const OTHERS = "*";

/** What everyone needs comes first, and what programmers need comes last. */
const PREFERENCES = [
  ["signout", "displayname", "email", "watch"],
  ["password", "secondfactor", "oidc"],
  [OTHERS, "administration", "upstream"],
  ["git", "git-tokens", "api", "api-tokens"],
].flat();

/** Orders the preferences by subject. Otherwise their order would be that of the plugins. */
export function sortPreferences({ sections }: Form): void {
  const rank = (id: string): number => PREFERENCES.indexOf(PREFERENCES.includes(id) ? id : OTHERS);
  sections.sort((a, b) => rank(a.id) - rank(b.id));
}
