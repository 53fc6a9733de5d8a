import AjvCompiler from "@fastify/ajv-compiler";
import fastify, {
  type FastifyInstance,
  type FastifyReply,
  type FastifyRequest,
  type FastifySchema,
  type FastifySchemaValidationError,
} from "fastify";
import { WikiError } from "../../base/errors.ts";
import { isRecord } from "../../base/json.ts";
import { message } from "../../base/messages.ts";
import {
  ApiError,
  type ApiRoute,
  type Bearer,
  type JsonSchema,
  type RawRequest,
} from "../../plugin/index.ts";
import { createNotFoundError, escapeRoute } from "../addresses.ts";
import { createRawRequest, isTrustedProxy } from "../authentication.ts";
import { FORM_SIZE } from "../endpoint/parse-form.ts";
import { NO_SNIFFING, PRIVATE_CACHING, SANDBOX_POLICY } from "../headers.ts";
import { logRequest } from "../log-request.ts";
import type { RunningWiki } from "../wiki.ts";
import { describeRoute, registerOpenApi } from "./openapi.ts";
import { sendProblem } from "./problems.ts";
import { ApiRouteRequest, type RegisteredRoute } from "./request.ts";

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;

/** The limit applies only to wrong tokens, so a program with an old token does not lock out others at its IP address. */
const WRONG_TOKENS = { id: "api.wrong-tokens", max: 50, minutes: 15 };

/** Cookies and a proxy's sign-in are ignored, because a browser would send them for any site. */
async function authenticateBearer({ wiki, header, ip }: RawRequest): Promise<Bearer | undefined> {
  const token = /^Bearer +(.*)$/i.exec(header("authorization") ?? "")?.[1];
  if (token === undefined) return undefined;
  const bearer = await wiki.hooks.first("bearerauth", { wiki, token });
  if (bearer) return bearer;
  wiki.log.warn("signin.failed", { method: "api", ip, reason: "the token is wrong or has expired" });
  wiki.throttle(WRONG_TOKENS, ip);
  throw new ApiError(
    401,
    message("This is not an API token of this wiki, or it has expired or been revoked."),
  );
}

/** Refuses unknown properties, so that a misspelt one is not silently ignored. */
function closeSchema(open: JsonSchema): JsonSchema {
  return JSON.parse(JSON.stringify(open), (_, value) =>
    value?.type === "object" && value.properties ? { additionalProperties: false, ...value } : value,
  );
}

function buildSchema(route: ApiRoute): FastifySchema {
  const { params, query, body } = route;
  return {
    ...describeRoute(route),
    ...(params && { params }),
    ...(query && { querystring: closeSchema(query) }),
    ...(body && { body: closeSchema(body) }),
  };
}

/** Values are coerced only in the URL, where all are strings. In a body, `"source": null` must not become "". */
function useValidators(app: FastifyInstance): void {
  const compile = (coerceTypes: boolean) =>
    AjvCompiler()({}, { customOptions: { coerceTypes, removeAdditional: false } });
  const [forBody, forUrl] = [compile(false), compile(true)];
  app.setValidatorCompiler((part) => (part.httpPart === "body" ? forBody : forUrl)(part));
  app.setSerializerCompiler(() => JSON.stringify);
}

function formatInvalidInput([error]: FastifySchemaValidationError[], part: string): Error {
  const detail = error?.params.additionalProperty ?? error?.params.allowedValues;
  return new Error(`${part}${error?.instancePath} ${error?.message}${detail ? `: ${detail}` : ""}`);
}

/** Builds the application that serves the plugins' API routes. It has no cookies or sessions. */
export async function buildApiApp(wiki: RunningWiki): Promise<FastifyInstance> {
  const routes: RegisteredRoute[] = wiki.publisher.setup.plugins.flatMap(({ id, api = [] }) =>
    api.map((route) => ({ ...route, plugin: id })),
  );
  const handleError = (error: unknown, _: FastifyRequest, reply: FastifyReply) =>
    sendProblem(wiki, error, reply);
  const app = fastify({
    trustProxy: (address) => isTrustedProxy(wiki.settings, address),
    frameworkErrors: handleError,
    schemaErrorFormatter: formatInvalidInput,
  });
  useValidators(app);
  app.setErrorHandler(handleError);
  app.setNotFoundHandler(({ url }, reply) => {
    const methods = METHODS.filter((method) => app.findRoute({ method, url })).join(", ");
    if (!methods) throw createNotFoundError();
    reply.header("allow", methods);
    throw new ApiError(405, message("This address takes only {methods}.", { methods }));
  });
  app.addHook("onResponse", async (http, reply) => logRequest(wiki, http, reply));
  app.addHook("onSend", async (_, reply) => {
    reply.headers({
      ...NO_SNIFFING,
      "cache-control": PRIVATE_CACHING,
      "content-security-policy": SANDBOX_POLICY,
    });
  });
  const root = escapeRoute(`${wiki.addresses.endpoint.replace(/\/$/, "")}/`);
  await registerOpenApi(app, wiki, root);

  const requests = new WeakMap<FastifyRequest, ApiRouteRequest>();
  for (const route of routes) {
    // A last parameter written `{name...}` may contain slashes.
    const rest = /\{(\w+)\.\.\.\}$/.exec(route.path)?.[1];
    app.register(async (scope) => {
      scope.removeContentTypeParser("text/plain");
      if (!route.body) {
        scope.removeAllContentTypeParsers();
        scope.addContentTypeParser("*", { parseAs: "string" }, (_http, text, done) =>
          done(null, { body: text }),
        );
      }
      scope.route({
        method: route.method,
        url: root + route.path.replace(/\{\w+\.\.\.\}$/, "*").replace(/\{(\w+)\}/g, ":$1"),
        schema: buildSchema(route),
        config: { path: route.path },
        bodyLimit: route.maxBodySize ?? FORM_SIZE,
        // The body is read only for a caller who may use the route.
        async onRequest(http) {
          const raw = createRawRequest(wiki, http);
          const request = new ApiRouteRequest({ raw, routes, bearer: await authenticateBearer(raw) });
          request.authorize(route);
          requests.set(http, request);
          if (rest && isRecord(http.params)) http.params = { [rest]: http.params["*"] };
        },
        async handler(http, reply) {
          const request = requests.get(http);
          if (!request) throw new WikiError("The request was not authorised.", {}, "forbidden");
          const input = Object.assign({}, route.query && http.query, http.body, http.params);
          const { status = 200, headers = {}, json, body } = await request.call(route.id, input);
          return reply
            .status(status)
            .headers(headers)
            .send(json ?? body);
        },
      });
    });
  }
  await app.ready();
  return app;
}
