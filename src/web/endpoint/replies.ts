import type { FastifyReply } from "fastify";
import { WikiError } from "../../base/errors.ts";
import { LARGE_PAGE } from "../../base/limits.ts";
import { pause } from "../../base/pacing.ts";
import { parseScheme } from "../../markup/urls.ts";
import {
  CORE,
  type ContentReply,
  type FileReply,
  type Html,
  html,
  type RedirectReply,
  type Reply,
  type ViewReply,
} from "../../plugin/index.ts";
import { RateLimitError } from "../accounts/rate-limits.ts";
import { getPagePolicy, NO_SNIFFING, PRIVATE_CACHING, SANDBOX_POLICY } from "../headers.ts";
import { mayRead } from "./access.ts";
import type { Outcome } from "./dispatch.ts";
import { buildErrorPage, describeError, renderErrorNotice, toError } from "./errors.ts";
import type { HttpRequest } from "./request.ts";

type PageReply = ViewReply | ContentReply;

function resolveRedirect({ wiki }: HttpRequest, { redirect, external }: RedirectReply): string {
  const isElsewhere = external && /^https?$/.test(parseScheme(redirect) ?? "") && URL.canParse(redirect);
  const location = isElsewhere ? new URL(redirect).href : wiki.addresses.toLocalPath(redirect);
  if (location === undefined) throw new WikiError("That address leads away from the wiki.");
  return location;
}

function sendFile({ body, type, filename, status = 200 }: FileReply, http: FastifyReply): FastifyReply {
  if (filename !== undefined) {
    const encoded = Buffer.from(filename).toString("hex").replace(/../g, "%$&");
    http.header("content-disposition", `attachment; filename*=UTF-8''${encoded}`);
  }
  return http.status(status).type(type).header("content-security-policy", SANDBOX_POLICY).send(body);
}

async function renderPage(request: HttpRequest, reply: PageReply, failure: Error | undefined): Promise<Html> {
  const { wiki, site } = request;
  const isReader = mayRead(request);
  const page = wiki.dynamicPage(isReader ? reply.about : undefined);
  for (const stylesheet of reply.stylesheets ?? []) page.addStylesheet(stylesheet);
  const common = { cgiurl: wiki.actionUrl(), user: request.account?.name };
  const body =
    "view" in reply ? await page.view(reply.view, { ...common, ...reply.variables }) : reply.content;
  const notice = reply.notice && html`<p class="notice success" role="status">${reply.notice}</p>`;
  const scripts = (reply.scripts ?? []).map(
    (name) => html`<script defer src="${wiki.actionUrl({ do: "script", name })}"></script>`,
  );
  const content = html`${failure && renderErrorNotice(site, failure)}${notice}${body}${scripts}`;
  const variables = {
    dynamic: true,
    title: reply.title,
    content,
    is_signed_in: request.account !== undefined,
  };
  if (isReader) return page.view("page", variables);
  // The `page` view may show a sidebar or other pages, which an anonymous visitor to a private wiki must not
  // see.
  return page.view("entrance", {
    ...variables,
    wikiname: site.setting(CORE.wikiname),
    language: site.language,
    rooturl: wiki.pageUrl(),
    has_local_css: site.file("local.css") !== undefined,
  });
}

/** Renders an error page without any view, for when the `page` view itself fails. */
function renderBarePage({ title, content }: ContentReply, language: string): Html {
  return html`<!DOCTYPE html>
<html lang="${language}"><meta charset="utf-8"><title>${title}</title><main><h1>${title}</h1>${content}</main></html>`;
}

async function sendDocument(
  request: HttpRequest,
  status: number,
  document: Html,
  http: FastifyReply,
): Promise<void> {
  if (document.markup.length > LARGE_PAGE) await pause();
  const hashes = await request.wiki.scriptHashes.listSources(request.site, document.markup, "text/html");
  // The page's URL may contain a ticket, which must not reach another site as the referrer.
  http.headers({
    "content-security-policy": getPagePolicy(request.wiki.settings, hashes),
    "referrer-policy": "same-origin",
  });
  // A Buffer is sent, because a string would be encoded twice: once to measure it, and once to send it.
  http.status(status).type("text/html; charset=utf-8").send(Buffer.from(document.markup));
}

async function send(
  request: HttpRequest,
  reply: Reply,
  failure: Error | undefined,
  http: FastifyReply,
): Promise<void> {
  if ("redirect" in reply) {
    http.redirect(resolveRedirect(request, reply), http.request.method === "POST" ? 303 : 302);
  } else if ("json" in reply) {
    const body = JSON.stringify(reply.json);
    sendFile({ body, type: "application/json; charset=utf-8", status: reply.status }, http);
  } else if ("body" in reply) {
    sendFile(reply, http);
  } else {
    const status = failure ? describeError(failure).status : (reply.status ?? 200);
    await sendDocument(request, status, await renderPage(request, reply, failure), http);
  }
}

async function sendError(request: HttpRequest, failure: Error, http: FastifyReply): Promise<void> {
  const { site } = request;
  const { status, reason } = describeError(failure);
  if (request.wantsJson)
    return send(request, { json: { error: site.t(reason.text, reason.values) }, status }, undefined, http);
  const page = buildErrorPage(request, failure);
  const document = await renderPage(request, page, undefined).catch(() =>
    renderBarePage(page, site.language),
  );
  await sendDocument(request, status, document, http);
}

/** Sends the reply. If there is none, or sending it fails, sends an error page. */
export async function sendOutcome(
  request: HttpRequest,
  { reply, failure }: Outcome,
  http: FastifyReply,
): Promise<FastifyReply> {
  const logServerError = (error: unknown): void => {
    if (describeError(error).status >= 500) request.wiki.log.error("request.failed", error);
  };
  http.headers({ ...NO_SNIFFING, "cache-control": PRIVATE_CACHING });
  if (failure) logServerError(failure);
  if (failure instanceof RateLimitError) http.header("retry-after", failure.seconds);
  try {
    if (reply) await send(request, reply, failure, http);
    else await sendError(request, toError(failure), http);
  } catch (error) {
    logServerError(error);
    await sendError(request, failure ?? toError(error), http);
  }
  return http;
}

export function sendReply(request: HttpRequest, reply: Reply, http: FastifyReply): Promise<FastifyReply> {
  return sendOutcome(request, { reply }, http);
}
