import type { FastifyInstance } from "fastify";
import { escapeRoute } from "../addresses.ts";
import type { RunningWiki } from "../wiki.ts";

/**
 * Passes the requests for `CGIURL/api/…` and `CGIURL/mcp` to a separate Fastify application. It is built on
 * first use, because compiling its schemas would slow every start. It is rebuilt after the setup changes.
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
      // This hook runs before the body is read, so that the API application can read the body itself.
      async onRequest(http, reply) {
        if (!wiki.site.isEnabled("api")) return reply.callNotFound();
        api ??= import("./app.ts").then(({ buildApiApp }) => buildApiApp(wiki));
        (await api).routing(http.raw, reply.hijack().raw);
      },
      handler: () => {},
    });
  }
}
