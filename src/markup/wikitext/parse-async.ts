import { LARGE_PAGE } from "../../base/limits.ts";
import { pause } from "../../base/pacing.ts";
import { runTask, type Task } from "../../base/workers/index.ts";
import { Params } from "../params.ts";
import { parseWikiText, type WikiNode, type WikiTextOptions } from "./parse.ts";

const NODES_PER_BATCH = 1000;

/** The nodes are sent as batches of JSON, because receiving them all in one step takes as long as parsing. */
function parseToBatches({ text, options }: { text: string; options: WikiTextOptions }): string[] {
  const nodes = parseWikiText(text, options);
  const batches: string[] = [];
  for (let at = 0; at < nodes.length; at += NODES_PER_BATCH)
    batches.push(JSON.stringify(nodes.slice(at, at + NODES_PER_BATCH)));
  return batches;
}

function readBatch(json: string): WikiNode[] {
  const nodes: WikiNode[] = JSON.parse(json);
  return nodes.map((node) =>
    node.type === "directive" ? { ...node, params: new Params(node.params.all) } : node,
  );
}

export const WIKI_TEXT: Task<{ text: string; options: WikiTextOptions }, string[]> = {
  name: "wikitext",
  cost: ({ text }) => text.length,
  load: async () => parseToBatches,
};

/** Like `parseWikiText`, but a large text is parsed by a worker, so that the server goes on answering. */
export async function parseWikiTextAsync(text: string, options: WikiTextOptions = {}): Promise<WikiNode[]> {
  if (text.length <= LARGE_PAGE) return parseWikiText(text, options);
  const nodes: WikiNode[] = [];
  for (const batch of await runTask(WIKI_TEXT, { text, options })) {
    await pause();
    nodes.push(...readBatch(batch));
  }
  return nodes;
}
