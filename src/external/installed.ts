import path from "node:path";

const PREFIXES = ["/usr/local", "/usr"];

/** Lists the places where an installed ikiwiki may keep a file or folder. */
export function listInstalledPaths(kind: "lib" | "share", ...segments: string[]): string[] {
  return PREFIXES.map((prefix) => path.join(prefix, kind, "ikiwiki", ...segments));
}
