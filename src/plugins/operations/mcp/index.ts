import { type ApiRoute, defineApiRoute, definePlugin } from "hookwiki";

const serve = defineApiRoute<{ body?: string }>({
  id: "mcp",
  method: "POST",
  path: "mcp",
  summary: "The Model Context Protocol",
  // Each tool is checked when it is called.
  isReadOnly: true,
  handle: async (request, { body = "" }) => (await import("./server.ts")).answerMessage(request, body),
});

/** The specification asks for this answer from a server that keeps no sessions and sends nothing by itself. */
const refuseMethod = (method: ApiRoute["method"]): ApiRoute => ({
  ...serve,
  id: `mcp${method}`,
  method,
  handle: () => ({ status: 405, headers: { allow: "POST" } }),
});

export const mcp = definePlugin({
  id: "mcp",
  description: "Lets an assistant search, read and edit the wiki over the Model Context Protocol.",
  enabled: "default",
  api: [serve, refuseMethod("GET"), refuseMethod("DELETE")],
});
