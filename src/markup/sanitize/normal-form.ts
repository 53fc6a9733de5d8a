import { replacePaced } from "../replace.ts";

/** Writes quotes as the sanitiser does. It removes nothing, so `html` must be safe by construction. */
export function toSanitizedForm(html: string): Promise<string> {
  return replacePaced(html.replaceAll("&#39;", "'"), /<[^<>]*>|&quot;/g, (found) =>
    found === "&quot;" ? '"' : found,
  );
}
