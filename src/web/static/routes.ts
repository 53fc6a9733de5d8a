import { readFileSync } from "node:fs";
import path from "node:path";
import type { FastifyReply, FastifyRequest } from "fastify";
import { refuseBanned } from "../../changes/bans.ts";
import { CORE } from "../../plugin/index.ts";
import { createNotFoundError, stripQuery } from "../addresses.ts";
import { mayRead } from "../endpoint/access.ts";
import { sendReply } from "../endpoint/replies.ts";
import { HttpRequest } from "../endpoint/request.ts";
import { buildSignInQuery } from "../endpoint/sign-in-return.ts";
import { buildFileHeaders } from "../headers.ts";
import type { RunningWiki } from "../wiki.ts";
import { chooseByLanguage } from "./accept.ts";
import { CachedFile, createFileCache } from "./cached-file.ts";
import { findPublishedFile, type PublishedFile, parseAddress } from "./find-file.ts";
import { sendLargeFile } from "./large-file.ts";

type FoundFile = Extract<PublishedFile, { kind: "file" }>;

/** Larger files are streamed from the disk. */
const MAX_CACHED_SIZE = 4 * 1024 * 1024;
/** The files that the sign-in form needs, which are public even on a private wiki. */
const SIGN_IN_ASSETS = /^(style\.css|local\.css|favicon\.ico|ikiwiki\/(icon\.svg|[\w-]+\.css))$/;

/** Serves the published site. */
export class StaticFiles {
  readonly #wiki: RunningWiki;
  readonly #cache = createFileCache();
  #clearCount = 0;

  constructor(wiki: RunningWiki) {
    this.#wiki = wiki;
    const clearCache = (): void => {
      this.#cache.clear();
      this.#clearCount++;
    };
    wiki.publisher.on("wrote", clearCache).on("switched", clearCache);
  }

  /**
   * Sends a cached file if there is one. Register this hook before cookies and sessions, which a public file
   * does not need.
   */
  readonly serveFromCache = (http: FastifyRequest, reply: FastifyReply, next: () => void): void => {
    const isRead = http.method === "GET" || http.method === "HEAD";
    const hasPendingPages = this.#wiki.publisher.compiler.pendingCount > 0;
    const file = isRead && !hasPendingPages ? this.#cache.get(stripQuery(http.url)) : undefined;
    if (file && !this.#wiki.settings.get(CORE.private)) this.#send(file, http, reply);
    else next();
  };

  #send(file: CachedFile, http: FastifyRequest, reply: FastifyReply): FastifyReply {
    reply.hijack();
    this.#wiki.metrics.countRequest("static", file.send(http.raw, reply.raw));
    return reply;
  }

  /** Answers a request that no other route and no cached file has answered. */
  async serve(http: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
    const wiki = this.#wiki;
    const { base } = wiki.addresses;
    const url = stripQuery(http.url);
    const redirectTo = async (redirect: string) =>
      sendReply(await HttpRequest.authenticate(wiki, http), { redirect }, reply);
    if (!url.startsWith(base)) {
      if (url === "/" || `${url}/` === base) return redirectTo(base);
      throw createNotFoundError();
    }
    const address = decodeURIComponent(url.slice(base.length));
    if (wiki.settings.get(CORE.private) && !SIGN_IN_ASSETS.test(address)) {
      const request = await HttpRequest.authenticate(wiki, http);
      if (!request.account) return redirectTo(wiki.actionUrl(buildSignInQuery(http.url)));
      refuseBanned(wiki, request.actor);
    }

    const output = parseAddress(wiki.site, address);
    if (output) await wiki.refreshOutput(output);
    const cached = this.#cache.get(url);
    if (cached) return this.#send(cached, http, reply);
    const found = findPublishedFile(wiki.outputFolder, wiki.site, address);
    if (found?.kind === "file") return this.#sendFile(http, reply, found, url);
    const chosen = found ? undefined : await this.#negotiate(http, address);
    if (chosen) {
      // The key has a space, which no URL has, so `serveFromCache` never serves a file that was chosen by language.
      const key = `${url} ${chosen.path}`;
      const known = this.#cache.get(key);
      if (known) return this.#send(known, http, reply);
      return this.#sendFile(http, reply, chosen, key, { vary: "accept-language" });
    }
    const isFolder = found !== undefined || (await this.#negotiate(http, `${address}/`)) !== undefined;
    if (isFolder) return redirectTo(`${url}/${http.url.slice(url.length)}`);
    return this.#notFound(http, reply, address);
  }

  /** Returns the file that stands for the address in the visitor's language, if a plugin offers any. */
  async #negotiate(http: FastifyRequest, address: string): Promise<FoundFile | undefined> {
    const wiki = this.#wiki;
    const output = parseAddress(wiki.site, address);
    const choices = output && (await wiki.hooks.first("negotiate", { site: wiki.site, path: output }));
    const chosen = chooseByLanguage(choices ?? [], http.headers["accept-language"]);
    if (!chosen) return undefined;
    await wiki.refreshOutput(chosen.path);
    const found = findPublishedFile(wiki.outputFolder, wiki.site, chosen.path);
    return found?.kind === "file" ? found : undefined;
  }

  /** Sends a file from the disk, and caches it under `key`. */
  async #sendFile(
    http: FastifyRequest,
    reply: FastifyReply,
    found: FoundFile,
    key: string,
    moreHeaders: Readonly<Record<string, string>> = {},
  ): Promise<FastifyReply> {
    const wiki = this.#wiki;
    const location = path.join(wiki.outputFolder, found.path);
    if (found.size > MAX_CACHED_SIZE)
      return sendLargeFile(
        location,
        { ...buildFileHeaders(wiki.settings, found.type), ...moreHeaders },
        reply,
      );
    const [body, clearCount] = [readFileSync(location), this.#clearCount];
    const hashes = /html|svg/.test(found.type)
      ? await wiki.scriptHashes.listSources(wiki.site, body.toString(), found.type)
      : [];
    const file = new CachedFile(body, {
      ...buildFileHeaders(wiki.settings, found.type, hashes),
      ...moreHeaders,
    });
    // If the cache was cleared while the file was read, the content may be outdated and is not cached.
    if (clearCount === this.#clearCount) this.#cache.set(key, file);
    return this.#send(file, http, reply);
  }

  async #notFound(http: FastifyRequest, reply: FastifyReply, address: string): Promise<FastifyReply> {
    const request = await HttpRequest.authenticate(this.#wiki, http);
    const answer = mayRead(request) && (await this.#wiki.hooks.first("notfound", { request, path: address }));
    if (!answer) throw createNotFoundError();
    return sendReply(request, answer, reply);
  }
}
