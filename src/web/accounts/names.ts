import { WikiError } from "../../base/errors.ts";
import { ANONYMOUS, foldUser } from "../../changes/authors.ts";
import { toPrintable } from "../../names/index.ts";

const MAX_NAME_LENGTH = 64;
const NAME = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.+-]*$/u;
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/u;
const ALPHABETS_THAT_LOOK_ALIKE = [/\p{sc=Latin}/u, /\p{sc=Cyrillic}/u, /\p{sc=Greek}/u];

function isValidName(name: string): boolean {
  if (name.length > MAX_NAME_LENGTH || !NAME.test(name) || INVISIBLE.test(name) || name.endsWith("."))
    return false;
  const alphabets = ALPHABETS_THAT_LOOK_ALIKE.filter((alphabet) => alphabet.test(name));
  return alphabets.length <= 1 && foldUser(name) !== ANONYMOUS;
}

export function requireValidName(name: string): void {
  if (isValidName(name)) return;
  throw new WikiError(
    "“{name}” cannot be an account's name. Use up to {limit} letters of one alphabet, digits, dots, hyphens and underscores.",
    { name: toPrintable(name), limit: MAX_NAME_LENGTH },
  );
}

/** Returns whether a setting's value has the name anywhere, by itself or as `user(NAME)`. */
export function mentionsName(value: unknown, name: string): boolean {
  if (typeof value === "object") return Object.values(value ?? {}).some((item) => mentionsName(item, name));
  const text = foldUser(String(value)).replace(/\s/g, "");
  return text === foldUser(name) || text.includes(`user(${foldUser(name)})`);
}

/**
 * Makes a valid account name from any text. The domain of an email address is removed, because names are
 * public.
 */
export function suggestName(text: string): string {
  const name = (text.normalize().split("@")[0] ?? "")
    .slice(0, MAX_NAME_LENGTH - 16)
    .replace(/[^\p{L}\p{M}\p{N}_.+-]+/gu, "_")
    .replace(/^[_.+-]+|[_.]+$/g, "");
  return isValidName(name) ? name : "user";
}
