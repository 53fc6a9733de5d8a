import { STATUS_CODES } from "node:http";
import swagger from "@fastify/swagger";
import type { FastifyInstance, FastifySchema } from "fastify";
import { VERSION } from "../../base/installation.ts";
import { isRecord } from "../../base/json.ts";
import type { ApiRoute } from "../../plugin/index.ts";
import type { RunningWiki } from "../wiki.ts";
import { PROBLEM, PROBLEM_TYPE } from "./problems.ts";

/** Only the routes below this path are described. */
const API = "api/";

/** Returns the parts of a route's schema that only the OpenAPI document uses. */
export function describeRoute({
  id,
  path,
  method,
  summary,
  access,
  headers,
  replies = {},
}: ApiRoute): FastifySchema {
  const described = Object.entries(replies).map(([status, reply]) => {
    const type = reply.format === "binary" ? "application/octet-stream" : "application/json";
    return [status, { description: STATUS_CODES[status], content: { [type]: { schema: reply } } }];
  });
  const problem = { description: "A problem", content: { [PROBLEM_TYPE]: { schema: PROBLEM } } };
  const needsToken = method !== "GET" || (access !== undefined && access !== "reader");
  return {
    operationId: id,
    summary,
    hide: !path.startsWith(API),
    security: needsToken ? [{ token: [] }] : [{ token: [] }, {}],
    ...(headers && { headers }),
    response: { ...Object.fromEntries(described), default: problem },
  };
}

/** Call it before adding the routes. `root` is the endpoint's path, with a slash at the end. */
export async function registerOpenApi(app: FastifyInstance, wiki: RunningWiki, root: string): Promise<void> {
  await app.register(swagger, {
    openapi: {
      info: { title: "hookwiki", version: VERSION },
      components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
    },
    transform({ schema, url, route: { config } }) {
      const path = isRecord(config) && typeof config.path === "string" ? config.path : url;
      return { schema, url: `/${path.slice(API.length)}`.replace(/\{(\w+)(\.\.\.)?\}/g, ":$1") };
    },
  });
  // The OpenAPI document reveals none of the wiki's content, so it is public on a private wiki too.
  app.get(`${root}${API}openapi.json`, { schema: { hide: true } }, () => ({
    ...app.swagger(),
    servers: [{ url: wiki.absoluteUrl(`${wiki.addresses.endpoint.replace(/\/$/, "")}/api`) }],
  }));
}
