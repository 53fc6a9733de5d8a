import { type ApiRoute, defineApiRoute, definePlugin } from "hookwiki";

const serve = defineApiRoute<{ body?: string }>({
  id: "mcp",
  method: "POST",
  path: "mcp",
  summary: "The Model Context Protocol",
  // Any token may call this route. Each tool calls another route, which checks the token's scope.
  isReadOnly: true,
  handle: async (request, { body = "" }) => (await import("./server.ts")).answerMessage(request, body),
});

/** The MCP specification requires a 405 for GET and DELETE from a server with no event stream and no sessions. */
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
