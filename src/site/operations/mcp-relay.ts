import { once } from "node:events";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import {
  ErrorCode,
  isJSONRPCRequest,
  type JSONRPCMessage,
  JSONRPCMessageSchema,
} from "@modelcontextprotocol/sdk/types.js";
import { getErrorMessage, WikiError } from "../../base/errors.ts";
import { isRecord } from "../../base/json.ts";
import { Queue } from "../../base/queue.ts";
import { ApiTokens, TOKEN_TABLES } from "../../plugins/operations/api/tokens.ts";
import { askServer } from "../../rcs/index.ts";
import { createLog } from "../../web/log.ts";
import type { SitePaths } from "../paths.ts";
import type { Server } from "../server.ts";
import { withAccounts } from "./accounts.ts";

/** A token that a kill leaves behind expires after this many days, which is a quarter of an hour. */
const TOKEN_DAYS = 1 / 96;

/**
 * Speaks MCP on standard input and output, until the input ends. Each message goes to the site's server with a token
 * made for it, so the same rules hold as over HTTP. If no server is running, one is started on loopback.
 */
export async function relayMcp(
  paths: SitePaths,
  { user, scope }: { user: string; scope: string },
): Promise<void> {
  let ownServer: Server | undefined;
  async function findEndpoint(): Promise<string> {
    const report = (await askServer(paths.repo, { command: "ping" }))?.report;
    if (typeof report === "string") return report;
    const { startServer } = await import("../server.ts");
    ownServer = await startServer(paths, {
      host: "127.0.0.1",
      port: 0,
      log: createLog((line) => process.stderr.write(`${line}\n`)),
    });
    return ownServer.wiki.listeningOrigin + ownServer.wiki.actionUrl();
  }

  await withAccounts(paths, async ({ store, accounts, isEnabled }) => {
    const tokens = new ApiTokens(store.open(TOKEN_TABLES));
    const account = accounts.getOrThrow(user).name;
    if (!isEnabled("api") || !isEnabled("mcp"))
      throw new WikiError("This needs the plugins api and mcp, and one of them is off.");

    async function post(message: JSONRPCMessage): Promise<JSONRPCMessage> {
      const url = `${await findEndpoint()}/mcp`;
      const { secret, label } = tokens.create({
        account,
        scope,
        label: `mcp command ${process.pid}`,
        days: TOKEN_DAYS,
      });
      try {
        const headers = {
          authorization: `Bearer ${secret}`,
          "content-type": "application/json",
          accept: "application/json, text/event-stream",
        };
        const reply: unknown = await (
          await fetch(url, { method: "POST", headers, body: JSON.stringify(message) })
        ).json();
        if (isRecord(reply) && typeof reply.detail === "string") throw new Error(reply.detail);
        return JSONRPCMessageSchema.parse(reply);
      } finally {
        tokens.revoke(account, label);
      }
    }

    const transport = new StdioServerTransport();
    const queue = new Queue();
    transport.onerror = (error) => process.stderr.write(`hookwiki: ${error.message}\n`);
    transport.onmessage = (message) => {
      // The server keeps no session, so it has no use for notifications.
      if (!isJSONRPCRequest(message)) return;
      const toFailure = (error: unknown): JSONRPCMessage => ({
        jsonrpc: "2.0",
        id: message.id,
        error: { code: ErrorCode.InternalError, message: getErrorMessage(error) },
      });
      void queue.add(async () => transport.send(await post(message).catch(toFailure)));
    };
    await transport.start();
    await Promise.race([once(process.stdin, "end"), once(process, "SIGTERM"), once(process, "SIGINT")]);
    await transport.close();
    await queue.drain();
    await ownServer?.close();
  });
}
