import type { Json } from "../../base/json.ts";
import { parsePerlSetup } from "./parse.ts";

function formatValue(value: Json): string {
  if (value === null) return "undef";
  if (typeof value === "string") return `'${value.replace(/[\\']/g, "\\$&")}'`;
  if (typeof value !== "object") return String(Number(value));
  if (Array.isArray(value)) return `[${value.map(formatValue).join(", ")}]`;
  const entries = Object.entries(value).map(([key, item]) => formatEntry(key, item ?? null));
  return `{ ${entries.join(", ")} }`;
}

function formatEntry(key: string, value: Json): string {
  return `${/^[a-z_]\w*$/i.test(key) ? key : formatValue(key)} => ${formatValue(value)}`;
}

/** Sets a key in a setup file of the Perl form, or removes it. The file keeps its form, and so its `$ENV{NAME}`s. */
export function changePerlSetting(text: string, key: string, value: Json | undefined): string {
  const { entries, start } = parsePerlSetup(text, "wiki.setup");
  const entry = entries.findLast((candidate) => candidate.key === key);
  if (!entry) {
    if (value === undefined) return text;
    return `${text.slice(0, start)}\n\t${formatEntry(key, value)},${text.slice(start)}`;
  }
  const [before, after] = [text.slice(0, entry.start), text.slice(entry.end)];
  if (value !== undefined) return before + formatEntry(key, value) + after;
  // An earlier entry of the same key would come into force, so that goes too.
  return changePerlSetting(before + after.replace(/^[ \t]*,?\s*/, ""), key, undefined);
}
