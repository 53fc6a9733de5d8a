// Reads the exports of hookwiki/util and their doc comments from the source.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";

const INDEX = "src/plugin/util/index.ts";

/** A folder's index.ts may re-export what the other files in that folder declare. */
function readModule(file) {
  const folder = path.dirname(file);
  const files = file.endsWith("/index.ts") ? readdirSync(folder).map((name) => `${folder}/${name}`) : [file];
  return files
    .filter((name) => name.endsWith(".ts"))
    .map((name) => readFileSync(name, "utf8"))
    .join("\n");
}

function readComment(source, name) {
  const declaration = `\\nexport (?:async )?(?:function\\*?|const|class) ${name}\\b`;
  const comment = new RegExp(`/\\*\\*((?:(?!\\*/)[^])*)\\*/${declaration}`).exec(source)?.[1];
  return comment?.replace(/\s*\n\s*\* ?/g, " ").trim();
}

/** Returns each exported value as `{ name, description }`. Throws if one has no doc comment. */
export function readUtilExports() {
  const statements = readFileSync(INDEX, "utf8").matchAll(/^export \{([^}]*)\} from "([^"]*)"/gm);
  const values = [...statements].flatMap(([, names, specifier]) => {
    const source = readModule(path.join(path.dirname(INDEX), specifier));
    return (names.replace(/type \w+/g, "").match(/\w+/g) ?? []).map((name) => ({
      name,
      description: readComment(source, name),
    }));
  });
  const undocumented = values.filter(({ description }) => !description).map(({ name }) => name);
  if (undocumented.length > 0)
    throw new Error(`These exports need a doc comment: ${undocumented.join(", ")}`);
  return values;
}
