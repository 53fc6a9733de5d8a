import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { WikiError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { type Actor, CORE } from "../../plugin/index.ts";
import {
  areHooksInstalled,
  HIDDEN_REFS,
  installHooks,
  notInGitError,
  PROPOSAL_CONFIG,
  pushTooLargeError,
  requestsHiddenCommit,
  TICKET_VARIABLE,
  withScratchRepository,
} from "../../rcs/index.ts";
import { escapeRoute } from "../addresses.ts";
import { authenticateBasic, createActor, createRawRequest } from "../authentication.ts";
import { describeError } from "../endpoint/errors.ts";
import type { RunningWiki } from "../wiki.ts";
import type { Pushes } from "./pushes.ts";
import { type GitExchange, type GitService, relay } from "./transport.ts";

const SERVICES: readonly GitService[] = ["upload-pack", "receive-pack"];
/** This limit applies to fetches and to pushes separately. Each exchange runs at least one git process. */
const MAX_CONCURRENT_EXCHANGES = 32;
const MAX_FETCH_REQUEST = 10 * 1024 * 1024;
const UNTRUSTED_TIME_LIMIT_MS = 10 * 60_000;

// upload-pack and receive-pack check who owns the repository, and do not see the user's `safe.directory`.
const SHARED_CONFIG = { "transfer.hideRefs": HIDDEN_REFS, "safe.directory": "*" };
const FETCH_CONFIG = { ...SHARED_CONFIG, "uploadpack.allowFilter": "true" };
// These repeat the repository's own configuration, which may have been created or changed by hand.
const PUSH_CONFIG = {
  ...SHARED_CONFIG,
  ...PROPOSAL_CONFIG,
  "core.hooksPath": "hooks",
  "core.fsync": "committed,reference",
  "receive.fsckObjects": "true",
  "receive.autogc": "false",
};

interface GitRoute {
  Params: { proposal?: string };
  Querystring: { service?: string };
}
type GitRequest = FastifyRequest<GitRoute>;

class CredentialsNeeded extends WikiError {
  constructor() {
    super(
      "Sign in with your account's name, and its password or a token from your preferences. With a second factor, only a token works.",
      {},
      "forbidden",
    );
  }
}

/** Git over HTTP, at `wiki.git`. */
class GitHttp {
  readonly #running: Record<GitService, number> = { "upload-pack": 0, "receive-pack": 0 };

  constructor(
    private readonly wiki: RunningWiki,
    private readonly pushes: Pushes,
  ) {}

  async handle(service: GitService | undefined, request: GitRequest, reply: FastifyReply): Promise<void> {
    const { wiki } = this;
    const { proposal } = request.params;
    const isOpen = service !== "receive-pack" && proposal === undefined && !wiki.settings.get(CORE.private);
    const account = isOpen ? undefined : await authenticateBasic(wiki, request);
    if (!isOpen && !account) throw new CredentialsNeeded();
    if (!wiki.isInGit) throw notInGitError();
    if (!wiki.site.isEnabled("githttp"))
      throw new WikiError("This wiki does not offer git over HTTP.", {}, "missing");
    if (!service) throw new WikiError("This address is for git 1.6.6 or later: give it to “git clone”.");
    // A form cannot send this content type, so another site cannot make a browser push with a saved password.
    if (
      request.method === "POST" &&
      request.headers["content-type"] !== `application/x-git-${service}-request`
    ) {
      throw new WikiError("This is not a request from git.");
    }
    const actor = createActor(account, createRawRequest(wiki, request).ip, "push");
    if (service === "receive-pack") return this.#receive(actor, request, reply);
    if (proposal === undefined) return this.#send(wiki.git.repository.gitDir, request, reply);
    const commit = await wiki.hooks.first("fetchproposal", { wiki, actor, id: Number(proposal) });
    if (!commit) throw new WikiError("There is no such proposal.", {}, "missing");
    return withScratchRepository(wiki.git.repository, commit, (gitDir) => this.#send(gitDir, request, reply));
  }

  #send(gitDir: string, request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const findRefusal = async (body: Buffer): Promise<string | undefined> =>
      (await requestsHiddenCommit(gitDir, body))
        ? this.wiki.site.t("That commit is not on any branch or tag of this wiki.")
        : undefined;
    const exchange = { gitDir, config: FETCH_CONFIG, maxRequestSize: MAX_FETCH_REQUEST, findRefusal };
    return this.#relay({ service: "upload-pack", ...exchange }, request, reply);
  }

  async #receive(actor: Actor, request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const { wiki } = this;
    const { gitDir } = wiki.git.repository;
    if (!areHooksInstalled(gitDir)) await installHooks(gitDir);
    if (!areHooksInstalled(gitDir)) {
      throw new WikiError(
        "The repository's hooks cannot be run, so no push can be checked.",
        {},
        "unavailable",
      );
    }
    await this.pushes.runAs(actor, (ticket) =>
      this.#relay({ ...this.#buildPushExchange(actor, ticket), gitDir }, request, reply),
    );
  }

  #buildPushExchange({ isAdmin }: Actor, ticket: string): Omit<GitExchange, "gitDir"> {
    const env = { [TICKET_VARIABLE]: ticket };
    if (isAdmin)
      return { service: "receive-pack", config: PUSH_CONFIG, env, maxRequestSize: Number.POSITIVE_INFINITY };
    const { text, values } = pushTooLargeError();
    return {
      service: "receive-pack",
      // A small pack can contain a huge object. This threshold makes git load each object into memory, so
      // that GIT_ALLOC_LIMIT stops it at once.
      config: { ...PUSH_CONFIG, "core.bigFileThreshold": "1024g" },
      env: { ...env, GIT_ALLOC_LIMIT: String(2 * LIMITS.pushSize) },
      maxRequestSize: LIMITS.pushSize,
      tooLarge: this.wiki.site.t(text, values),
      timeLimitMs: UNTRUSTED_TIME_LIMIT_MS,
    };
  }

  async #relay(exchange: GitExchange, request: FastifyRequest, reply: FastifyReply): Promise<void> {
    if (this.#running[exchange.service] >= MAX_CONCURRENT_EXCHANGES) {
      throw new WikiError(
        "Too many people are using git here just now. Try again in a moment.",
        {},
        "unavailable",
      );
    }
    this.#running[exchange.service]++;
    reply.hijack();
    try {
      const complaint = await relay(request.raw, reply.raw, exchange);
      if (complaint) this.wiki.log.warn("git.failed", { service: exchange.service, complaint });
    } finally {
      this.#running[exchange.service]--;
    }
  }
}

