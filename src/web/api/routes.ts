import type { FastifyInstance } from "fastify";
import { escapeRoute } from "../addresses.ts";
import type { RunningWiki } from "../wiki.ts";

/**
 * Passes the requests for `CGIURL/api/…` and `CGIURL/mcp` to an application of their own. It is built on first use,
 * because compiling its schemas would slow every start, and again after each change of the setup.
 */
export async function registerApiRoutes(
  app: FastifyInstance,
  { wiki }: { readonly wiki: RunningWiki },
): Promise<void> {
  let api: Promise<FastifyInstance> | undefined;
  wiki.publisher.on("switched", () => {
    api = undefined;
  });
  const root = escapeRoute(wiki.addresses.endpoint.replace(/\/$/, ""));
  for (const path of ["api/*", "mcp"]) {
    app.route({
      method: ["GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"],
      url: `${root}/${path}`,
      // This runs before the body is read, which the other application does itself.
      async onRequest(http, reply) {
        if (!wiki.site.isEnabled("api")) return reply.callNotFound();
        api ??= import("./app.ts").then(({ buildApiApp }) => buildApiApp(wiki));
        (await api).routing(http.raw, reply.hijack().raw);
      },
      handler: () => {},
    });
  }
}
