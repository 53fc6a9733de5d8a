import { once } from "node:events";
import { createServer } from "node:http";
import { afterAll, beforeAll, vi } from "vitest";

export const SECRET = `whsec_${Buffer.from("thirty-two bytes of a test's key").toString("base64")}`;

/** A server that records each call by its path. `answers` may hold a handler for a path; the default is 204. */
export function useReceiver() {
  const calls = [];
  const answers = {};
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    calls.push({ path: request.url, headers: request.headers, body, json: JSON.parse(body || "null") });
    (answers[request.url] ?? (() => response.writeHead(204).end()))(response);
  });
  beforeAll(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
  });
  afterAll(() => server.close().closeAllConnections());
  const to = (path) => calls.filter((call) => call.path === path);
  return {
    answers,
    to,
    url: (path) => `http://127.0.0.1:${server.address().port}${path}`,
    /** Waits for that many calls to the path, and returns and forgets all that came. */
    async take(path, count = 1) {
      await vi.waitUntil(() => to(path).length >= count, { timeout: 30_000, interval: 5 });
      const taken = to(path);
      for (const call of taken) calls.splice(calls.indexOf(call), 1);
      return taken;
    },
  };
}