/** Sends the error as plain text, which git shows to its user. */
function sendError(wiki: RunningWiki, error: unknown, reply: FastifyReply): void {
  reply.type("text/plain; charset=utf-8").header("cache-control", "private, no-store");
  const { status, reason } = describeError(error);
  if (status >= 500) wiki.log.error("git.failed", error);
  const mustSignIn = error instanceof CredentialsNeeded;
  if (mustSignIn) reply.header("www-authenticate", 'Basic realm="wiki", charset="UTF-8"');
  reply.code(mustSignIn ? 401 : status).send(`${wiki.site.t(reason.text, reason.values)}\n`);
}

export async function registerGitRoutes(
  app: FastifyInstance,
  { wiki, pushes }: { wiki: RunningWiki; pushes: Pushes },
): Promise<void> {
  const http = new GitHttp(wiki, pushes);
  const address = escapeRoute(`${wiki.addresses.base}wiki.git`);
  // The request's body is passed to git without being parsed.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", (_request, _body, done) => done(null));
  app.setErrorHandler((error, _request, reply) => sendError(wiki, error, reply));

  const addRepository = (url: string, services: readonly GitService[]): void => {
    app.get<GitRoute>(`${url}/info/refs`, { exposeHeadRoute: false }, (request, reply) => {
      const service = services.find((name) => request.query.service === `git-${name}`);
      return http.handle(service, request, reply);
    });
    for (const service of services) {
      app.post<GitRoute>(`${url}/git-${service}`, (request, reply) => http.handle(service, request, reply));
    }
  };
  addRepository(address, SERVICES);
  addRepository(`${address}/proposals/:proposal`, ["upload-pack"]);
  // Git LFS shows this message, and does not retry after status 501.
  app.post(`${address}/info/lfs/*`, (_request, reply) =>
    reply
      .code(501)
      .type("application/vnd.git-lfs+json")
      .send({ message: wiki.site.t("This wiki does not support Git LFS. Commit the files themselves.") }),
  );
}
